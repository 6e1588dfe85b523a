"""Four smooth approximations φ₁ … φ₄ of |t|, each within a few μ₁ of it."""

import math

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import ONE, TWO, inlined


def value(t: Array, phi: int, mu1: float) -> Array:
    """φ(μ₁, t), for `phi` from 1 to 4."""
    size = np.abs(t)
    return {
        1: np.where(size < mu1 / 2, t**2 / mu1 + mu1 / 4, size),
        2: np.hypot(2 * mu1, t),
        3: np.where(size <= mu1, t**2 / (2 * mu1), size - mu1 / 2),
        4: np.where(size <= mu1, -(t**4) / (8 * mu1**3) + 3 * t**2 / (4 * mu1) + 3 * mu1 / 8, size),
    }[phi]


@inlined
def radius(squared: float, phi: int, mu1: float) -> float:
    """t/φ′(t) at t = √squared. The proximal map of φ(‖k‖)/c at r/c solves k = r·radius/(1 + c·radius)."""
    if phi == 1:
        return max(math.sqrt(squared), mu1 / TWO)
    if phi == 2:
        return math.sqrt(squared + (TWO * mu1) * (TWO * mu1))
    if phi == 3:
        return max(math.sqrt(squared), mu1)
    t = math.sqrt(squared)
    ratio = min(t / mu1, ONE)
    return max(t, TWO * mu1 / (ONE + TWO - ratio * ratio))
