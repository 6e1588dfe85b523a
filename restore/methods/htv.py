"""HTV."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import PositiveFloat

from restore.arrays import Array
from restore.compiled.decorators import TWO, compiled
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.gradient_split import field, split_isotropic
from restore.operators.differences import gradient, gradient_adjoint, hessian_adjoint_row, hessian_row
from restore.penalties.absolute import shrink_factor


class Htv(Method):
    """Second-order TV deblurring alternated with first-order TV denoising (HTV).

    Minimises ‖Hf − g‖² + α₁‖f − u‖² + α₂‖∇²f‖ + α₃‖∇u‖, and returns u. An iteration is one ADMM sweep of each step,
    through ω = ∇²f and v = ∇u, with penalties β₁, β₂ and multiplier step η. Defaults suit 0..255. Zhu, Li and Hao,
    "Hybrid variational model based on alternating direction method for image restoration" (2019).
    """

    name = "htv"
    boundaries = ("periodic",)

    alpha1: PositiveFloat = 1e-4
    alpha2: PositiveFloat = 1.3e-2
    alpha3: PositiveFloat = 1e-4
    beta1: PositiveFloat = 1e-3
    beta2: PositiveFloat = 1e-3
    eta: PositiveFloat = 1.0

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        weight = tv_weight(sigma)
        return {"alpha1": 20 * weight, "alpha2": 0.6 * weight, "alpha3": weight} | dict.fromkeys(
            ("beta1", "beta2"), 20 * weight
        )

    def iterate(self, problem: Problem) -> Iterator[Array]:
        coupling = 2 * self.alpha1
        solve_f = problem.linear_step(2, self.beta1 * problem.laplacian**2 + coupling, self.beta1)
        solve_u = problem.linear_step(0, self.beta2 * problem.laplacian + coupling, self.beta2)
        second, first, eta = problem.numbers(self.alpha2 / self.beta1, self.alpha3 / self.beta2, self.eta)
        u, b1, b2, right_f = problem.observed, field(problem, 3), field(problem), problem.zeros()
        _split_hessian(u, field(problem, 3), 0 * second, eta, right_f)  # ω⁰ = ∇²g
        right_u = gradient_adjoint(gradient(u, True), True)  # v⁰ = ∇g
        while True:
            right_f += coupling / self.beta1 * u
            f = solve_f(right_f)  # (2.9)
            _split_hessian(f, b1, second, eta, right_f)  # (2.10), (2.11)
            right_u += coupling / self.beta2 * f
            u = solve_u(right_u)  # (2.17)
            split_isotropic(u, b2, first, eta, True, right_u)  # (2.19), (2.20)
            yield u


@compiled
def _split_hessian(f: Array, b: Array, threshold: float, eta: float, out: Array) -> None:
    """With b = −λ₁/β₁:  ω = shrink(∇²f + b);  b += η(∇²f − ω);  out = ∇²ᵀ(ω − b)."""
    h, factor = np.empty_like(b[0]), np.empty_like(f[0])
    out[:] = 0
    for i in range(len(f)):
        hessian_row(f, i, h)
        for j in range(len(factor)):
            v0, v1, v2 = h[0, j] + b[i, 0, j], h[1, j] + b[i, 1, j], h[2, j] + b[i, 2, j]
            factor[j] = shrink_factor(v0 * v0 + TWO * v1 * v1 + v2 * v2, threshold)
        for k in range(3):
            for j in range(len(factor)):
                omega = factor[j] * (h[k, j] + b[i, k, j])
                b[i, k, j] += eta * (h[k, j] - omega)
                h[k, j] = omega - b[i, k, j]
        hessian_adjoint_row(h, i, out)
