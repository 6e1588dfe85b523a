"""Decimation."""

import numpy as np

from restore.arrays import Array
from restore.operators.base import Operator, Width, check_multiple


class Down(Operator):
    """The middle pixel of each `scale` × `scale` block, which is entry scale // 2 of its rows and of its columns."""

    name = "down"
    label = "subsampled ×{scale}"
    example = "down:3"

    scale: Width

    def forward(self, image: Array) -> Array:
        check_multiple(image, self.scale)
        return image[self._kept, self._kept].copy()

    def adjoint(self, observed: Array) -> Array:
        image = np.zeros((len(observed) * self.scale, observed.shape[1] * self.scale, *observed.shape[2:]))
        image[self._kept, self._kept] = observed
        return image

    @property
    def _kept(self) -> slice:
        return slice(self.scale // 2, None, self.scale)
