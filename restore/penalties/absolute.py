"""The absolute value of a number, and the length of a vector: the penalties of ℓ¹ and of total variation."""

import math

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import ONE, ZERO, inlined


def value(x: Array) -> Array:
    """|x|."""
    return np.abs(x)


@inlined
def soft(x: float, threshold: float) -> float:
    """The proximal map of threshold·|x|."""
    return x - min(max(x, -threshold), threshold)


@inlined
def shrink_factor(squared_length: float, threshold: float) -> float:
    """The proximal map of threshold·‖v‖ multiplies v by this."""
    length = math.sqrt(squared_length)
    return ONE - threshold / length if length > threshold else ZERO


@inlined
def shrink_factors(g: Array, b: Array, threshold: float, out: Array) -> None:
    """`shrink_factor` along a row of 2-vectors g + b, each given as (2, columns)."""
    for j in range(len(out)):
        v0, v1 = g[0, j] + b[0, j], g[1, j] + b[1, j]
        out[j] = shrink_factor(v0 * v0 + v1 * v1, threshold)
