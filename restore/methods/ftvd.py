"""FTVd."""

from collections.abc import Iterator
from typing import Any

from pydantic import NonNegativeFloat, PositiveFloat

from restore.arrays import Array
from restore.compiled.fusion import fused
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.monitoring import misfit, residuals
from restore.operators.differences import D, Dt
from restore.penalties import total_variation
from restore.penalties.absolute import shrink


class Ftvd(Method):
    """Isotropic total variation by ADMM (FTVd).

    Minimises TV(u) + (μ/2)‖Hu − g‖² through w = Du, with penalty β and multiplier step γ. Defaults suit [0, 1].
    Wang, Yang, Yin and Zhang, "A new alternating minimization algorithm for total variation image reconstruction"
    (2008), in the ADM form of version 4.
    """

    name = "ftvd"
    _leaves_iterates = True

    mu: PositiveFloat = 1200.0
    beta: PositiveFloat = 10.0
    gamma: PositiveFloat = 1.618
    tol: NonNegativeFloat = 1e-3

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"mu": 1 / tv_weight(sigma), "tol": 2e-4}

    def objective(self, problem: Problem, u: Array) -> float:
        return total_variation.value(u, problem.basis.wraps) + self.mu / 2 * misfit(problem, u)

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve = problem.linear_step(self.mu, self.beta * problem.laplacian, self.beta, overwrite=True)
        u, wraps = problem.guess, problem.basis.wraps
        b, w = problem.zeros(2), problem.zeros(2)
        w[:] = D(u, wraps)  # so that the first multiplier is 0
        admm = residuals(lambda: [b / self.gamma], lambda: [self.beta * D(u, wraps)])  # w comes first, and u pulls it
        while True:
            right = _update(u, b, w, 1 / self.beta, self.gamma, wraps)
            problem.record(**admm)
            u = solve(right)
            yield u


@fused
def _update(u: Array, b: Array, w: Array, threshold: float, gamma: float, wraps: bool) -> Array:
    """The scaled multiplier b = λ/β, then w, then their part of the u-step's right-hand side."""
    Du = D(u, wraps)
    b += gamma * (Du - w)
    w[:] = shrink(Du + b, threshold)
    return Dt(w - b, wraps)
