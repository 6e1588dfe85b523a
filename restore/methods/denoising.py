"""A denoiser as a method."""

from collections.abc import Iterator
from functools import cache
from typing import Any, ClassVar

from pydantic import NonNegativeFloat, PositiveFloat

from restore.arrays import Array
from restore.denoisers.base import on_planes
from restore.errors import NotApplicableError
from restore.methods.base import Method, Problem


class Denoising(Method):
    """`sigma` is the noise level and `peak` the value of white, both in the image's units."""

    joint_colour = True
    denoiser: ClassVar[str]

    sigma: NonNegativeFloat
    peak: PositiveFloat = 1.0

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"sigma": sigma}

    def iterate(self, problem: Problem) -> Iterator[Array]:
        if problem.psf.size > 1:
            raise NotApplicableError("it only denoises: for a blur, make it the denoiser of pnp")
        yield on_planes(self.denoiser)(problem.observed / self.peak, self.sigma / self.peak) * self.peak


@cache
def denoising(denoiser: str) -> type[Method]:
    """The method that applies the denoiser of this name once."""
    return type("Denoising", (Denoising,), {"name": denoiser, "denoiser": denoiser, "__module__": __name__})
