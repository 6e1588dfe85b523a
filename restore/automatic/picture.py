"""The user's image, read a window at a time so that no copy of the whole is ever made."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from restore.arrays import Array, Mask, to_planes

_SAMPLE_SIDE, _SAMPLE_COUNT = 128, 64  # a survey looks at about a megapixel


class Window(NamedTuple):
    """Single-precision planes on [0, 1], and True at the samples to trust. Missing samples are 0."""

    planes: Array
    known: Mask


@dataclass(frozen=True)
class Picture:
    """An image with channels last, the user's mask (which broadcasts to it), and its white level."""

    image: Array
    mask: Mask | None
    white: float

    def read(self, rows: Array, columns: Array) -> Window:
        """The samples at these row and column numbers."""
        index = np.ix_(rows, columns)
        values = to_planes(self.image[index])
        known = np.isfinite(values)
        if self.mask is not None:
            known &= to_planes(self.mask[index])
        scaled = np.where(known, values, 0).astype(np.result_type(values, np.float64)) / self.white
        return Window(scaled.astype(np.float32), known)

    def samples(self) -> list[Window]:
        """The whole of a small image, or windows spread evenly over a large one, aligned with JPEG's blocks."""
        rows, columns = self.image.shape[:2]
        if rows * columns <= _SAMPLE_COUNT * _SAMPLE_SIDE**2:
            return [self.read(np.arange(rows), np.arange(columns))]
        down = min(max(round(math.sqrt(_SAMPLE_COUNT * rows / columns)), 1), _SAMPLE_COUNT)
        return [self.read(i, j) for i in _spread(rows, down) for j in _spread(columns, _SAMPLE_COUNT // down)]

    def count_missing(self) -> tuple[int, int]:
        """How many samples are not finite, and how many are not finite or masked."""
        broken = missing = 0
        if self.mask is not None or self.image.dtype.kind == "f":
            for start in range(0, len(self.image), _SAMPLE_SIDE):
                strip = slice(start, start + _SAMPLE_SIDE)
                bad = ~np.isfinite(self.image[strip])
                broken += int(np.count_nonzero(bad))
                missing += int(np.count_nonzero(bad if self.mask is None else bad | ~self.mask[strip]))
        return broken, missing


def _spread(length: int, count: int) -> list[Array]:
    side = min(_SAMPLE_SIDE + length % 8, length)
    return [int((n + 0.5) / count * (length - side)) // 8 * 8 + np.arange(side) for n in range(count)]
