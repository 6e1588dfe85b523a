"""A window as the blind estimate sees it: grey, with its holes and blown highlights painted over."""

from typing import NamedTuple, Self

import numpy as np
from PIL import Image
from scipy import ndimage

from restore.arrays import Array, Mask
from restore.automatic.blind.alternation import Patch
from restore.automatic.picture import Window
from restore.operators.filling import fill

THICKEST = 15  # pixels: a bright mark that is thicker counts as ground
_GLOW = 5  # times the typical height above the ground
_MOST_BLOWN = 0.35  # of a view. Beyond that it is white paper that is clipped, and its edges are all there is.
_MOST_GLARE = 0.5


class View(NamedTuple):
    """`grey` has been painted over where `known` is False. `blown` marks the part of that which was too bright."""

    grey: Array
    known: Mask
    blown: Mask

    @classmethod
    def of(cls, window: Window, clipped: Mask) -> Self:
        """The mean of a window's channels. A streak of light that is clipped anywhere counts as blown all along."""
        grey = (window.planes if window.known.all() else fill(*window)).mean(axis=0)
        known = ndimage.uniform_filter(window.known.mean(axis=0), 5) > 0.3  # scattered holes fill in well enough
        blown = ndimage.uniform_filter((clipped & window.known).any(axis=0).astype(float), 3) > 0.3
        if blown.any():
            above = ndimage.white_tophat(ndimage.gaussian_filter(grey, 0.7), THICKEST)
            blown = ndimage.binary_dilation(blown, iterations=20, mask=above > _GLOW * np.median(above))
            blown = ndimage.maximum_filter(blown, 7)
        if not 0 < blown.mean() < _MOST_BLOWN:
            return cls(grey, known, np.zeros_like(known))
        return cls(fill(grey[None], ~blown[None])[0], known & ~blown, blown)

    def patch(self, scale: float, reach: tuple[int, ...]) -> Patch:
        """Reduced by `scale`, for a kernel of this shape."""
        grey, unknown, blown = (_reduced(part, scale) for part in (self.grey, ~self.known, self.blown))
        glare = ndimage.maximum_filter(blown > 0.05, max(reach) // 3 | 1)
        usable = ~ndimage.maximum_filter(unknown > 0.5, 3)
        return Patch(grey, usable & ~glare if glare.mean() < _MOST_GLARE else usable, reach)

    def window(self) -> Window:
        """For measuring a spectrum."""
        return Window(self.grey[None], self.known[None])


def _reduced(plane: Array, scale: float) -> Array:
    values = plane.astype(np.float32)
    if scale == 1:
        return values
    size = (max(round(plane.shape[1] / scale), 2), max(round(len(plane) / scale), 2))
    return np.asarray(Image.fromarray(values).resize(size, Image.Resampling.BICUBIC))
