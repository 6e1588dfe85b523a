"""ADM3."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from restore.arrays import Array
from restore.compiled.decorators import ONE, compiled
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.gradient_split import field
from restore.operators.differences import gradient_adjoint_row, gradient_row
from restore.penalties.absolute import shrink_factors, soft


class Adm3(Method):
    """Three-block ADMM for TV with impulse plus Gaussian noise, every step in closed form (ADM3).

    Minimises τ·TV(x) + (μ/2)‖x − y‖² + (1/p)‖P(Hy − x⁰)‖ₚᵖ through u = ∇x, v = x − y and w = Hy − x⁰, with penalties
    β₁, β₂, β₃, from zero. Defaults suit [0, 1]. Wu, "Variable splitting based method for image restoration with
    impulse plus Gaussian noise" (2016), Algorithm 2 with the weights of (50).
    """

    name = "adm3"
    takes_mask = True

    tau: PositiveFloat = 1e-4
    mu: PositiveFloat = 1.0
    p: Literal[1, 2] = 2
    beta1: PositiveFloat = 1e-3
    beta2: PositiveFloat = 1e-3
    beta3: PositiveFloat = 0.1
    tol: NonNegativeFloat = 5e-4

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        tau = tv_weight(sigma)
        return {"tau": tau, "mu": max(1.0, 200 * tau), "beta1": 10 * tau, "beta2": 10 * tau, "tol": 2e-4}

    def iterate(self, problem: Problem) -> Iterator[Array]:
        blocks = Blocks(self, problem, step=1.0)
        y = problem.zeros()
        while True:
            x = blocks.solve_x(y)
            yield x
            y = blocks.solve_y_and_z(x)


class Blocks:
    """The three subproblems, with scaled multipliers b = −λ/β. z and b move `step` of the way to their new values."""

    def __init__(self, method: Adm3, problem: Problem, step: float) -> None:
        beta1, beta2, beta3 = method.beta1, method.beta2, method.beta3
        self.problem, self.p = problem, method.p
        self.mask = problem.cast(np.ones(problem.observed.shape) if problem.mask is None else problem.mask)
        self.invert_x = problem.linear_step(0, beta1 * problem.laplacian + beta2, beta2)
        system_y = beta2 + beta3 * np.abs(problem.otf) ** 2
        self.gains = problem.cast(beta2 / system_y), problem.cast(beta3 * np.conj(problem.otf) / system_y)
        self.otf = problem.cast(problem.otf)
        self.step, self.balance, self.threshold, self.share, self.beta3 = problem.numbers(
            step, beta1 / beta2, method.tau / beta1, beta2 / (method.mu + beta2), beta3
        )
        self.u, self.b1 = field(problem), field(problem)
        self.v, self.b2, self.w, self.b3, self.v_change, self.w_change, self.right = problem.zeros(7)

    def solve_x(self, y: Array) -> Array:
        """(41): (β₁∇ᵀ∇ + β₂) x = β₁∇ᵀ(u − b₁) + β₂(y + v − b₂)."""
        return self.invert_x(_combine(self.right, y, self.v, self.b2))

    def spectrum_y(self, plain: Array, blurred: Array) -> Array:
        """The spectrum of (β₂ + β₃HᵀH)⁻¹(β₂·plain + β₃Hᵀ·blurred)."""
        spectrum, other = self.problem.basis.forward(plain), self.problem.basis.forward(blurred)
        spectrum *= self.gains[0]
        other *= self.gains[1]
        spectrum += other
        return spectrum

    def solve_y_and_z(self, x: Array) -> Array:
        """(43) for y, which is returned; then (45) to (49) for u, v and w, and the multipliers."""
        basis, observed = self.problem.basis, self.problem.observed
        spectrum = self.spectrum_y(x - self.v + self.b2, self.w + observed - self.b3)
        blurred = basis.inverse(self.otf * spectrum)
        y = basis.inverse(spectrum)
        blurred -= observed
        _update_u(x, self.u, self.b1, self.threshold, self.step, self.balance, basis.wraps, self.right)
        _update_v(x, y, self.v, self.b2, self.share, self.step, self.v_change)
        _update_w(blurred, self.mask, self.w, self.b3, self.beta3, self.p, self.step, self.w_change)
        return y


@compiled
def _combine(right: Array, y: Array, v: Array, b2: Array) -> Array:
    for i in range(len(y)):
        for j in range(y.shape[1]):
            right[i, j] += y[i, j] + v[i, j] - b2[i, j]
    return right


@compiled
def _update_u(
    x: Array, u: Array, b: Array, threshold: float, step: float, balance: float, wraps: bool, out: Array
) -> None:
    """u = shrink(∇x + b₁, τ/β₁);  b₁ += ∇x − u;  out = (β₁/β₂)∇ᵀ(u − b₁)."""
    g, factor = np.empty_like(b[0]), np.empty_like(x[0])
    for i in range(len(x)):
        gradient_row(x, i, wraps, g)
        shrink_factors(g, b[i], threshold, factor)
        for k in range(2):
            for j in range(len(factor)):
                new = factor[j] * (g[k, j] + b[i, k, j])
                u[i, k, j] += step * (new - u[i, k, j])
                b[i, k, j] += step * (g[k, j] - new)
                g[k, j] = balance * (u[i, k, j] - b[i, k, j])
        gradient_adjoint_row(g, i, wraps, out)


@compiled
def _update_v(x: Array, y: Array, v: Array, b: Array, share: float, step: float, change: Array) -> None:
    """v = β₂(x − y + b₂)/(μ + β₂);  b₂ += x − y − v."""
    for i in range(len(x)):
        for j in range(x.shape[1]):
            gap = x[i, j] - y[i, j]
            new = share * (gap + b[i, j])
            change[i, j] = new - v[i, j]
            v[i, j] += step * change[i, j]
            b[i, j] += step * (gap - new)


@compiled
def _update_w(
    residual: Array, mask: Array, w: Array, b: Array, beta3: float, p: int, step: float, change: Array
) -> None:
    """w = Hy − x⁰ + b₃, shrunk where the mask is 1;  b₃ += Hy − x⁰ − w."""
    for i in range(len(w)):
        for j in range(w.shape[1]):
            free, weight = residual[i, j] + b[i, j], mask[i, j] / beta3
            new = free / (ONE + weight) if p == 2 else soft(free, weight)
            change[i, j] = new - w[i, j]
            w[i, j] += step * change[i, j]
            b[i, j] += step * (residual[i, j] - new)
