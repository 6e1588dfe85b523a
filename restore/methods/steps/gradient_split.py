"""The ADMM update of the splitting d = Du, fused into one pass over the image.

Each row is done in short loops that write at most two arrays: more than that, and the compiler will not vectorise.
"""

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import compiled
from restore.methods.base import Problem
from restore.operators.differences import gradient_adjoint_row, gradient_row
from restore.penalties.absolute import shrink_factors, soft


def field(problem: Problem, entries: int = 2) -> Array:
    """Zeros with `entries` numbers at each pixel, laid out as `gradient` lays them: (rows, entries, columns)."""
    rows, columns = problem.observed.shape
    return np.zeros((rows, entries, columns), problem.observed.dtype)


@compiled
def split_isotropic(u: Array, b: Array, threshold: float, gamma: float, wraps: bool, out: Array) -> None:
    """d = shrink(Du + b, threshold);  b += γ(Du − d);  out = Dᵀ(d − b)."""
    g, factor = np.empty_like(b[0]), np.empty_like(u[0])
    for i in range(len(u)):
        gradient_row(u, i, wraps, g)
        shrink_factors(g, b[i], threshold, factor)
        for k in range(2):
            for j in range(len(factor)):
                d = factor[j] * (g[k, j] + b[i, k, j])
                b[i, k, j] += gamma * (g[k, j] - d)
                g[k, j] = d - b[i, k, j]
        gradient_adjoint_row(g, i, wraps, out)


@compiled
def split_anisotropic(u: Array, b: Array, tilt: Array | None, threshold: float, wraps: bool, out: Array) -> None:
    """d = soft(Du + b + tilt, threshold);  b += Du − d;  out = Dᵀ(d − b)."""
    g = np.empty_like(b[0])
    for i in range(len(u)):
        gradient_row(u, i, wraps, g)
        for k in range(2):
            for j in range(u.shape[1]):
                v = g[k, j] + b[i, k, j]
                d = soft(v if tilt is None else v + tilt[i, k, j], threshold)
                b[i, k, j], g[k, j] = v - d, d - (v - d)
        gradient_adjoint_row(g, i, wraps, out)
