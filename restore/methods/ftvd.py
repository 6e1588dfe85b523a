"""FTVd."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from restore.arrays import Array
from restore.compiled.decorators import ONE, compiled
from restore.methods.base import Method, Problem, tv_weight
from restore.operators.differences import gradient, gradient_adjoint_row, gradient_row
from restore.penalties.absolute import shrink_factor


class Ftvd(Method):
    """Isotropic total variation by ADMM (FTVd).

    Minimises TV(u) + (μ/2)‖Hu − g‖² through w = Du, with penalty β and multiplier step γ. Defaults suit [0, 1].
    Wang, Yang, Yin and Zhang, "A new alternating minimization algorithm for total variation image reconstruction"
    (2008), in the ADM form of version 4.
    """

    name = "ftvd"

    mu: PositiveFloat = 1200.0
    beta: PositiveFloat = 10.0
    gamma: PositiveFloat = 1.618
    tol: NonNegativeFloat = 1e-3

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"mu": 1 / tv_weight(sigma), "tol": 2e-4}

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve = problem.linear_step(self.mu, self.beta * problem.laplacian, self.beta)
        threshold, gamma = problem.numbers(1 / self.beta, self.gamma)
        u, right, wraps = problem.observed, problem.zeros(), problem.basis.wraps
        pending = -gamma * gradient(u, wraps)  # so that the first multiplier is 0
        while True:
            _update(u, pending, threshold, gamma, wraps, right)
            u = solve(right)
            yield u


@compiled
def _update(u: Array, pending: Array, threshold: float, gamma: float, wraps: bool, out: Array) -> None:
    """With b = λ/β:  b += γ(Du − w);  w = shrink(Du + b, 1/β);  out = Dᵀ(w − b).

    The multiplier needs the new u and the old w, so `pending` carries b − γw from one iteration to the next.
    """
    g, factor = np.empty_like(pending[0]), np.empty_like(u[0])
    for i in range(len(u)):
        gradient_row(u, i, wraps, g)
        for j in range(len(factor)):
            v0, v1 = (ONE + gamma) * g[0, j] + pending[i, 0, j], (ONE + gamma) * g[1, j] + pending[i, 1, j]
            factor[j] = shrink_factor(v0 * v0 + v1 * v1, threshold)
        for k in range(2):
            for j in range(len(factor)):
                b = pending[i, k, j] + gamma * g[k, j]
                w = factor[j] * (g[k, j] + b)
                pending[i, k, j], g[k, j] = b - gamma * w, w - b
        gradient_adjoint_row(g, i, wraps, out)
