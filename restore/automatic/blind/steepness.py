"""How steep a picture's edges are in each direction, and how steep a blur leaves a step.

A regular pattern is its motif convolved with a lattice, so the spectrum and the trials both take the motif for a blur.
But its edges are steeper than any that such a blur lets through.
"""

import numpy as np
from scipy import ndimage

from restore.arrays import Array
from restore.automatic.blind.views import View

_SHARP = 0.17  # of the picture's range in one pixel
_FREE, _NAMED = 0.8, 1.5  # times the slope of a blurred step. Fine detail can be steeper than that step.
_SMOOTHING = 0.7  # pixels, against noise
_DIRECTIONS = np.exp(1j * np.radians(np.arange(0, 180, 15)))
_EDGES, _EXTREMES = 0.995, (0.0005, 0.9995)  # quantiles
_LIGHTS = 0.02  # a picture with a smaller share of bright pixels shows points of light, and no edges


def refutes(views: list[View], kernel: Array, is_free: bool) -> bool:
    """Whether the edges are too steep for this blur in every direction. A free shape can imitate any motif."""
    slopes = _of_edges(views)
    limits = np.minimum(_FREE * _after(kernel), _SHARP) if is_free else _NAMED * _after(kernel)
    return bool((slopes > limits).all())


def _of_edges(views: list[View]) -> Array:
    """For each direction, the slope of the steepest edges, as a share of the picture's range."""
    usable = [ndimage.minimum_filter(view.known, 7, mode="constant") for view in views]
    if not any(map(np.any, usable)):
        return np.zeros(len(_DIRECTIONS))
    grey, down, along = (
        np.concatenate(
            [ndimage.gaussian_filter(v.grey, _SMOOTHING, order)[where] for v, where in zip(views, usable, strict=True)]
        )
        for order in ((0, 0), (1, 0), (0, 1))
    )
    dark, bright = np.quantile(grey, _EXTREMES)
    if np.mean(grey > (dark + bright) / 2) < _LIGHTS:
        return np.zeros(len(_DIRECTIONS))
    slopes = [np.quantile(np.abs(down * z.imag + along * z.real), _EDGES) for z in _DIRECTIONS]
    return np.divide(slopes, (bright - dark) or np.inf)


def _after(kernel: Array) -> Array:
    """For each direction, the slope of a step of height 1 after this blur, measured in the same way."""
    rows, columns = np.nonzero(kernel)
    places, slopes = np.arange(-sum(kernel.shape), sum(kernel.shape), 0.5)[:, None], []
    for z in _DIRECTIONS:
        bells = np.exp(-(((places - rows * z.imag - columns * z.real) / _SMOOTHING) ** 2) / 2)
        slopes.append(np.max(bells @ kernel[rows, columns]) / (_SMOOTHING * np.sqrt(2 * np.pi)))
    return np.array(slopes)
