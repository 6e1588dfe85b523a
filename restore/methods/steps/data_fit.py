"""The deblurring half of the alternating methods, with or without a mask."""

from collections.abc import Callable

import numpy as np

from restore.arrays import Array
from restore.methods.base import Problem
from restore.methods.steps.monitoring import misfit, total
from restore.penalties import total_variation


def coupled_model(problem: Problem, x: Array, y: Array | None, tau: float, mu: float, p: int = 2) -> float:
    """τ·TV(x) + (μ/2)‖x − y‖² + (1/p)‖P(Hy − g)‖ₚᵖ, where y is x unless given. TV's differences do not wrap."""
    y = x if y is None else y
    return tau * total_variation.value(x, wraps=False) + mu / 2 * total((x - y) ** 2) + misfit(problem, y, p) / p


def data_fit(problem: Problem, coupling: float, cg_tol: float) -> Callable[[Array], Array]:
    """The map from t to argmin ½‖P(Hy − g)‖² + (coupling/2)‖y − t‖², where P is the problem's mask.

    Without a mask the system is diagonal. With one, conjugate gradients solve it to a relative residual of `cg_tol`,
    preconditioned by mean(P)·HᵀH + coupling·I. They start from zero, as MATLAB's do: the last answer would often pass
    the test untouched, and so stall the outer iteration.
    """
    if problem.mask is None:
        return problem.linear_step(1, coupling, coupling)
    from scipy.sparse.linalg import LinearOperator, cg

    mask, shape = problem.cast(problem.mask), problem.mask.shape
    blur, blur_adjoint = problem.filter(problem.otf), problem.filter(np.conj(problem.otf), overwrite=True)
    data = blur_adjoint(mask * problem.observed)

    def operator(action: Callable[[Array], Array]) -> LinearOperator:
        return LinearOperator((mask.size,) * 2, lambda flat: action(flat.reshape(shape)).ravel(), dtype=mask.dtype)

    system = operator(lambda y: blur_adjoint(mask * blur(y)) + coupling * y)
    preconditioner = operator(problem.filter(1 / (problem.mask.mean() * np.abs(problem.otf) ** 2 + coupling)))

    def fit(target: Array) -> Array:
        solution, _ = cg(system, (data + coupling * target).ravel(), rtol=cg_tol, maxiter=200, M=preconditioner)
        return solution.reshape(shape)

    return fit
