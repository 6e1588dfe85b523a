"""The user's image, read a window at a time so that no copy of the whole is ever made."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from restore.arrays import Array, Mask, to_planes
from restore.automatic import voids
from restore.operators import light

_SAMPLE_SIDE, _SAMPLE_COUNT = 128, 64  # a survey looks at about a megapixel
_PLACES = 24  # along an axis, at most, where a telling window may start


class Window(NamedTuple):
    """Single-precision planes on [0, 1], and True at the samples to trust. Missing samples are 0."""

    planes: Array
    known: Mask

    def in_light(self, linear: bool) -> "Window":
        """The window with its sRGB values decoded, if `linear`."""
        return Window(light.decode(self.planes), self.known) if linear else self

    def without(self, pixels: Mask) -> "Window":
        return Window(self.planes, self.known & ~pixels)


class Census(NamedTuple):
    """How many samples are not finite, how many are that or masked, and the extremes of the rest, on [0, 1]."""

    broken: int
    missing: int
    least: float
    most: float


@dataclass(frozen=True)
class Picture:
    """An image with channels last, the user's mask (which broadcasts to it), its white level and its fill value."""

    image: Array
    mask: Mask | None
    white: float
    fill: float | None = None

    def read(self, rows: Array, columns: Array) -> Window:
        """The samples at these row and column numbers."""
        index = np.ix_(rows, columns)
        values = to_planes(self.image[index])
        known = np.isfinite(values)
        if self.mask is not None:
            known &= to_planes(self.mask[index])
        if self.fill is not None:  # interpolation blends the next pixel with the fill
            known &= ~ndimage.maximum_filter(self.void(rows, columns), 3)
        scaled = np.where(known, values, 0).astype(np.result_type(values, np.float64)) / self.white
        return Window(scaled.astype(np.float32), known)

    def void(self, rows: Array, columns: Array) -> Mask:
        """Which of these pixels are fill."""
        if self.fill is None:
            return np.zeros((len(rows), len(columns)), bool)
        return voids.region(voids.seen(self.image, self.mask, np.ix_(rows, columns)), self.fill)

    def telling(self, side: int, count: int) -> list[Window]:
        """Up to `count` windows that do not overlap, with the strongest edges in all directions and little clipping.

        They are aligned with JPEG's blocks.
        """
        shape = [min(side, n) for n in self.image.shape[:2]]
        starts = [
            np.linspace(0, n - s, min(-(-2 * (n - s) // s) + 1, _PLACES)).astype(int) // 8 * 8
            for n, s in zip(self.image.shape, shape, strict=False)
        ]
        step = max(1, min(shape) // 48)

        def spans(corner: tuple[int, ...], step: int = 1) -> list[Array]:
            return [start + np.arange(0, s, step) for start, s in zip(corner, shape, strict=True)]

        chosen: list[tuple[int, ...]] = []
        for corner in sorted(itertools.product(*starts), key=lambda at: -_interest(self.read(*spans(at, step)))):
            if len(chosen) < count and all((np.abs(np.subtract(corner, at)) >= shape).any() for at in chosen):
                chosen.append(corner)
        return [self.read(*spans(corner)) for corner in chosen]

    def samples(self) -> list[Window]:
        """The whole of a small image, or windows spread evenly over a large one, aligned with JPEG's blocks."""
        rows, columns = self.image.shape[:2]
        if rows * columns <= _SAMPLE_COUNT * _SAMPLE_SIDE**2:
            return [self.read(np.arange(rows), np.arange(columns))]
        down = min(max(round(math.sqrt(_SAMPLE_COUNT * rows / columns)), 1), _SAMPLE_COUNT)
        return [self.read(i, j) for i in _spread(rows, down) for j in _spread(columns, _SAMPLE_COUNT // down)]

    @cached_property
    def census(self) -> Census:
        broken, missing, least, most = 0, 0, math.inf, -math.inf
        for start in range(0, len(self.image), _SAMPLE_SIDE):
            strip = self.image[start : start + _SAMPLE_SIDE]
            good = np.isfinite(strip)
            broken += strip.size - int(np.count_nonzero(good))
            if self.mask is not None:
                good &= self.mask[start : start + _SAMPLE_SIDE]
            values = strip if good.all() else strip[good]
            missing += strip.size - values.size
            if values.size:
                least, most = min(least, float(values.min())), max(most, float(values.max()))
        return Census(broken, missing, least / self.white, most / self.white)


def _interest(window: Window) -> float:
    """The size of the slopes in their weakest direction."""
    grey = window.planes.mean(axis=0)
    usable = window.known.any(axis=0) & (window.planes != 1).all(axis=0)
    pairs = (
        (np.s_[1:], np.s_[:-1]),
        (np.s_[:, 1:], np.s_[:, :-1]),
        (np.s_[1:, 1:], np.s_[:-1, :-1]),
        (np.s_[1:, :-1], np.s_[:-1, 1:]),
    )
    return min(float(np.sum(np.abs(grey[a] - grey[b]), where=usable[a] & usable[b])) for a, b in pairs)


def _spread(length: int, count: int) -> list[Array]:
    side = min(_SAMPLE_SIDE + length % 8, length)
    return [int((n + 0.5) / count * (length - side)) // 8 * 8 + np.arange(side) for n in range(count)]
