"""The Gaussian blur, equal to that of MATLAB's fspecial."""

import numpy as np
from pydantic import PositiveFloat

from restore.arrays import Array
from restore.operators.base import Convolution, Width


class Gaussian(Convolution):
    """A size × size Gaussian, sampled symmetrically about its middle."""

    name = "gaussian"
    label = "{size}×{size} Gaussian blur of width {sigma:g}"
    example = "gaussian:9,5"

    size: Width
    sigma: PositiveFloat

    def weights(self) -> Array:
        x = np.arange(self.size) - (self.size - 1) / 2
        squared = x[:, None] ** 2 + x**2
        weights = np.exp(-(squared - squared.min()) / (2 * self.sigma**2))
        return np.where(weights < np.finfo(float).eps, 0, weights)
