"""FNDTV."""

from collections.abc import Iterator
from typing import Any

from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from restore.arrays import Array
from restore.compiled.decorators import ZERO, compiled
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.gradient_split import field, split_isotropic
from restore.operators.differences import gradient, gradient_adjoint
from restore.penalties.total_variation import chambolle


class Fndtv(Method):
    """Fast-TV with a second TV term and f ≥ 0, by split Bregman (FNDTV).

    Minimises ‖Hf − g‖² + α₁‖f − u‖² + α₂TV(f) + α₃TV(u) over f ≥ 0, through d = Df and v = f with penalty ρ, and
    returns u. α₃ is α₂ unless given. Defaults suit 0..255. Liu, Huang, Lv and Wang, "An efficient variational method
    for image restoration" (2013).
    """

    name = "fndtv"

    alpha1: PositiveFloat = 0.03
    alpha2: NonNegativeFloat = 0.07
    alpha3: PositiveFloat | None = None
    rho: PositiveFloat = 0.01
    steps: PositiveInt = 10

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        weight = tv_weight(sigma)
        return {"alpha1": 30 * weight, "alpha2": weight, "rho": 20 * weight}

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve = problem.linear_step(2, 2 * self.alpha1 + self.rho * (1 + problem.laplacian), self.rho)
        alpha3 = self.alpha3 or self.alpha2
        threshold, theta, coupling, one = problem.numbers(
            self.alpha2 / self.rho, alpha3 / (2 * self.alpha1), 2 * self.alpha1 / self.rho, 1
        )
        g, wraps = problem.observed, problem.basis.wraps
        u, c, b, dual = problem.zeros(), problem.zeros(), field(problem), field(problem)
        right = gradient_adjoint(gradient(g, wraps), wraps) + (coupling + one) * g
        while True:
            f = solve(right)
            split_isotropic(f, b, threshold, one, wraps, right)
            chambolle(f, theta, self.steps, dual, u)
            _project(f.ravel(), u.ravel(), c.ravel(), coupling, right.ravel())
            yield u


@compiled
def _project(f: Array, u: Array, c: Array, coupling: float, right: Array) -> None:
    """v = max(f + c, 0);  c += f − v;  right += v − c + (2α₁/ρ)u."""
    for k in range(f.size):
        v = max(f[k] + c[k], ZERO)
        c[k] += f[k] - v
        right[k] += v - c[k] + coupling * u[k]
