"""The out-of-focus blur, equal to that of MATLAB's fspecial."""

import math

import numpy as np

from restore.arrays import Array
from restore.operators.base import Convolution, Length


class Disk(Convolution):
    """The exact area that each pixel shares with a centred disc."""

    name = "disk"
    label = "defocus of radius {radius:g}"
    example = "disk:3"

    radius: Length

    def weights(self) -> Array:
        radius = self.radius

        def primitive(x: Array) -> Array:
            return (x * np.sqrt(np.maximum(radius**2 - x**2, 0)) + radius**2 * np.arcsin(np.minimum(x / radius, 1))) / 2

        half = math.ceil(radius - 0.5)
        edges = np.arange(-half, half + 2) - 0.5
        a = np.minimum(np.abs(edges), radius)
        b = a[:, None]
        t = np.minimum(a, np.sqrt(np.maximum(radius**2 - b**2, 0)))
        # The signed area of the disc between the origin and each pixel corner.
        area = np.sign(edges) * np.sign(edges)[:, None] * (b * t + primitive(a) - primitive(t))
        weights = np.diff(np.diff(area, axis=0), axis=1)
        return np.where(weights < 1e-12 * weights.max(), 0, weights)
