"""A blur of its own for each colour channel."""

from functools import cached_property
from typing import Self

import numpy as np

from restore.arrays import Array
from restore.operators.base import Blur, Operator, check_colour
from restore.operators.kernels import psf


class Each(Operator):
    """The channels under the `blurs`, in turn, which are written with slashes between them.

    After `mix`, this is the cross-channel blur of Yang, Yin, Zhang and Wang, "A fast algorithm for edge-preserving
    variational multichannel image restoration" (2009).
    """

    name = "each"
    label = "a blur for each channel"
    example = "each:average:9/gaussian:11,5/motion:21,135"

    blurs: tuple[str, ...]
    boundary: str = "periodic"

    @classmethod
    def from_text(cls, text: str) -> Self:
        for blur in (blurs := text.split("/")):
            psf(blur)
        return cls.checked({"blurs": blurs})

    def forward(self, image: Array) -> Array:
        check_colour(image, len(self.blurs))
        return np.dstack([blur.forward(image[..., n]) for n, blur in enumerate(self._made)])

    def adjoint(self, observed: Array) -> Array:
        check_colour(observed, len(self.blurs))
        return np.dstack([blur.adjoint(observed[..., n]) for n, blur in enumerate(self._made)])

    @cached_property
    def _made(self) -> list[Blur]:
        return [Blur(kernel=psf(blur), boundary=self.boundary) for blur in self.blurs]
