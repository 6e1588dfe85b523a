"""TRL2."""

from collections.abc import Iterator
from typing import Any

from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from restore.arrays import Array
from restore.compiled.fusion import fused
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.monitoring import misfit, residuals, total
from restore.operators.differences import D, Dt
from restore.penalties import truncated
from restore.penalties.absolute import norm


class Trl2(Method):
    """A truncated quadratic penalty on the gradient, by ADMM (TRL2).

    Seeks a minimum of Σ min(‖Du‖, τ)² + (α/2)‖Hu − g‖², which is not convex, through d = Du with penalty β. Defaults
    suit [0, 1]. Wu, Liu and Wen, "A general truncated regularization framework for contrast-preserving variational
    signal and image restoration" (2018). With `anisotropic`, each difference is truncated on its own.
    """

    name = "trl2"
    _leaves_iterates = True

    alpha: PositiveFloat = 100.0
    beta: PositiveFloat = 100.0
    tau: PositiveFloat = 0.05
    anisotropic: bool = False
    tol: NonNegativeFloat = 5e-5
    max_iter: PositiveInt = 300

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"alpha": 0.1 / tv_weight(sigma), "tau": max(0.06, 4 * sigma)}

    def objective(self, problem: Problem, u: Array) -> float:
        Du = D(u, problem.basis.wraps)
        return total(truncated.value(Du if self.anisotropic else norm(Du), self.tau)) + self.alpha / 2 * misfit(
            problem, u
        )

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve = problem.linear_step(self.alpha, self.beta * problem.laplacian, self.beta, overwrite=True)
        u, wraps = problem.guess, problem.basis.wraps
        b, d = problem.zeros(2), problem.zeros(2)
        d[:] = D(u, wraps)  # so that the first multiplier is 0
        admm = residuals(lambda: [b], lambda: [self.beta * D(u, wraps)])  # d comes first, and u pulls it
        while True:
            right = _update(u, b, d, self.tau, self.beta, wraps, self.anisotropic)
            problem.record(**admm)
            u = solve(right)
            yield u


@fused
def _update(u: Array, b: Array, d: Array, tau: float, beta: float, wraps: bool, anisotropic: bool) -> Array:
    """The scaled multiplier b, then d, then their part of the u-step's right-hand side."""
    Du = D(u, wraps)
    b += Du - d
    d[:] = (truncated.prox_of_each if anisotropic else truncated.prox)(Du + b, tau, beta)
    return Dt(d - b, wraps)
