"""Bicubic resampling, as MATLAB's imresize does it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from restore.arrays import Array
from restore.operators.base import Operator, Width, check_multiple


class Bicubic(Operator):
    """The image made `scale` times smaller by `resized`."""

    name = "bicubic"
    label = "shrunk ×{scale}"
    example = "bicubic:3"

    scale: Width

    def forward(self, image: Array) -> Array:
        check_multiple(image, self.scale)
        return resized(image, (len(image) // self.scale, image.shape[1] // self.scale))

    def adjoint(self, observed: Array) -> Array:
        return _along_both([_weights(self.scale * n, n).T for n in observed.shape[:2]], observed)


def resized(image: Array, size: tuple[int, ...], shifts: Sequence[float] = (0, 0)) -> Array:
    """The image with this many rows and columns. The borders are repeated.

    Pixel centres are aligned, or else the old ones lie further on by `shifts`, in new pixels.
    """
    return _along_both([_weights(*each) for each in zip(image.shape, size, shifts, strict=False)], image)


def _along_both(matrices: list[Any], image: Array) -> Array:
    for matrix in matrices:
        image = (matrix @ image.reshape(len(image), -1)).reshape(-1, *image.shape[1:]).swapaxes(0, 1)
    return np.ascontiguousarray(image)


@lru_cache(maxsize=8)
def _weights(old: int, new: int, shift: float = 0) -> Any:
    """The sparse matrix of Keys' cubic with a = −½. Where it shrinks, it is widened to prevent aliasing."""
    from scipy.sparse import csr_array

    width, centres = max(old / new, 1), (np.arange(new)[:, None] + 0.5 - shift) * old / new - 0.5
    taps = np.floor(centres - 2 * width).astype(int) + np.arange(int(4 * width) + 2)
    distance = np.minimum(abs(taps - centres) / width, 2)
    values = np.where(distance < 1, np.polyval([1.5, -2.5, 0, 1], distance), np.polyval([-0.5, 2.5, -4, 2], distance))
    values /= values.sum(axis=1, keepdims=True)
    return csr_array((values.ravel(), (np.indices(taps.shape)[0].ravel(), taps.clip(0, old - 1).ravel())), (new, old))
