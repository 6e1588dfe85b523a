"""An operator on the planes of images of one shape, and what can be found out about it by trying it."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from restore.arrays import Array, from_planes, to_planes
from restore.errors import RestoreError, cause_of
from restore.operators.base import Operator
from restore.operators.filling import fill

_BRIGHT = 2.0**20  # beyond white on any scale


class LinearMap:
    """A from planes of `shape` to planes of `observed_shape`. Making one checks that the operator has its adjoint."""

    def __init__(self, operator: Operator, image_shape: tuple[int, ...]) -> None:
        self.operator, self._rng = operator, np.random.default_rng(0)
        observed = np.asarray(operator.forward(image := self._rng.standard_normal(image_shape)))
        if observed.ndim not in (2, 3) or observed.dtype.kind != "f" or not observed.size:
            raise RestoreError(
                f"its forward gives {observed.dtype} of shape {observed.shape}: it must give an image of real numbers"
            )
        returned = np.asarray(operator.adjoint(other := self._rng.standard_normal(observed.shape)))
        if returned.shape != image_shape:
            raise RestoreError(
                f"it turns an image of shape {image_shape} into {observed.shape}, and its adjoint turns that into "
                f"{returned.shape}: crop the image, or mend the adjoint"
            )
        if not abs(np.vdot(observed, other) - np.vdot(image, returned)) <= 1e-4 * np.linalg.norm(observed):
            raise RestoreError("its adjoint is not the transpose of its forward: ⟨Ax, y⟩ must equal ⟨x, Aᵀy⟩")
        bright = np.asarray(operator.forward(_BRIGHT * image)) / _BRIGHT
        if not np.linalg.norm(bright - observed) <= 1e-4 * np.linalg.norm(observed):
            raise RestoreError("it is not linear: a brighter image must give an observation that is as much brighter")
        self.ndim, self._observed_ndim = image.ndim, observed.ndim
        self.shape, self.observed_shape = to_planes(image).shape, to_planes(observed).shape

    def forward(self, planes: Array) -> Array:
        return to_planes(self.operator.forward(from_planes(planes, self.ndim)))

    def adjoint(self, observed: Array) -> Array:
        return to_planes(self.operator.adjoint(from_planes(observed, self._observed_ndim)))

    def normal(self, planes: Array) -> Array:
        """AᵀA."""
        return self.adjoint(self.forward(planes))

    def guess(self, observed: Array) -> Array:
        """A smooth image near the observation: Aᵀg / AᵀA1, filled in where little or nothing was seen."""
        is_seen = self.coverage > 0.05 * abs(self.coverage).max()
        mean = self.adjoint(observed) / np.where(is_seen, self.coverage, 1)
        return mean if is_seen.all() else fill(mean, is_seen)

    @cached_property
    def coverage(self) -> Array:
        """AᵀA1: how much of each sample is seen."""
        return self.normal(np.ones(self.shape))

    @cached_property
    def is_pointwise(self) -> bool:
        """Whether AᵀA is diagonal, as it is for a mask."""
        return np.allclose(self.normal(planes := self._rng.standard_normal(self.shape)), self.coverage * planes)

    @cached_property
    def is_channelwise(self) -> bool:
        """Whether the operator takes single channels too, and does to each what it does to all."""
        planes = self._rng.standard_normal(self.shape)
        with suppress(Exception):
            alone = np.stack([self.operator.forward(plane) for plane in planes])
            return alone.shape == self.observed_shape and np.allclose(alone, self.forward(planes))
        return False


def objection(operator: Operator, shape: tuple[int, ...]) -> str:
    """Why an operator cannot take images of this shape, if it cannot."""
    try:
        LinearMap(operator, shape)
    except Exception as error:
        return cause_of(error)
    return ""


def fitting_size(operator: Operator, shape: tuple[int, ...]) -> tuple[int, int] | None:
    """The rows and columns of a slightly smaller image that the operator takes, if there is one."""
    sizes = dict.fromkeys((shape[0] // n * n, shape[1] // n * n) for n in range(1, 33))
    return next((size for size in sizes if not objection(operator, (*size, *shape[2:]))), None)
