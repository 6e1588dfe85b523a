"""SP-ADMM on smoothed total variation plus Tikhonov."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, Literal

from pydantic import NonNegativeFloat, PositiveFloat

from restore.arrays import Array
from restore.compiled.fusion import fused
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.monitoring import misfit, residuals, total
from restore.operators.differences import D, Dt
from restore.penalties import smoothed
from restore.penalties.absolute import norm, shrink


class SpAdmm(Method):
    """BM3D denoising, then semi-proximal ADMM on smoothed TV plus Tikhonov (SP-ADMM).

    Minimises (μ/2)‖Au − f‖² + Σφ(μ₁, ‖∇u‖) + ½‖∇u‖² through k = ∇u, with penalty β, multiplier step η and proximal
    weights ρ₁, ρ₂, from zero. f is the observation after BM3D at noise level `sigma`; 0 skips that step. The paper
    denoises each channel alone; `cbm3d` does better. `phi` picks φ₁ … φ₄, or 0 for ‖∇u‖ itself by exact shrinkage.
    `tol` bounds the RMS change, or with `step4` the two ratios of Step 4, in each channel alone. Defaults suit [0, 1].
    Wu, Chen, Jin and Chen, "Applying smoothing technique and semi-proximal ADMM for image deblurring" (2022),
    Algorithm 1.
    """

    name = "sp-admm"
    _leaves_iterates = True

    mu: PositiveFloat = 3000.0
    beta: PositiveFloat = 0.5
    phi: Literal[0, 1, 2, 3, 4] = 3
    sigma: NonNegativeFloat = 0.0
    cbm3d: bool = False
    mu1: PositiveFloat = 1e-10
    eta: PositiveFloat = 1.1
    rho1: NonNegativeFloat = 1e-3
    rho2: NonNegativeFloat = 1e-3
    tol: NonNegativeFloat = 5e-5
    step4: bool = False

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"mu": 4 / tv_weight(sigma), "sigma": sigma, "cbm3d": True}

    def prepare(self, observed: Array) -> Array:
        if not self.sigma:
            return observed
        from restore.bm3d.denoising import denoise, denoise_channels

        return (denoise if self.cbm3d else denoise_channels)(observed, self.sigma)

    def change(self, step: float, norm: float, samples: int) -> float:
        return step / math.sqrt(samples)

    def stops(self, change: float) -> bool:
        return change < self.tol and not self.step4

    def objective(self, problem: Problem, u: Array) -> float:
        size = norm(D(u.astype(float), problem.basis.wraps))
        smooth = smoothed.value(size, self.phi, self.mu1) if self.phi else size
        return self.mu / 2 * misfit(problem, u) + total(smooth) + total(size**2) / 2

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve = problem.linear_step(self.mu, self.beta * problem.laplacian + self.rho1, overwrite=True)
        parameters = self.phi, self.mu1, self.beta, self.eta, self.rho1, self.rho2, problem.basis.wraps
        k, lam, right = problem.zeros(2), problem.zeros(2), problem.zeros()
        f, wraps = problem.guess, problem.basis.wraps
        admm = residuals(lambda: [lam / (self.eta * self.beta)], lambda: [self.beta * Dt(k, wraps)])
        while True:
            problem.record(**admm)
            u = solve(right)  # (11)
            problem.record(k_error=partial(self._k_error, u, k, lam, parameters))
            yield u
            right = _update(u, k, lam, *parameters)
            if (
                self.step4
                and problem.progress.moved <= self.tol**2 * total(f**2)
                and total((k - D(u, wraps)) ** 2) <= self.tol**2 * total(D(f, wraps) ** 2)
            ):
                return

    def _k_error(self, u: Array, k: Array, lam: Array, parameters: tuple[Any, ...]) -> float:
        """By how much the next k will miss its optimality condition (14), relative to that equation's right side."""
        r, c = self.rho2 * k + self.beta * D(u, parameters[-1]) + lam, 1 + self.beta + self.rho2
        _update(u, k := k.copy(), lam.copy(), *parameters)
        error = k / smoothed.radius(norm(k), self.phi, self.mu1) + c * k - r if self.phi else c * k - shrink(r, 1)
        return math.sqrt(total(error**2) / (total(r**2) or 1))


@fused
def _update(
    u: Array, k: Array, lam: Array, phi: int, mu1: float, beta: float, eta: float, rho1: float, rho2: float, wraps: bool
) -> Array:
    Du = D(u, wraps)
    r, c = rho2 * k + beta * Du + lam, 1 + beta + rho2
    if phi:
        P = smoothed.radius(norm(k), phi, mu1)  # at the last k, as the paper approximates (14)
        k[:] = P / (1 + c * P) * r  # (15), (16) and (18) to (22)
    else:
        k[:] = shrink(r, 1) / c
    lam += eta * beta * (Du - k)  # (10)
    return Dt(beta * k - lam, wraps) + rho1 * u  # for the numerator of (11)
