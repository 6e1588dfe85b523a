"""Crosstalk between the colour channels."""

from typing import Self

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError
from restore.operators.base import Operator, check_colour


class Mix(Operator):
    """Each of three channels becomes a weighted sum of all three.

    Nine `weights` are the matrix, row by row. One is each channel's own share, and the two others split the rest.
    """

    name = "mix"
    label = "mixed colours"
    example = "mix:0.7"

    weights: tuple[float, ...]

    @classmethod
    def from_text(cls, text: str) -> Self:
        if len(weights := text.split(",")) not in (1, 9):
            raise RestoreError("give one weight or nine")
        return cls.checked({"weights": weights})

    def forward(self, image: Array) -> Array:
        check_colour(image, 3)
        return image @ self._matrix.T

    def adjoint(self, observed: Array) -> Array:
        check_colour(observed, 3)
        return observed @ self._matrix

    @property
    def _matrix(self) -> Array:
        if len(self.weights) == 1:
            return np.where(np.eye(3), self.weights[0], (1 - self.weights[0]) / 2)
        return np.reshape(self.weights, (3, 3))
