"""One level of the undecimated piecewise-linear framelets, with periodic borders, in NumPy that can be fused.

A level applies the nine tensor products of three filters whose taps lie `gap` samples apart. Together they are a
tight frame: WᵀW = I.
"""

import math

import numpy as np

from restore.arrays import Array
from restore.operators.differences import shifted

_SLOPE = math.sqrt(2) / 4
FILTERS = np.array([[1 / 4, 1 / 2, 1 / 4], [_SLOPE, 0, -_SLOPE], [-1 / 4, 1 / 2, -1 / 4]])
_TAPS = (1, 0, -1)  # a convolution's first tap reads the sample ahead


def _filter(ahead: Array, here: Array, behind: Array) -> list[Array]:
    """`FILTERS` times three samples."""
    sides, middle = (ahead + behind) / 4, here / 2
    return [middle + sides, _SLOPE * (ahead - behind), middle - sides]


def _filter_adjoint(low: Array, slope: Array, high: Array) -> list[Array]:
    """The transpose of `FILTERS` times three coefficients."""
    sides = (low - high) / 4
    return [sides + _SLOPE * slope, (low + high) / 2, sides - _SLOPE * slope]


def W(u: Array, gap: int) -> Array:
    """The nine bands, the low-pass one first."""
    columns = [_filter(*(shifted(u, i * gap, j * gap) for i in _TAPS)) for j in _TAPS]
    return np.stack([band for row in zip(*columns, strict=True) for band in _filter(*row)])


def Wt(z: Array, gap: int) -> Array:
    """Wᵀz."""
    rows = [_filter_adjoint(*z[k : k + 3]) for k in (0, 3, 6)]
    parts = [
        shifted(part, -i * gap, -j * gap)
        for j, column in zip(_TAPS, zip(*rows, strict=True), strict=True)
        for i, part in zip(_TAPS, _filter_adjoint(*column), strict=True)
    ]
    return sum(parts[1:], parts[0])
