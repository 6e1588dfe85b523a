"""What a noise is: a random change of an image, with declared parameters."""

from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, PositiveFloat, PositiveInt

from restore.arrays import Array, Mask
from restore.plugins import Plugin, Registry


class NoiseConventions(BaseModel):
    """How a paper states its noise, and detects its impulses."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    scale: PositiveFloat = 1.0
    """White, as the methods see it."""
    noise_scale: PositiveFloat | None = None
    """White on the scale of σ, by default the same."""
    sigma: Literal["deviation", "variance"] = "deviation"
    """What the number in `sigma=` is."""
    bsnr: Literal["variance", "norm"] = "variance"
    """What of the blurred image the noise is set against."""
    amf_window: PositiveInt = 19
    """The largest window of the filter that detects salt and pepper."""
    acwmf: Literal["in-place", "at-once"] = "in-place"
    """Whether the filter for random impulses sees its earlier repairs."""

    def level(self, stated: float) -> float:
        """A stated noise level on the solvers' scale."""
        return stated * self.scale / (self.noise_scale or self.scale)


class Noise(Plugin):
    """A kind of noise. Subclasses set `name` and write `apply`. In a spec, `name=0.1` sets the first field."""

    _entries = ("apply", "resolved", "deviation", "moments", "detect")

    label: ClassVar[str] = ""  # how tables show it, with {} for its amount
    symbol: ClassVar[str] = ""  # of its amount, on the axis of a plot
    family: ClassVar[str] = ""  # a case has at most one noise of each family, and a ranking sums up each apart
    stage: ClassVar[int] = 1  # noises are applied in this order: photons, then the sensor, then impulses
    example: ClassVar[float] = 1  # an amount, for messages

    @property
    def amount(self) -> float:
        return next(iter(self.model_dump().values()), 1)

    def apply(self, image: Array, rng: np.random.Generator, white: float) -> Array:
        """The noisy image. `white` is the value of white."""
        raise NotImplementedError

    def resolved(self, blurred: Array, rules: NoiseConventions) -> "Noise":
        """The noise that a paper with these conventions means for this image, on the image's own scale."""
        return self

    def deviation(self, image: Array, white: float) -> float:
        """Its part of the noise level that a method may be told. By default that is measured on one draw."""
        return float(np.std(self.apply(image.copy(), np.random.default_rng(0), white) - image))

    def moments(self, image: Array, white: float) -> tuple[Array, Array | float] | None:
        """The mean and the variance of each noisy sample, if it has them."""
        return image, self.deviation(image, white) ** 2


class Impulses(Noise):
    """A noise that replaces a `share` of the samples, and has a detector that finds them."""

    family = "With impulses"
    stage = 2
    example = 0.3
    variance: ClassVar[float]  # of an impulse around mid-grey, where white is 1

    share: Annotated[float, Field(ge=0, le=1)]

    def deviation(self, image: Array, white: float) -> float:
        return 0.0

    def moments(self, image: Array, white: float) -> tuple[Array, Array]:
        jump, share = white / 2 - image, self.share
        return image + share * jump, share * (self.variance * white**2 + (1 - share) * jump**2)

    def detect(self, plane: Array, rules: NoiseConventions) -> tuple[Array, Mask]:
        """One channel with its impulses repaired, and True where they were."""
        raise NotImplementedError


NOISES = Registry(Noise, "kind of noise")
