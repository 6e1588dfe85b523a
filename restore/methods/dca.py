"""DCA for the difference of anisotropic and isotropic total variation."""

import math
from collections.abc import Iterator
from typing import Any

from pydantic import PositiveFloat, PositiveInt

from restore.arrays import Array
from restore.compiled.fusion import fused
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.monitoring import misfit, residuals, total
from restore.operators.differences import D, Dt
from restore.penalties.absolute import norm, soft


class Dca(Method):
    """L1 − 0.5·L2 on the gradient, by the difference-of-convex algorithm.

    Minimises ‖Du‖₁ − ½TV(u) + (μ/2)‖Hu − g‖². Each of `outer` steps linearises the concave term, then runs split
    Bregman with penalty λ (`lam`) for `inner` iterations or until the relative change is under `tol`. Defaults suit
    [0, 1]. Lou, Zeng, Osher and Xin, "A weighted difference of anisotropic and isotropic total variation model for
    image processing" (2015).
    """

    name = "dca"
    _leaves_iterates = True

    mu: PositiveFloat = 200.0
    lam: PositiveFloat = 1.0
    outer: PositiveInt = 10
    inner: PositiveInt = 200
    max_iter: PositiveInt = 10_000

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"mu": 0.8 / tv_weight(sigma), "lam": 10.0}

    def stops(self, change: float) -> bool:
        return False  # `tol` ends an inner loop; the method ends after its last outer step

    def objective(self, problem: Problem, u: Array) -> float:
        Du = D(u, problem.basis.wraps)
        return total(abs(Du)) - total(norm(Du)) / 2 + self.mu / 2 * misfit(problem, u)

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve = problem.linear_step(self.mu, self.lam * problem.laplacian, self.lam, overwrite=True)
        u, right, b, wraps = problem.zeros(), problem.zeros(), problem.zeros(2), problem.basis.wraps
        progress, admm = problem.progress, residuals(lambda: [b], lambda: [self.lam * (right + Dt(b, wraps))])
        for step in range(self.outer):
            q, right = _linearise(u, b, right, wraps)
            b.fill(0)
            for n in range(self.inner):
                problem.record(**admm)
                if n == 0:  # b has been cleared, not moved
                    problem.record(primal=math.nan)
                u = solve(right)
                yield u
                right = _update(u, q, b, self.lam, wraps)
                moved = progress.moved if step or n else progress.size  # the first move is from 0
                if moved <= self.tol**2 * progress.size:
                    break


@fused
def _linearise(u: Array, b: Array, right: Array, wraps: bool) -> tuple[Array, Array]:
    """The subgradient q of TV at u, and Dᵀd from `right` = Dᵀ(d − b): split Bregman keeps d, but clears b."""
    Du = D(u, wraps)
    return Du / (norm(Du) + 1e-8), right + Dt(b, wraps)


@fused
def _update(u: Array, q: Array, b: Array, lam: float, wraps: bool) -> Array:
    """d, then b, then their part of the u-step's right-hand side."""
    v = D(u, wraps) + b
    d = soft(v + q / (2 * lam), 1 / lam)
    b[:] = v - d
    return Dt(d - b, wraps)
