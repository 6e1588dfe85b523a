"""What an operator is: a linear map from a sharp image to what is observed, with declared parameters."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from restore.arrays import Array, from_planes, to_planes
from restore.errors import NotApplicableError, RestoreError
from restore.plugins import Plugin, Registry

LARGEST = 2048  # pixels across: a larger blur is surely a slip, and would take gigabytes
Width = Annotated[int, Field(gt=0, le=LARGEST)]
Length = Annotated[float, Field(gt=0, le=LARGEST)]


class Operator(Plugin):
    """A degradation. Subclasses set `name` and write `forward` and `adjoint`. In a spec, `name:9,5` sets the fields.

    Images are (rows, columns) or (rows, columns, channels). Unless they are written out, fields named `seed` and
    `boundary` get those of the case. A field of type `Path` names a file, relative to the spec.
    """

    _entries = ("forward", "adjoint", "weights")

    example: ClassVar[str] = ""  # how a spec might write it, for messages
    label: ClassVar[str] = ""  # how titles show it, with its fields in braces

    def forward(self, image: Array) -> Array:
        """What is observed of an image. It raises a `RestoreError` for an image that it cannot take."""
        raise NotImplementedError

    def adjoint(self, observed: Array) -> Array:
        """The transpose of `forward`, which gives an array of the image's shape."""
        raise NotImplementedError

    def _for_any_size(self) -> "Operator":
        """The operator that a smoke run applies to its shrunk images."""
        return self


class Convolution(Operator):
    """A blur that is the same everywhere. Subclasses write `weights`. Outside a chain, its borders are periodic."""

    def weights(self) -> Array:
        """The kernel, which need not sum to 1."""
        raise NotImplementedError

    def forward(self, image: Array) -> Array:
        return self._blur.forward(image)

    def adjoint(self, observed: Array) -> Array:
        return self._blur.adjoint(observed)

    @cached_property
    def _blur(self) -> "Blur":
        return Blur(kernel=(weights := self.weights()) / weights.sum())


class Blur(Operator):
    """Convolution with a given kernel, which may have a plane for each channel, under periodic or reflexive borders."""

    kernel: Any
    boundary: str = "periodic"

    def forward(self, image: Array) -> Array:
        if self.kernel.ndim == 3:
            check_colour(image, self.kernel.shape[2])
        return from_planes(self._filters(image.shape[:2])[0](to_planes(image)), image.ndim)

    def adjoint(self, observed: Array) -> Array:
        if self.kernel.ndim == 3:
            check_colour(observed, self.kernel.shape[2])
        return from_planes(self._filters(observed.shape[:2])[1](to_planes(observed)), observed.ndim)

    @cached_property
    def _filters(self) -> Callable[[tuple[int, ...]], list[Callable[[Array], Array]]]:
        from restore.operators.bases import basis
        from restore.operators.fourier_filter import prepared

        @lru_cache(maxsize=1)
        def for_shape(shape: tuple[int, ...]) -> list[Callable[[Array], Array]]:
            space = basis(self.boundary, shape)
            symbols = np.array([space.symbol(plane) for plane in to_planes(self.kernel)])
            if len(symbols) > 1:
                return [partial(space.apply, each) for each in (symbols, symbols.conj())]
            return [prepared(space, each) for each in (symbols[0], symbols[0].conj())]

        return for_shape


class Unknown(Operator):
    """Whatever blurred a real capture that has no kernel."""

    def forward(self, image: Array) -> Array:
        raise NotApplicableError("it needs the blur, which this capture does not state")

    def adjoint(self, observed: Array) -> Array:
        return self.forward(observed)


def check_multiple(image: Array, scale: int) -> None:
    """Refuse an image that does not fall into whole blocks of this side."""
    if image.shape[0] % scale or image.shape[1] % scale:
        raise RestoreError(
            f"the image has {image.shape[1]}×{image.shape[0]} pixels, which are not multiples of {scale}: "
            f"crop it, or in a spec give it `multiple: {scale}`"
        )


def check_colour(image: Array, channels: int) -> None:
    """Refuse an image that has another number of channels."""
    if image.shape[2:] != (channels,):
        raise RestoreError(f"it needs an image with {channels} channels, and this one has {math.prod(image.shape[2:])}")


OPERATORS = Registry(Operator, "operator")
