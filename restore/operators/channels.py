"""Turning colour channels into brightness and colour differences, and back."""

import numpy as np
from scipy import fft

from restore.arrays import Array


def opponent(channels: int) -> Array:
    """An orthonormal matrix whose first row sums the channels. For RGB the others are R − B and R − 2G + B."""
    return fft.dct(np.eye(channels), axis=0, norm="ortho")


def mix(matrix: Array, planes: Array, out: Array | None = None) -> Array:
    """The matrix applied across the channels of (channels, rows, columns), in the planes' own precision."""
    return np.einsum("cd,dij->cij", matrix.astype(planes.dtype), planes, out=out)
