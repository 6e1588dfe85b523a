"""The ADMM update of the splitting d = Wu, one pass per level. No band of d is ever stored."""

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import compiled
from restore.methods.base import Problem
from restore.operators.framelets import FILTERS, filter_down, low_pass, merge_along, merge_down
from restore.penalties.firm import firm


class FrameletSplit:
    """Called with u: d = firm(Wu + b), the last low-pass band unshrunk;  b += Wu − d;  returns Wᵀ(d − b)."""

    def __init__(self, problem: Problem, levels: int, threshold: float, slope: float = 1.0) -> None:
        rows, columns = problem.observed.shape
        self.b = np.zeros((levels, rows, 8, columns), problem.observed.dtype)
        self.low, self.merged = problem.zeros(levels), problem.zeros(levels)
        self.filters = problem.cast(FILTERS)
        self.threshold, self.slope = problem.numbers(threshold, slope)

    def __call__(self, u: Array) -> Array:
        inputs = [u, *self.low]
        for level, low in enumerate(self.low):
            low_pass(inputs[level], self.filters, 2**level, low)
        below = inputs[-1]
        for level in reversed(range(len(self.b))):
            out = self.merged[level]
            _split_level(inputs[level], below, self.b[level], self.filters, 2**level, self.threshold, self.slope, out)
            below = out
        return below


@compiled
def _split_level(
    u: Array, low: Array, b: Array, filters: Array, gap: int, threshold: float, slope: float, out: Array
) -> None:
    """Split the eight high-pass bands of u, and merge them with `low`, which the deeper levels have made."""
    rows, columns = u.shape
    buffer = np.empty(columns + 2 * gap, u.dtype)
    here, right = buffer[gap:], buffer[2 * gap :]
    bands = np.empty((3, columns + 2 * gap), u.dtype)
    merged = np.empty((3, columns), u.dtype)
    out[:] = 0
    for i in range(rows):
        for down in range(3):
            filter_down(u, i, filters[down], gap, buffer)
            for along in range(3):
                band = bands[along][gap:]
                if down + along == 0:
                    for j in range(columns):
                        band[j] = low[i, j]
                    continue
                multiplier = b[i, 3 * down + along - 1]
                first, middle, last = filters[along, 0], filters[along, 1], filters[along, 2]
                for j in range(columns):
                    v = first * right[j] + middle * here[j] + last * buffer[j] + multiplier[j]
                    d = firm(v, threshold, slope)
                    multiplier[j], band[j] = v - d, d - (v - d)
            merge_along(bands, filters, gap, merged[down])
        merge_down(merged, i, filters, gap, out)
