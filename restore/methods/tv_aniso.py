"""Anisotropic total variation."""

from collections.abc import Iterator
from typing import Any

from pydantic import PositiveFloat, PositiveInt

from restore.arrays import Array
from restore.compiled.fusion import fused
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.monitoring import misfit, residuals, total
from restore.operators.differences import D, Dt
from restore.penalties.absolute import soft


class TvAniso(Method):
    """Anisotropic total variation by split Bregman.

    Minimises ‖Du‖₁ + (μ/2)‖Hu − g‖² through d = Du, with penalty λ (`lam`), from d = 0. Defaults suit [0, 1].
    The TV solver of Lou, Zeng, Osher and Xin, "A weighted difference of anisotropic and isotropic total variation
    model for image processing" (2015).
    """

    name = "tv-aniso"
    _leaves_iterates = True

    mu: PositiveFloat = 1200.0
    lam: PositiveFloat = 10.0
    max_iter: PositiveInt = 1000

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"mu": 1.25 / tv_weight(sigma)}

    def objective(self, problem: Problem, u: Array) -> float:
        return total(abs(D(u, problem.basis.wraps))) + self.mu / 2 * misfit(problem, u)

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve = problem.linear_step(self.mu, self.lam * problem.laplacian, self.lam, overwrite=True)
        b, right, wraps = problem.zeros(2), problem.zeros(), problem.basis.wraps
        admm = residuals(lambda: [b], lambda: [self.lam * (right + Dt(b, wraps))])
        while True:
            problem.record(**admm)
            u = solve(right)
            yield u
            right = _update(u, b, self.lam, wraps)


@fused
def _update(u: Array, b: Array, lam: float, wraps: bool) -> Array:
    """d, then the Bregman variable b, then their part of the u-step's right-hand side."""
    v = D(u, wraps) + b
    d = soft(v, 1 / lam)
    b[:] = v - d
    return Dt(d - b, wraps)
