"""irfft2(gain·rfft2(x) + offset) for a float32 image, in three passes over memory.

Nearly all of an iteration's time goes here. scipy.fft is built for the oldest processors and makes a pass for each
axis and for the product; this is compiled for the processor at hand, and multiplies while a panel is in the cache.
"""

from typing import cast

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import JIT, compiled
from restore.compiled.lanes import LANES, load, store, transpose
from restore.operators.panel_fft import SAMPLE, Factorisation, factorise, transform

_LARGEST_RADIX = 200  # a direct DFT of a longer prime is slower than scipy's detour through a convolution
_TILE = LANES * LANES
# Not Python's own True and False, for each of which Numba would compile the transform anew.
_FORWARD, _INVERSE = cast(tuple[bool, bool], (np.False_, np.True_))


def suits(shape: tuple[int, int]) -> bool:
    return JIT and min(shape) >= SAMPLE and all(factorise(n).radices.max() <= _LARGEST_RADIX for n in shape)


def _aligned(size: int) -> Array:
    """Zeros that begin on a cache line."""
    room = np.zeros(size + LANES, np.float32)
    skip = -room.ctypes.data // 4 % LANES
    return room[skip : skip + size]


class FourierFilter:
    """The map for a real `gain` and a complex `offset`, both laid out as rfft2 lays a spectrum."""

    def __init__(self, shape: tuple[int, int], gain: Array, offset: Array | None) -> None:
        rows, columns = shape
        self._down, self._along = factorise(rows), factorise(columns)
        groups = rows // 2 // LANES + 1
        # Panel g holds the vertical frequencies 16g … 16g + 15, and every horizontal one, scrambled.
        vertical = np.arange(groups * LANES).reshape(groups, 1, LANES)
        horizontal = np.argsort(self._along.place)[:, None]
        sign = np.where(horizontal > columns // 2, -1, 1)  # rfft2 leaves these out: they mirror the others
        picks = sign * vertical % rows * (columns // 2 + 1) + sign * horizontal % columns
        self._gain, self._offset = _aligned(picks.size), _aligned(0 if offset is None else 2 * picks.size)
        self._gain[:] = gain.take(picks).ravel() / (2 * rows * columns)  # separating the packed columns doubles them
        if offset is not None:
            picked = offset.take(picks) / (rows * columns)
            self._offset[:] = np.stack([picked.real, sign * picked.imag], axis=2).ravel()
        sizes = 2 * picks.size, rows * SAMPLE, 4 * _TILE, (_LARGEST_RADIX + 1) * SAMPLE
        self._room = tuple(map(_aligned, sizes))

    def __call__(self, image: Array) -> Array:
        image = np.ascontiguousarray(image, np.float32)
        if image.shape != (len(self._down.place), len(self._along.place)):
            raise ValueError(f"this linear step is not for images of shape {image.shape}")
        out = np.empty_like(image)
        _filter(image.ravel(), self._down, self._along, self._gain, self._offset, self._room, out.ravel())
        return out


@compiled
def _filter(
    image: Array,
    down: Factorisation,
    along: Factorisation,
    gain: Array,
    offset: Array,
    room: tuple[Array, ...],
    out: Array,
) -> None:
    spectrum, panel, tiles, scratch = room
    rows, columns = len(down.place), len(along.place)
    length = columns * SAMPLE
    groups = len(spectrum) // length

    # Down the columns, 32 at a time: sixteen as real parts and sixteen as imaginary. The last strip may overlap.
    for strip in range(0, columns, SAMPLE):
        left = min(strip, columns - SAMPLE)
        for i in range(rows):
            store(panel, i * SAMPLE, load(image, i * columns + left))
            store(panel, i * SAMPLE + LANES, load(image, i * columns + left + LANES))
        transform(panel, down.radices, down.roots, _FORWARD, scratch)
        for group in range(groups):
            for lane in range(LANES):  # separate the two real transforms by their symmetry
                k = group * LANES + lane
                here, mirror = down.place[k] * SAMPLE, down.place[rows - k if k else 0] * SAMPLE
                a, b, c, d = (
                    load(panel, here),
                    load(panel, here + LANES),
                    load(panel, mirror),
                    load(panel, mirror + LANES),
                )
                store(tiles, lane * LANES, a + c)
                store(tiles, lane * LANES + _TILE, b - d)
                store(tiles, lane * LANES + 2 * _TILE, b + d)
                store(tiles, lane * LANES + 3 * _TILE, c - a)
            for tile in range(4):
                start = group * length + (left + tile // 2 * LANES) * SAMPLE + tile % 2 * LANES
                transpose(tiles, tile * _TILE, LANES, spectrum, start, SAMPLE)

    # Along the rows: forward, multiply, and back.
    for group in range(groups):
        part = spectrum[group * length : (group + 1) * length]
        transform(part, along.radices, along.roots, _FORWARD, scratch)
        for n in range(0, length, LANES):
            value = load(part, n) * load(gain, (group * columns + n // SAMPLE) * LANES)
            store(part, n, value + load(offset, group * length + n) if len(offset) else value)
        transform(part, along.radices, along.roots, _INVERSE, scratch)

    # Back up the columns.
    for strip in range(0, columns, SAMPLE):
        left = min(strip, columns - SAMPLE)
        for group in range(groups):
            for tile in range(4):
                start = group * length + (left + tile // 2 * LANES) * SAMPLE + tile % 2 * LANES
                transpose(spectrum, start, SAMPLE, tiles, tile * _TILE, LANES)
            for lane in range(min(LANES, rows // 2 + 1 - group * LANES)):
                k, at = group * LANES + lane, lane * LANES
                here, mirror = down.place[k] * SAMPLE, down.place[rows - k if k else 0] * SAMPLE
                a, b = load(tiles, at), load(tiles, at + _TILE)
                c, d = load(tiles, at + 2 * _TILE), load(tiles, at + 3 * _TILE)
                store(panel, here, a - d)
                store(panel, here + LANES, c + b)
                store(panel, mirror, a + d)
                store(panel, mirror + LANES, c - b)
        transform(panel, down.radices, down.roots, _INVERSE, scratch)
        for i in range(rows):
            store(out, i * columns + left, load(panel, i * SAMPLE))
            store(out, i * columns + left + LANES, load(panel, i * SAMPLE + LANES))
