"""First- plus second-order total variation."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PositiveFloat

from restore.arrays import Array
from restore.compiled.decorators import compiled
from restore.methods.base import Method, Problem, tv_weight
from restore.methods.steps.gradient_split import field
from restore.operators.differences import gradient_adjoint_row, gradient_row
from restore.penalties.absolute import shrink_factor


class HybridTv(Method):
    """First- plus second-order TV, by splitting twice.

    Minimises λ‖∇u‖ + (1 − λ)‖∇²u‖ + (μ/2)‖Au − f‖² (λ is `lam`) through ω = ∇u, v = ω and p = ∇ω, with penalties ρ₁,
    ρ₂, ρ₃ and multiplier step γ. `shrink="rows"` shrinks each row of p by itself, as Algorithm 1 does; "joint" takes
    the norm of all four entries, as the model does. Defaults suit 0..255. Yang, "An ADMM algorithm for hybrid
    variational deblurring model".
    """

    name = "hybrid-tv"
    boundaries = ("periodic",)

    mu: PositiveFloat = 1e3
    lam: Annotated[float, Field(ge=0, le=1)] = 0.5
    rho1: PositiveFloat = 0.01
    rho2: PositiveFloat = 0.01
    rho3: PositiveFloat = 0.01
    gamma: PositiveFloat = 1.618
    shrink: Literal["rows", "joint"] = "rows"

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"mu": 1.3 / tv_weight(sigma), "lam": 0.7, "rho1": 10.0, "rho2": 10.0, "rho3": 10.0, "tol": 2e-4}

    def iterate(self, problem: Problem) -> Iterator[Array]:
        solve_u = problem.linear_step(self.mu, self.rho1 * problem.laplacian, self.rho1)
        solve_omega = problem.linear_step(0, self.rho1 + self.rho2 + self.rho3 * problem.laplacian)
        rho1, rho2, rho3, gamma = problem.numbers(self.rho1, self.rho2, self.rho3, self.gamma)
        first, second = problem.numbers(self.lam / self.rho2, (1 - self.lam) / self.rho3)
        b, c, d = field(problem), field(problem), field(problem, 4)
        right_u, right_omega = problem.zeros(), problem.zeros(2)
        while True:
            u = solve_u(right_u)  # (9)
            yield u
            _add_gradient(u, b, rho1, right_omega)
            omega = solve_omega(right_omega[0]), solve_omega(right_omega[1])  # (12), (16)
            _split_second(omega, d, second, gamma, rho3, self.shrink == "joint", right_omega)  # (14), (17)
            _split_first(u, omega, b, c, first, gamma, rho2, right_u, right_omega)  # (18), (5)


@compiled
def _add_gradient(u: Array, b: Array, rho1: float, right: Array) -> None:
    """right += ρ₁(∇u + b)."""
    g = np.empty_like(b[0])
    for i in range(len(u)):
        gradient_row(u, i, True, g)
        for k in range(2):
            for j in range(u.shape[1]):
                right[k, i, j] += rho1 * (g[k, j] + b[i, k, j])


@compiled
def _split_second(
    omega: tuple[Array, Array], d: Array, threshold: float, gamma: float, rho3: float, joint: bool, right: Array
) -> None:
    """p = shrink(∇ω + d);  d += γ(∇ω − p);  right = ρ₃∇ᵀ(p − d)."""
    rows, columns = omega[0].shape
    g, squares = np.empty((2, 2, columns), d.dtype), np.empty((2, columns), d.dtype)
    other = d.dtype.type(joint)
    for i in range(rows):
        for k in range(2):
            gradient_row(omega[k], i, True, g[k])
            for j in range(columns):
                v0, v1 = g[k, 0, j] + d[i, 2 * k, j], g[k, 1, j] + d[i, 2 * k + 1, j]
                squares[k, j] = v0 * v0 + v1 * v1
        for k in range(2):
            z, d0, d1, own, rest = g[k], d[i, 2 * k], d[i, 2 * k + 1], squares[k], squares[1 - k]
            for j in range(columns):
                factor = shrink_factor(own[j] + other * rest[j], threshold)
                p0, p1 = factor * (z[0, j] + d0[j]), factor * (z[1, j] + d1[j])
                new0, new1 = d0[j] + gamma * (z[0, j] - p0), d1[j] + gamma * (z[1, j] - p1)
                d0[j], d1[j], z[0, j], z[1, j] = new0, new1, rho3 * (p0 - new0), rho3 * (p1 - new1)
            gradient_adjoint_row(z, i, True, right[k])


@compiled
def _split_first(
    u: Array,
    omega: tuple[Array, Array],
    b: Array,
    c: Array,
    threshold: float,
    gamma: float,
    rho2: float,
    right_u: Array,
    right_omega: Array,
) -> None:
    """v = shrink(ω + c);  c += γ(ω − v);  right_ω += ρ₂(v − c);  b += γ(∇u − ω);  right_u = ∇ᵀ(ω − b)."""
    g, factor = np.empty_like(b[0]), np.empty_like(u[0])
    for i in range(len(u)):
        gradient_row(u, i, True, g)
        for j in range(len(factor)):
            v0, v1 = omega[0][i, j] + c[i, 0, j], omega[1][i, j] + c[i, 1, j]
            factor[j] = shrink_factor(v0 * v0 + v1 * v1, threshold)
        for k in range(2):
            w = omega[k][i]
            for j in range(len(w)):
                v = factor[j] * (w[j] + c[i, k, j])
                c[i, k, j] += gamma * (w[j] - v)
                right_omega[k, i, j] += rho2 * (v - c[i, k, j])
            for j in range(len(w)):
                b[i, k, j] += gamma * (g[k, j] - w[j])
                g[k, j] = w[j] - b[i, k, j]
        gradient_adjoint_row(g, i, True, right_u)
