"""The truncated quadratic, which stops growing at an edge."""

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import ONE, TWO, inlined


def value(length: Array, tau: float) -> Array:
    """min(‖v‖, τ)²."""
    return np.minimum(np.abs(length), tau) ** 2


@inlined
def truncated_factor(squared_length: float, tau: float, beta: float) -> float:
    """The proximal map of value(‖v‖, τ)/β multiplies v by this."""
    return beta / (beta + TWO) if squared_length * beta <= tau * tau * (beta + TWO) else ONE
