"""The undecimated piecewise-linear framelets, as periodic separable stencils, a row at a time.

A level applies the nine tensor products of three filters whose taps lie `gap` samples apart. Together they are a
tight frame: WᵀW = I. Row buffers are `gap` samples longer at each end, and hold the periodic extension there.
"""

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import compiled, inlined

FILTERS = np.array([[1, 2, 1], [2**0.5, 0, -(2**0.5)], [-1, 2, -1]]) / 4


@inlined
def _extend(buffer: Array, gap: int) -> None:
    n = len(buffer) - 2 * gap
    for j in range(gap):
        buffer[j] = buffer[gap + (j - gap) % n]
        buffer[gap + n + j] = buffer[gap + j % n]


@inlined
def filter_down(u: Array, i: int, taps: Array, gap: int, buffer: Array) -> None:
    """Filter down the columns, giving row i in a padded buffer."""
    above, here, below, inner = u[(i - gap) % len(u)], u[i], u[(i + gap) % len(u)], buffer[gap:]
    first, middle, last = taps[0], taps[1], taps[2]
    for j in range(len(here)):
        inner[j] = first * below[j] + middle * here[j] + last * above[j]
    _extend(buffer, gap)


@inlined
def merge_along(bands: Array, filters: Array, gap: int, out: Array) -> None:
    """The adjoint of filtering along a row, summed over three padded bands."""
    for k in range(3):
        _extend(bands[k], gap)
    l0, l1, l2 = bands[0], bands[1], bands[2]
    c0, c2, r0, r1, r2 = l0[gap:], l2[gap:], l0[2 * gap :], l1[2 * gap :], l2[2 * gap :]
    quarter, half, slope = filters[0, 0], filters[0, 1], filters[1, 0]
    for j in range(len(out)):
        out[j] = quarter * (l0[j] + r0[j] - l2[j] - r2[j]) + half * (c0[j] + c2[j]) + slope * (l1[j] - r1[j])


@inlined
def merge_down(rows: Array, i: int, filters: Array, gap: int, out: Array) -> None:
    """Add the adjoint of `filter_down`, summed over the three filters, to `out`."""
    for k in range(3):
        target = out[(i + (1 - k) * gap) % len(out)]
        a, b, c = filters[0, k], filters[1, k], filters[2, k]
        for j in range(len(target)):
            target[j] += a * rows[0, j] + b * rows[1, j] + c * rows[2, j]


@compiled
def low_pass(u: Array, filters: Array, gap: int, out: Array) -> None:
    """Write one level's low-pass band into `out`."""
    buffer = np.empty(u.shape[1] + 2 * gap, u.dtype)
    here, right, side, middle = buffer[gap:], buffer[2 * gap :], filters[0, 0], filters[0, 1]
    for i in range(len(u)):
        filter_down(u, i, filters[0], gap, buffer)
        for j in range(u.shape[1]):
            out[i, j] = side * (buffer[j] + right[j]) + middle * here[j]
