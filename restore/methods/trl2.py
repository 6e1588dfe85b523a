"""TRL2."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from restore.arrays import Array
from restore.compiled import compiled
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.gradient_split import field
from restore.operators.differences import gradient_adjoint_row, gradient_row
from restore.penalties.truncated import truncated_factor


class Trl2(Method):
    """A truncated quadratic penalty on the gradient, by ADMM (TRL2).

    Seeks a minimum of Σ min(‖Du‖, τ)² + (α/2)‖Hu − g‖², which is not convex, through d = Du with penalty β. Defaults
    suit [0, 1]. Wu, Liu and Wen, "A general truncated regularization framework for contrast-preserving variational
    signal and image restoration" (2018).
    """

    name = "trl2"

    alpha: PositiveFloat = 100.0
    beta: PositiveFloat = 100.0
    tau: PositiveFloat = 0.05
    tol: NonNegativeFloat = 5e-5
    max_iter: PositiveInt = 300

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"alpha": 0.1 / tv_weight(sigma), "tau": max(0.06, 4 * sigma)}

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve = problem.linear_step(self.alpha, self.beta * problem.laplacian, self.beta)
        tau, beta = problem.numbers(self.tau, self.beta)
        u, b, right = problem.observed, field(problem), problem.zeros()
        started = False
        while True:
            _update(u, b, started, tau, beta, problem.basis.wraps, right)
            u, started = solve(right), True
            yield u


@compiled
def _update(u: Array, pending: Array, started: bool, tau: float, beta: float, wraps: bool, out: Array) -> None:
    """b += Du − d, once there is a d;  d = prox(Du + b);  out = Dᵀ(d − b).  `pending` carries b − d."""
    g = np.empty_like(pending[0])
    step = u.dtype.type(started)
    for i in range(len(u)):
        gradient_row(u, i, wraps, g)
        for j in range(u.shape[1]):
            b0, b1 = pending[i, 0, j] + step * g[0, j], pending[i, 1, j] + step * g[1, j]
            v0, v1 = g[0, j] + b0, g[1, j] + b1
            factor = truncated_factor(v0 * v0 + v1 * v1, tau, beta)
            g[0, j], g[1, j] = factor * v0 - b0, factor * v1 - b1
            pending[i, 0, j], pending[i, 1, j] = b0 - factor * v0, b1 - factor * v1
        gradient_adjoint_row(g, i, wraps, out)
