"""No blur at all."""

import numpy as np

from restore.arrays import Array
from restore.operators.base import Convolution


class NoBlur(Convolution):
    """The identity."""

    name = "none"
    label = "no blur"
    example = "none"

    def weights(self) -> Array:
        return np.ones((1, 1))
