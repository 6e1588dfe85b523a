"""ADM2."""

from collections.abc import Iterator
from typing import Any

from pydantic import PositiveFloat, PositiveInt

from restore.arrays import Array
from restore.compiled.decorators import compiled
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.data_fit import data_fit
from restore.methods.steps.gradient_split import field
from restore.penalties.total_variation import chambolle


class Adm2(Method):
    """Two-block ADMM for TV with impulse plus Gaussian noise (ADM2).

    Minimises τ·TV(x) + (μ/2)‖x − y‖² + ½‖P(Hy − x⁰)‖² through v = x − y, with penalty β (20τ unless given), from
    zero. The x-step takes `steps` of Chambolle's projection, from the last dual field if `warm`, which gives the true
    minimiser. Defaults suit [0, 1]. Wu, "Variable splitting based method for image restoration with impulse plus
    Gaussian noise" (2016), Algorithm 1.
    """

    name = "adm2"
    takes_mask = True

    tau: PositiveFloat = 1e-4
    mu: PositiveFloat = 1.0
    beta: PositiveFloat | None = None
    steps: PositiveInt = 10
    warm: bool = True
    cg_tol: PositiveFloat = 1e-4

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"tau": tv_weight(sigma), "mu": max(1.0, 200 * tv_weight(sigma))}

    def iterate(self, problem: Problem) -> Iterator[Array]:
        beta = self.beta or 20 * self.tau
        deblur = data_fit(problem, self.mu * beta / (self.mu + beta), self.cg_tol)
        theta, share = problem.numbers(self.tau / beta, beta / (self.mu + beta))
        x, b, noisy = problem.zeros(3)  # b = −λ/β, and noisy = y + v − b
        dual = field(problem)
        while True:
            chambolle(noisy, theta, self.steps, dual, x)  # (27)
            if not self.warm:
                dual.fill(0)
            yield x
            b += x
            y = deblur(b)  # (30)
            _update(y.ravel(), b.ravel(), share, noisy.ravel())


@compiled
def _update(y: Array, b: Array, share: float, noisy: Array) -> None:
    """On entry b holds x + b.  v = β(x + b − y)/(μ + β), from (29);  b += x − y − v;  noisy = y + v − b."""
    for k in range(y.size):
        v = share * (b[k] - y[k])
        b[k] -= y[k] + v
        noisy[k] = y[k] + v - b[k]
