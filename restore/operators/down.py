"""Decimation."""

from typing import Self

import numpy as np
from pydantic import NonNegativeInt, model_validator

from restore.arrays import Array
from restore.operators.base import Operator, Width, check_multiple


class Down(Operator):
    """Entry `offset` of the rows and columns of each `scale` × `scale` block: by default the middle, scale // 2."""

    name = "down"
    label = "subsampled ×{scale}"
    example = "down:3"

    scale: Width
    offset: NonNegativeInt | None = None

    @model_validator(mode="after")
    def _inside(self) -> Self:
        if (self.offset or 0) >= self.scale:
            raise ValueError("the offset counts from 0, and must be less than the scale")
        return self

    def forward(self, image: Array) -> Array:
        check_multiple(image, self.scale)
        return image[self._kept, self._kept].copy()

    def adjoint(self, observed: Array) -> Array:
        image = np.zeros((len(observed) * self.scale, observed.shape[1] * self.scale, *observed.shape[2:]))
        image[self._kept, self._kept] = observed
        return image

    @property
    def _kept(self) -> slice:
        return slice(self.scale // 2 if self.offset is None else self.offset, None, self.scale)
