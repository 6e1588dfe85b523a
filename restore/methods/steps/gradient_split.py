"""The ADMM update of the splitting d = Du, fused into one pass over the image."""

import numpy as np

from restore.arrays import Array
from restore.compiled import compiled
from restore.methods.base import Problem
from restore.operators.differences import gradient_adjoint_row, gradient_row
from restore.penalties.absolute import shrink_factor, soft


def field(problem: Problem, entries: int = 2) -> Array:
    """Zeros with `entries` numbers at each pixel, laid out as `gradient` lays them: (rows, entries, columns)."""
    rows, columns = problem.observed.shape
    return np.zeros((rows, entries, columns), problem.observed.dtype)


@compiled
def split_isotropic(u: Array, b: Array, threshold: float, gamma: float, wraps: bool, out: Array) -> None:
    """d = shrink(Du + b, threshold);  b += γ(Du − d);  out = Dᵀ(d − b)."""
    g = np.empty_like(b[0])
    for i in range(len(u)):
        gradient_row(u, i, wraps, g)
        for j in range(u.shape[1]):
            v0, v1 = g[0, j] + b[i, 0, j], g[1, j] + b[i, 1, j]
            factor = shrink_factor(v0 * v0 + v1 * v1, threshold)
            b0, b1 = b[i, 0, j] + gamma * (g[0, j] - factor * v0), b[i, 1, j] + gamma * (g[1, j] - factor * v1)
            b[i, 0, j], b[i, 1, j], g[0, j], g[1, j] = b0, b1, factor * v0 - b0, factor * v1 - b1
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
