"""The penalty behind firm thresholding: like |x| near 0, and flat beyond μ."""

import math

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import ZERO, inlined


def value(x: Array, mu: float) -> Array:
    """|x| − x²/2μ up to μ, then μ/2."""
    size = np.minimum(np.abs(x), mu)
    return size - size**2 / (2 * mu)


@inlined
def firm(x: float, threshold: float, slope: float) -> float:
    """The proximal map of threshold·value(x, μ), with slope = μ/(μ − threshold). Slope 1 is soft thresholding."""
    return math.copysign(min(abs(x), slope * max(abs(x) - threshold, ZERO)), x)
