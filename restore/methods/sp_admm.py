"""SP-ADMM on smoothed total variation plus Tikhonov."""

import math
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from restore.arrays import Array
from restore.compiled.decorators import ONE, compiled
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.gradient_split import field
from restore.operators.differences import gradient_adjoint_row, gradient_row
from restore.penalties.absolute import shrink_factor
from restore.penalties.smoothed import radius


class SpAdmm(Method):
    """BM3D denoising, then semi-proximal ADMM on smoothed TV plus Tikhonov (SP-ADMM).

    Minimises (μ/2)‖Au − f‖² + Σφ(μ₁, ‖∇u‖) + ½‖∇u‖² through k = ∇u, with penalty β, multiplier step η and proximal
    weights ρ₁, ρ₂, from zero. f is the observation after BM3D at noise level `sigma`; 0 skips that step. The paper
    denoises each channel alone; `cbm3d` does better. `phi` picks φ₁ … φ₄, or 0 for ‖∇u‖ itself by exact shrinkage.
    `tol` bounds the RMS change. Defaults suit [0, 1]. Wu, Chen, Jin and Chen, "Applying smoothing technique and
    semi-proximal ADMM for image deblurring" (2022), Algorithm 1.
    """

    name = "sp-admm"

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

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve = problem.linear_step(self.mu, self.beta * problem.laplacian + self.rho1)
        numbers = problem.numbers(self.mu1, self.beta, self.eta, self.rho1, self.rho2)
        k, multiplier, right = field(problem), field(problem), problem.zeros()
        while True:
            u = solve(right)  # (11)
            yield u
            _update(u, k, multiplier, self.phi, numbers, problem.basis.wraps, right)


@compiled
def _update(u: Array, k: Array, lam: Array, phi: int, numbers: tuple[float, ...], wraps: bool, out: Array) -> None:
    """k by (15) to (22), which lag the length of k;  λ += ηβ(∇u − k);  out = ∇ᵀ(βk − λ) + ρ₁u."""
    mu1, beta, eta, rho1, rho2 = numbers
    curvature = ONE + beta + rho2
    g, factor = np.empty_like(k[0]), np.empty_like(u[0])
    for i in range(len(u)):
        gradient_row(u, i, wraps, g)
        if phi:
            for j in range(len(factor)):
                lagged = radius(k[i, 0, j] * k[i, 0, j] + k[i, 1, j] * k[i, 1, j], phi, mu1)
                factor[j] = lagged / (ONE + curvature * lagged)
        else:
            for j in range(len(factor)):
                r0 = rho2 * k[i, 0, j] + beta * g[0, j] + lam[i, 0, j]
                r1 = rho2 * k[i, 1, j] + beta * g[1, j] + lam[i, 1, j]
                factor[j] = shrink_factor(r0 * r0 + r1 * r1, ONE) / curvature
        for axis in range(2):
            for j in range(len(factor)):
                new = factor[j] * (rho2 * k[i, axis, j] + beta * g[axis, j] + lam[i, axis, j])
                dual = lam[i, axis, j] + eta * beta * (g[axis, j] - new)
                k[i, axis, j], lam[i, axis, j], g[axis, j] = new, dual, beta * new - dual
        gradient_adjoint_row(g, i, wraps, out)
        for j in range(len(factor)):
            out[i, j] += rho1 * u[i, j]
