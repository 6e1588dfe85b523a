"""The truncated quadratic, which stops growing at an edge."""

import numpy as np

from restore.arrays import Array


def value(length: Array, tau: float) -> Array:
    """min(‖v‖, τ)²."""
    return np.minimum(np.abs(length), tau) ** 2


def prox(v: Array, tau: float, beta: float) -> Array:
    """The proximal map of value(‖v‖, τ)/β, for vectors whose entries lie along the first axis."""
    return np.where(np.sum(v**2, axis=0) * beta <= tau**2 * (beta + 2), beta / (beta + 2) * v, v)


def prox_of_each(v: Array, tau: float, beta: float) -> Array:
    """The proximal map of value(v, τ)/β, for each entry on its own."""
    return np.where(beta * v**2 <= (beta + 2) * tau**2, beta / (beta + 2) * v, v)
