"""The adaptive centre-weighted median filter, which finds random-valued impulses.

Chen and Wu, "Adaptive impulse detection using center-weighted median filters", IEEE Signal Process. Lett. 8(1), 2001;
in passes of falling thresholds as in Chan, Hu and Nikolova, IEEE Signal Process. Lett. 11(12), 2004.
"""

import numpy as np

from restore.arrays import Array, Mask
from restore.compiled.decorators import compiled, inlined
from restore.detectors.planes import as_plane
from restore.errors import RestoreError

# On 0..255: the last pass's thresholds δₖ, and how much higher they are in each pass before it.
THRESHOLDS = (40, 25, 10, 5)
RELAXATION = 20
MAD_WEIGHT = 0.1


def acwmf(image: Array, peak: float = 1.0, passes: int = 4, in_place: bool = True) -> tuple[Array, Mask]:
    """The filtered plane, whose white is `peak`, and True at its impulses: the pixels that the filter changes.

    Let mₖ be the median of a pixel's 3×3 window with the pixel x counted 2k + 1 times. x becomes m₀ when
    |x − mₖ| > 0.1·MAD + δₖ for some k ≤ 3. Pixels are repaired row by row. With `in_place`, later windows of the same
    pass see the repairs.
    """
    if not 0 < peak < np.inf:
        raise RestoreError(f"the peak is {peak}: give the positive value of white, such as 1 or 255")
    if passes < 1:
        raise RestoreError(f"ACWMF was given {passes} passes: give 1 or more")
    plane = as_plane(image)
    filtered = plane.copy()
    for remaining in reversed(range(passes)):
        thresholds = (np.array(THRESHOLDS) + RELAXATION * remaining) * peak / 255
        _scan(filtered if in_place else filtered.copy(), thresholds, filtered)
    return filtered, filtered != plane


@compiled
def _scan(plane: Array, thresholds: Array, out: Array) -> None:
    rows, columns = plane.shape
    for i in range(rows):
        above, row, below = plane[max(i - 1, 0)], plane[i], plane[min(i + 1, rows - 1)]
        for j in range(columns):
            left, right, x = max(j - 1, 0), min(j + 1, columns - 1), row[j]
            z = _sorted9(
                _sorted3(above[left], above[j], above[right]),
                _sorted3(below[left], below[j], below[right]),
                _sorted3(row[left], x, row[right]),
            )
            # The five values nearest the median are consecutive in sorted order.
            mad = z[8] - z[0]
            for k in range(5):
                mad = min(mad, max(z[4] - z[k], z[k + 4] - z[4]))
            impulse = False
            for k in range(4):  # mₖ is x clamped to [z₄₋ₖ, z₄₊ₖ]
                impulse |= max(z[4 - k] - x, x - z[4 + k]) > MAD_WEIGHT * mad + thresholds[k]
            if impulse:
                out[i, j] = z[4]


@inlined
def _sorted3(a: float, b: float, c: float) -> tuple[float, float, float]:
    a, b = min(a, b), max(a, b)
    return min(a, c), max(a, min(b, c)), max(b, c)


@inlined
def _sorted9(p: tuple[float, ...], q: tuple[float, ...], r: tuple[float, ...]) -> tuple[float, ...]:
    """Merge three sorted triples without a branch: sort the columns of their 3×3 table, then its antidiagonals."""
    z0, z1, z2 = _sorted3(p[0], q[0], r[0])
    z3, z4, z5 = _sorted3(p[1], q[1], r[1])
    z6, z7, z8 = _sorted3(p[2], q[2], r[2])
    z1, z3 = min(z1, z3), max(z1, z3)
    z2, z4, z6 = _sorted3(z2, z4, z6)
    z5, z7 = min(z5, z7), max(z5, z7)
    return z0, z1, min(z2, z3), max(z2, z3), z4, min(z5, z6), max(z5, z6), z7, z8
