"""The absolute value of a number, and the length of a vector: the penalties of ℓ¹ and of total variation."""

import numpy as np

from restore.arrays import Array

_TINY = 1e-37  # makes 0/0 zero, in either precision


def value(x: Array) -> Array:
    """|x|."""
    return np.abs(x)


def norm(v: Array) -> Array:
    """The length of each pixel's vector, whose entries lie along all axes but the last two."""
    squares = v * v
    while squares.ndim > 2:
        squares = np.sum(squares, axis=0)
    return np.sqrt(squares)


def soft(x: Array, threshold: Array | float) -> Array:
    """The proximal map of threshold·|x|."""
    return x - np.clip(x, -threshold, threshold)


def shrink(v: Array, threshold: float) -> Array:
    """The proximal map of threshold·‖v‖."""
    length = norm(v)
    return np.maximum(length - threshold, 0) / np.maximum(length, _TINY) * v
