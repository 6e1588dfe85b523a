"""Matching for patches of any size, in all the channels, when the order within a group does not matter."""

from typing import NamedTuple

import numpy as np

from restore.arrays import Array
from restore.bm3d.blocks import AREA, SIDE, cut, full, put
from restore.compiled.decorators import compiled, inlined

GROUP = 32  # patches in a group
REACH = 20  # a patch's candidates lie from −REACH to REACH − 1 pixels away; a multiple of SIDE / 2

_PLACES = 2048  # a power of two, and no fewer than the candidates


class Patches(NamedTuple):
    """Member k of group n is the square of this side whose top-left pixel has the flat index corners[n, k]."""

    side: int
    corners: Array


def neighbours(guide: Array, side: int, step: int, origin: tuple[int, int]) -> Patches:
    """For each patch on a grid of this `step` through `origin`, or along a border: itself and those most like it.

    `guide` is (channels, rows, columns), and must have room for GROUP patches.
    """
    # A patch that leaves the picture is infinitely far from every reference, and no other is.
    finite = np.clip(np.nan_to_num(guide), -1e15, 1e15).astype(np.float32)
    padded = np.pad(finite, [(0, 0), (REACH, REACH), (REACH, REACH)], constant_values=np.inf)
    rows, columns = (
        np.unique(np.r_[0, first % step : n - side : step, n - side])
        for first, n in zip(origin, guide.shape[1:], strict=True)
    )
    # The candidates are listed in squares of 8 × 8, each of which is one value in compiled code.
    down, across = np.mgrid[-REACH:REACH, -REACH:REACH].reshape(2, -1, SIDE, 2 * REACH // SIDE, SIDE).swapaxes(2, 3)
    width, wider = guide.shape[2], padded.shape[2]
    references = ((rows[:, None] + REACH) * wider + columns + REACH).ravel()
    offsets = np.ravel_multi_index(tuple(np.indices((len(guide), side, side))), padded.shape).ravel()
    chosen = _search(padded.ravel(), wider, references, offsets, (down * wider + across).ravel())
    return Patches(side, (rows[:, None] * width + columns).reshape(-1, 1) + (down * width + across).ravel()[chosen])


@compiled
def _search(image: Array, width: int, references: Array, offsets: Array, shifts: Array) -> Array:
    """The places in `shifts` of each reference's group.

    A candidate's key is the leading bits of its distance, which order as distances do, and then its place.
    """
    distances, chosen = np.empty(shifts.size, np.float32), np.empty((len(references), GROUP + 1), np.int16)
    keys, itself = distances.view(np.int32), np.argmin(np.abs(shifts))
    for n in range(len(references)):
        reference = references[n]
        for square in range(shifts.size // AREA):
            distance, first = full(0), reference + shifts[square * AREA]
            for offset in offsets:
                difference = cut(image, first + offset, width) - image[np.uintp(reference + offset)]
                distance = distance + difference * difference
            put(distances, square, distance)
        for k in range(keys.size):
            keys[k] = keys[k] & (2**31 - _PLACES) | k
        keys[itself] = -1
        bound, found = _bound(keys), 0
        for k in range(keys.size):
            chosen[n, np.uintp(found)] = k
            found += keys[k] < bound
    return chosen[:, :GROUP]


@inlined
def _bound(keys: Array) -> np.int32:
    """By bisection, a number that has GROUP of these distinct keys under it."""
    low, high = 0, 2**31
    while True:
        middle, count = np.int32((low + high) // 2), np.int32(0)
        for k in range(keys.size):
            count = np.int32(count + np.int32(keys[k] < middle))
        if count == GROUP:
            return middle
        low, high = ((low + high) // 2, high) if count < GROUP else (low, (low + high) // 2)
