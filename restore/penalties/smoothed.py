"""Four smooth approximations φ₁ … φ₄ of |t|, each within a few μ₁ of it."""

import numpy as np

from restore.arrays import Array


def value(t: Array, phi: int, mu1: float) -> Array:
    """φ(μ₁, t), for `phi` from 1 to 4."""
    size = np.abs(t)
    return {
        1: np.where(size < mu1 / 2, t**2 / mu1 + mu1 / 4, size),
        2: np.hypot(2 * mu1, t),
        3: np.where(size <= mu1, t**2 / (2 * mu1), size - mu1 / 2),
        4: np.where(size <= mu1, -(t**4) / (8 * mu1**3) + 3 * t**2 / (4 * mu1) + 3 * mu1 / 8, size),
    }[phi]


def radius(t: Array, phi: int, mu1: float) -> Array:
    """t/φ′(t), for t ≥ 0. The proximal map of φ(‖k‖)/c at r/c solves k = r·radius/(1 + c·radius)."""
    if phi == 1:
        return np.maximum(t, mu1 / 2)
    if phi == 2:
        return np.sqrt(t**2 + 4 * mu1**2)
    if phi == 3:
        return np.maximum(t, mu1)
    return np.maximum(t, 2 * mu1 / (3 - np.minimum(t / mu1, 1) ** 2))
