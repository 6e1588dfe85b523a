"""The 8×8 matrices T that take a block B to its coefficients TBTᵀ, and the noise that those coefficients carry."""

import numpy as np
from scipy import fft

from restore.arrays import Array
from restore.bm3d.blocks import SIDE


def _bior15() -> Array:
    """Three levels of periodic analysis with the bior1.5 wavelet, rows scaled to unit length. It is not orthogonal."""
    taps = np.array([3, -3, -22, 22, 128, 128, 22, -22, -3, 3]) / 256
    coarse, details = np.eye(SIDE), []
    while len(coarse) > 1:
        details.append(coarse[::2] - coarse[1::2])
        coarse = np.sum([tap * np.roll(coarse, 4 - k, axis=0)[::2] for k, tap in enumerate(taps)], axis=0)
    rows = np.vstack([coarse, *reversed(details)])
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


BIOR = _bior15()
DCT = fft.dct(np.eye(SIDE), axis=0, norm="ortho")
DST = fft.dst(np.eye(SIDE), type=1, axis=0, norm="ortho")


def coefficient_variances(transform: Array, power: Array, shape: tuple[int, ...]) -> Array:
    """The 8×8 variances of a block's coefficients, for stationary noise on a periodic plane of this shape.

    `power` is the noise's power spectrum, laid out as by rfft2: white noise has σ² everywhere.
    """
    lags = np.arange(1 - SIDE, SIDE)
    covariance = fft.irfft2(power, shape)[np.ix_(lags % shape[0], lags % shape[1])]
    overlaps = np.array([np.correlate(row, row, "full") for row in transform])
    return np.maximum(overlaps @ covariance @ overlaps.T, 0)
