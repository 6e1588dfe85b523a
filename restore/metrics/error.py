"""The distance between an image and its reference, in double precision."""

import numpy as np
from numpy.typing import ArrayLike

from restore.arrays import Array
from restore.metrics.strips import check_same_shape, strips


def mean_square(image: Array) -> float:
    return sum(float(np.square(image[rows], dtype=np.float64).sum()) for rows in strips(image.shape)) / image.size


def mean_squared_error(reference: Array, image: Array) -> float:
    """Over all channels at once."""
    check_same_shape(reference, image)
    errors = (image[rows] - reference[rows].astype(np.float64, copy=False) for rows in strips(reference.shape))
    return sum(float(np.square(error).sum()) for error in errors) / reference.size


def decibels(signal: float, errors: Array) -> Array:
    """10 log₁₀(signal / error), which is infinite where there is no error."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(errors == 0, np.inf, 10 * (np.log10(signal) - np.log10(errors)))


def minus(first: ArrayLike, second: ArrayLike) -> Array:
    """The difference of two scores. Two perfect results are infinite, and differ by nothing."""
    with np.errstate(invalid="ignore"):
        return np.where(np.equal(first, second), 0.0, np.subtract(first, second))
