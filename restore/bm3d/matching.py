"""Block matching: for each reference block, the most similar blocks around it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from restore.arrays import Array
from restore.bm3d.blocks import AREA, SIDE
from restore.compiled.decorators import compiled, inlined

_STRIP = 16  # rows of reference blocks matched at a time
_BINS = 64  # more than the largest group
_PLACE_BITS = 16


class Groups(NamedTuple):
    """Group n is the blocks whose top-left pixels have the flat indices corners[n, :sizes[n]], nearest first."""

    corners: Array
    sizes: Array


def match(guide: Array, step: int, largest: int, threshold: float, radius: int = 19) -> Iterator[Groups]:
    """The groups of a plane of at least 8×8, a strip at a time.

    Reference blocks lie on a grid of this `step`, plus the last row and column. A group holds the blocks within
    ±`radius` positions whose mean squared difference from the reference is at most `threshold`, cut to a power of two
    that is at most `largest`. Of equally similar blocks the closer comes first, so the reference itself leads.
    """
    rows, columns = (np.unique(np.append(np.arange(0, n - SIDE, step), n - SIDE)) for n in guide.shape)
    # A block that leaves the image is infinitely far from every reference.
    padded = np.pad(guide.astype(np.float32, copy=False), radius, constant_values=np.inf)
    down, across = (offsets.ravel() for offsets in np.mgrid[-radius : radius + 1, -radius : radius + 1])
    by_closeness = np.argsort(down**2 + across**2, kind="stable")
    places, shifts = np.argsort(by_closeness), (down * guide.shape[1] + across)[by_closeness]
    limit = np.float32(min(threshold * AREA, 1e38)).view(np.uint32)
    for strip in np.split(rows, range(_STRIP, len(rows), _STRIP)):
        count = len(strip) * len(columns)
        groups = Groups(np.zeros((count, largest), np.intp), np.empty(count, np.intp))
        _match(padded, radius, strip, columns, places, shifts, (int(limit) + 1) << _PLACE_BITS, *groups)
        yield groups


@compiled
def _match(
    padded: Array,
    radius: int,
    rows: Array,
    columns: Array,
    places: Array,
    shifts: Array,
    limit: int,
    corners: Array,
    sizes: Array,
) -> None:
    """A block's distances are the sums of its eight columns' distances, most of which the block before it computed.

    Each candidate then gets one integer key: the bits of its distance, which order as the distances do, followed by
    its place in the order of closeness. No two keys are equal, and those under `limit` are within the threshold.
    """
    span, largest = 2 * radius + 1, corners.shape[1]
    window = np.empty((span + SIDE - 1) * span, np.float32)
    recent = np.empty((SIDE, span * span), np.float32)
    keys = np.empty((span * span + _BINS - 1) // _BINS * _BINS, np.int64)
    keys[:] = limit
    shortlist, best = np.empty_like(keys), np.empty(_BINS, np.int64)
    n = 0
    for y in rows:
        done = 0
        for x in columns:
            for column in range(max(done, x), x + SIDE):
                _column_distances(padded, y, column, radius, window, recent[column % SIDE])
            done = x + SIDE
            for k in range(span * span):
                distance = np.float32(0)
                for column in range(SIDE):
                    distance += recent[column, k]
                keys[k] = np.int64(np.float32(distance).view(np.uint32)) << _PLACE_BITS | places[k]
            keys[span * span // 2] = 0  # the reference belongs to its group whatever it holds
            found = _smallest(keys, largest, limit, shortlist, best)
            size = 1
            while 2 * size <= min(found, largest):
                size *= 2
            for k in range(size):
                corners[n, k] = y * (padded.shape[1] - 2 * radius) + x + shifts[best[k] & (1 << _PLACE_BITS) - 1]
            sizes[n] = size
            n += 1


@inlined
def _column_distances(padded: Array, y: int, x: int, radius: int, window: Array, distances: Array) -> None:
    """The squared distance of the eight pixels from (y, x) down to those at every offset.

    With the neighbourhood copied to a flat `window`, all the offsets make one long loop, which vectorises.
    """
    span = 2 * radius + 1
    for i in range(span + SIDE - 1):
        for j in range(span):
            window[np.uintp(i * span + j)] = padded[np.uintp(y + i), np.uintp(x + j)]
    own = window[span * span // 2 :: span]
    pixels = (own[0], own[1], own[2], own[3], own[4], own[5], own[6], own[7])
    for k in range(span * span):
        distance = np.float32(0)
        for i in range(SIDE):
            difference = window[np.uintp(i * span + k)] - pixels[i]
            distance += difference * difference
        distances[k] = distance


@inlined
def _smallest(keys: Array, wanted: int, limit: int, shortlist: Array, best: Array) -> int:
    """Put the `wanted` smallest keys under `limit` into `best`, in order. Return fewer than `wanted` if there are.

    Deal the keys into bins. The `wanted`-th smallest of the bins' minima bounds the answer, and few keys lie under it.
    """
    for b in range(best.size):
        best[b] = keys[b]
    for start in range(best.size, keys.size, best.size):
        for b in range(best.size):
            best[b] = min(best[b], keys[np.uintp(start + b)])
    bound = limit
    for b in range(best.size):
        bound = min(bound, best[b] if _rank(best, best.size, best[b]) >= wanted else limit)
    found = 0
    for b in range(best.size):
        if best[b] < bound:
            for k in range(b, keys.size, _BINS):
                key = shortlist[np.uintp(found)] = keys[np.uintp(k)]
                found += key < bound
    for k in range(found):
        best[min(_rank(shortlist, found, shortlist[k]), wanted)] = shortlist[k]
    return found


@inlined
def _rank(keys: Array, count: int, key: int) -> int:
    """How many of keys[:count] are under `key`."""
    rank = 0
    for k in range(count):
        rank += keys[k] < key
    return rank
