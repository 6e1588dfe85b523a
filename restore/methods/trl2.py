"""TRL2."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from restore.arrays import Array
from restore.compiled.decorators import TWO, compiled
from restore.methods.base import Method, Problem, tv_weight
from restore.operators.differences import gradient, gradient_adjoint_row, gradient_row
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
        u, right, wraps = problem.observed, problem.zeros(), problem.basis.wraps
        pending = -gradient(u, wraps)  # so that the first multiplier is 0
        while True:
            _update(u, pending, tau, beta, wraps, right)
            u = solve(right)
            yield u


@compiled
def _update(u: Array, pending: Array, tau: float, beta: float, wraps: bool, out: Array) -> None:
    """b += Du − d;  d = prox(Du + b);  out = Dᵀ(d − b).  `pending` carries b − d to the next iteration."""
    g, factor = np.empty_like(pending[0]), np.empty_like(u[0])
    for i in range(len(u)):
        gradient_row(u, i, wraps, g)
        for j in range(len(factor)):
            v0, v1 = TWO * g[0, j] + pending[i, 0, j], TWO * g[1, j] + pending[i, 1, j]
            factor[j] = truncated_factor(v0 * v0 + v1 * v1, tau, beta)
        for k in range(2):
            for j in range(len(factor)):
                b = pending[i, k, j] + g[k, j]
                g[k, j] = factor[j] * (g[k, j] + b) - b
                pending[i, k, j] = -g[k, j]
        gradient_adjoint_row(g, i, wraps, out)
