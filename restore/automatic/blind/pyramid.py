"""A free-form kernel, from coarse to fine. On a small enough copy of the picture, any blur is only a few pixels."""

import math
from typing import NamedTuple, Self

import numpy as np
from PIL import Image
from scipy import ndimage

from restore.arrays import Array, Mask
from restore.automatic.blind.alternation import Patch, alternate
from restore.automatic.picture import Window
from restore.automatic.psf_repair import trimmed
from restore.methods.adaptive.fitted import BLIND, BlindConstants
from restore.operators.filling import fill

_STEP = math.sqrt(2)
_COARSEST = 6  # pixels across the kernel, at least
_ROUNDS = 5
_MOST_SPOILT = 0.6  # of a view. Beyond that it is white paper or sky that is clipped, not lamps.


class View(NamedTuple):
    """A grey window with its holes filled, True where it holds data, and True where it was clipped."""

    grey: Array
    known: Mask
    clipped: Mask

    @classmethod
    def of(cls, window: Window, clipped: Mask) -> Self:
        """The mean of a window's channels."""
        planes = window.planes if window.known.all() else fill(*window)
        known = ndimage.uniform_filter(window.known.mean(axis=0), 5) > 0.3  # scattered holes fill in well enough
        return cls(planes.mean(axis=0), known, np.asarray((clipped & window.known).any(axis=0)))

    def patch(self, scale: float, reach: tuple[int, ...]) -> Patch:
        """Reduced by `scale`, for a kernel of this shape."""
        grey, unknown, clipped = (_reduced(part, scale) for part in (self.grey, ~self.known, self.clipped))
        return Patch(grey, _usable(unknown > 0.5, clipped > 0.05, max(reach) // 2), reach)

    def window(self) -> Window:
        """For measuring a spectrum."""
        return Window(self.grey[None], _usable(~self.known, self.clipped, 1)[None])


def _usable(unknown: Mask, clipped: Mask, reach: int) -> Mask:
    usable, glare = ~ndimage.maximum_filter(unknown, 3), ndimage.maximum_filter(clipped, reach | 1)
    return usable & ~glare if glare.mean() < _MOST_SPOILT else usable


def free_kernel(views: list[View], size: int, constants: BlindConstants = BLIND) -> Array:
    """The kernel of at most `size` pixels across that the views share, with its centre of mass in the middle."""
    kernel = np.outer([1, 2, 1], [1, 2, 1]) / 16
    levels = max(int(math.log(size / _COARSEST, _STEP)), 0)
    for level in range(levels, -1, -1):
        scale = _STEP**level
        side = math.ceil(size / scale - 1e-9) | 1
        kernel = recentred(kernel, (side, side), 1 if level == levels else _STEP)
        kernel = alternate([view.patch(scale, kernel.shape) for view in views], kernel, _ROUNDS, constants)
    return trimmed(kernel)


def refined(views: list[View], kernel: Array, largest: int) -> Array:
    """The kernel after more rounds at full size, centred and with a little room to grow."""
    frame = trimmed(recentred(kernel, [2 * n + 1 for n in kernel.shape])).shape
    kernel = recentred(kernel, [min(n + 4, largest) | 1 for n in frame])
    return trimmed(alternate([view.patch(1, kernel.shape) for view in views], kernel, _ROUNDS, BLIND))


def recentred(kernel: Array, shape: tuple[int, ...] | list[int], zoom: float = 1) -> Array:
    """Enlarged by `zoom`, in a frame of this shape, with its centre of mass in the middle."""
    axes = [(np.arange(n) - n // 2) / zoom + c for n, c in zip(shape, ndimage.center_of_mass(kernel), strict=True)]
    moved = ndimage.map_coordinates(kernel, np.meshgrid(*axes, indexing="ij"), order=1, mode="grid-constant")
    return moved / moved.sum()


def _reduced(plane: Array, scale: float) -> Array:
    values = plane.astype(np.float32)
    if scale == 1:
        return values
    size = (max(round(plane.shape[1] / scale), 2), max(round(len(plane) / scale), 2))
    return np.asarray(Image.fromarray(values).resize(size, Image.Resampling.BICUBIC))
