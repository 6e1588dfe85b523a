"""The uniform blur, equal to that of MATLAB's fspecial."""

import numpy as np

from restore.arrays import Array
from restore.operators.base import Convolution, Width


class Average(Convolution):
    """A size × size box."""

    name = "average"
    label = "{size}×{size} average blur"
    example = "average:9"

    size: Width

    def weights(self) -> Array:
        return np.ones((self.size, self.size))
