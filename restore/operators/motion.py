"""The motion blur, equal to that of MATLAB's fspecial."""

import math

import numpy as np

from restore.arrays import Array
from restore.operators.base import Convolution, Length


class Motion(Convolution):
    """An anti-aliased segment, `angle` degrees counter-clockwise from the horizontal."""

    name = "motion"
    label = "motion of {length:g} pixels at {angle:g}°"
    example = "motion:20,60"

    length: Length
    angle: float

    def weights(self) -> Array:
        length, angle = self.length, self.angle
        half = (max(length, 1) - 1) / 2
        c, s = math.cos(math.radians(angle % 180)), math.sin(math.radians(angle % 180))
        columns, rows = (math.floor(half * abs(t) + 1 - max(length, 1) * math.ulp(1)) for t in (c, s))
        x, y = np.arange(-columns, columns + 1), np.arange(rows, -rows - 1, -1)[:, None]
        along, across = x * c + y * s, y * c - x * s
        distance = np.where(x**2 + y**2 < half**2, np.abs(across), np.hypot(across, half - np.abs(along)))
        return np.where(x * y * c < 0, 0, np.maximum(1 - distance, 0))
