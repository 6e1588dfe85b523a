"""The error that JPEG left in an image. It hides from the stop band, since JPEG empties the high frequencies."""

import itertools
import math

import numpy as np
from scipy import fft

from restore.arrays import Array
from restore.automatic.picture import Window

_LUMA = np.array([0.299, 0.587, 0.114])
_FINEST_STEP = 2  # and anything finer, which rounding to whole grey levels conceals
_STEPS = np.arange(_FINEST_STEP + 1, 100)
_BLOCKS = 1500
_ERROR_PER_STEP = 0.45  # more than 1/√12, since the steps grow with frequency


def jpeg_error(windows: list[Window]) -> float:
    """The noise level that stands for JPEG's rounding, on [0, 1], or 0 if the image shows no sign of it.

    JPEG leaves the DCT coefficients of its 8 × 8 blocks on multiples of a step, mostly 0, so they are sparser than
    those of blocks in between. The blocks start at one of the image's corners, whichever way it has been turned.
    """
    channels, rows, columns = windows[0].planes.shape
    if channels not in (1, 3) or min(rows, columns) < 40:
        return 0.0
    lumas = [255 * (np.tensordot(_LUMA, w.planes, 1) if channels == 3 else w.planes[0]) for w in windows]
    corners = itertools.product({0, rows % 8}, {0, columns % 8})
    sparser, aligned = max((_compare(lumas, *corner) for corner in corners), key=lambda pair: pair[0].mean())
    if sparser.mean() < max(0.05, 5 * sparser.std() / math.sqrt(len(sparser))):
        return 0.0
    step = np.median([_step(aligned[:, i, j]) for i, j in ((0, 1), (1, 0), (1, 1))])
    return _ERROR_PER_STEP * float(step) * math.sqrt(channels) / 255


def _compare(lumas: list[Array], top: int, left: int) -> tuple[Array, Array]:
    """How much sparser each block of this grid is than the one astride its corner, and the blocks' spectra."""
    aligned = _spectra([luma[top:-4, left:-4] for luma in lumas])
    astride = _spectra([luma[top + 4 :, left + 4 :] for luma in lumas])
    return np.log((np.abs(astride) + 0.1) / (np.abs(aligned) + 0.1)).mean(axis=(1, 2)), aligned


def _spectra(planes: list[Array]) -> Array:
    blocks = np.concatenate([_blocks(plane) for plane in planes])
    return fft.dctn(blocks[:: max(1, len(blocks) // _BLOCKS)], axes=(1, 2), norm="ortho")


def _blocks(plane: Array) -> Array:
    down, across = len(plane) // 8, plane.shape[1] // 8
    return plane[: 8 * down, : 8 * across].reshape(down, 8, across, 8).swapaxes(1, 2).reshape(-1, 8, 8)


def _step(coefficients: Array) -> int:
    """The step on whose multiples the coefficients lie most closely, or the finest if they fit none."""
    sizes = np.unique(np.abs(coefficients[np.abs(coefficients) > 2]).round(3))  # a repeated pattern counts once
    if len(sizes) < 20:
        return _FINEST_STEP
    fit = np.cos(2 * np.pi * sizes / _STEPS[:, None]).mean(axis=1) - (sizes < _STEPS[:, None] / 2).mean(axis=1) * 2
    return int(_STEPS[fit.argmax()]) if fit.max() > max(0.5, 3.5 / math.sqrt(len(sizes))) else _FINEST_STEP
