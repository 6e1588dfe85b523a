"""DCA for the difference of anisotropic and isotropic total variation."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import PositiveFloat, PositiveInt

from restore.arrays import Array
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.gradient_split import field, split_anisotropic
from restore.operators.differences import gradient, gradient_adjoint
from restore.operators.spectral import advance


class Dca(Method):
    """L1 − 0.5·L2 on the gradient, by the difference-of-convex algorithm.

    Minimises ‖Du‖₁ − ½TV(u) + (μ/2)‖Hu − g‖². Each of `outer` steps linearises the concave term, then runs split
    Bregman with penalty λ (`lam`) for `inner` iterations or until the relative change is under `tol`. Defaults suit
    [0, 1]. Lou, Zeng, Osher and Xin, "A weighted difference of anisotropic and isotropic total variation model for
    image processing" (2015).
    """

    name = "dca"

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

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve = problem.linear_step(self.mu, self.lam * problem.laplacian, self.lam)
        (threshold,) = problem.numbers(1 / self.lam)
        u, right, b, wraps = problem.zeros(), problem.zeros(), field(problem), problem.basis.wraps
        for _ in range(self.outer):
            q = gradient(u, wraps)
            q /= 2 * self.lam * (np.sqrt(q[:, :1] ** 2 + q[:, 1:] ** 2) + 1e-8)
            right += gradient_adjoint(b, wraps)  # Dᵀ(d − b) with d kept and b cleared
            b.fill(0)
            for _ in range(self.inner):
                moved, size = advance(u, solve(right))
                split_anisotropic(u, b, q, threshold, wraps, right)
                yield u
                if moved <= self.tol**2 * size:
                    break
