"""The penalty behind firm thresholding: like |x| near 0, and flat beyond μ."""

import numpy as np

from restore.arrays import Array


def value(x: Array, mu: float) -> Array:
    """|x| − x²/2μ up to μ, then μ/2."""
    size = np.minimum(np.abs(x), mu)
    return size - size**2 / (2 * mu)


def firm(x: Array, threshold: float, mu: float) -> Array:
    """The proximal map of threshold·value(x, μ). An infinite μ gives soft thresholding."""
    slope = 1 / (1 - threshold / mu)
    return np.copysign(np.minimum(np.abs(x), slope * np.maximum(np.abs(x) - threshold, 0)), x)
