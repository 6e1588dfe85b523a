"""The blocks of a spec that say how its images are degraded and its results scored."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, NonNegativeFloat, NonNegativeInt, model_validator

from restore.metrics.base import METRICS, Metric
from restore.metrics.protocol import Protocol
from restore.noises.base import NoiseConventions
from restore.study.spec.block import Block


class Conventions(NoiseConventions, Block):
    """How a paper simulates its degraded images."""

    boundary: Literal["periodic", "reflexive", "valid"] = "periodic"
    """`valid` keeps the pixels whose blur saw nothing beyond the borders. It suits real captures, and only blurs."""
    precision: Literal["float32", "float64"] = "float32"
    """That of the solvers."""
    observation: Literal["exact", "8-bit", "8-bit-before-noise"] = "exact"
    """Whether it is clipped and rounded after the noise, or rounded before it."""


class Scoring(Block):
    """What is done before a result is compared."""

    result: Literal["exact", "clipped", "8-bit"] = "exact"
    """Clip it to black and white, or round it too."""
    channel: Literal["all", "y"] = "all"
    """`y` is that of MATLAB's `rgb2ycbcr`. Grey counts as three equal channels."""
    border: NonNegativeInt = 0
    """Pixels left out on each side."""
    shift: NonNegativeFloat = 0
    """Score at the best bilinear shift within so many pixels, which the border must cover."""
    shift_step: Annotated[float, Field(ge=0.05)] = 0.25
    """The step of that search."""

    @model_validator(mode="after")
    def _room(self) -> Self:
        if self.shift > self.border:
            raise ValueError("a shift needs a border at least as wide")
        return self

    @property
    def protocol(self) -> Protocol:
        return Protocol(**self.model_dump())


class MetricEntry(Block):
    """A variant of a metric. Any further keys are the parameters of its kind."""

    model_config = ConfigDict(extra="allow", json_schema_extra={"required": []})

    kind: str
    """By default its own name."""
    label: str | None = None
    """Its name in tables."""
    scoring: Scoring | None = None
    """Replaces the study's."""
    tolerance: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None
    """How far the check lets a cell move."""

    @classmethod
    def known_keys(cls, data: dict[str, Any]) -> Collection[str]:
        """Its own, and the parameters of its kind."""
        return {
            *cls.model_fields,
            *(METRICS.find(kind).model_fields if isinstance(kind := data.get("kind"), str) else ()),
        }

    @model_validator(mode="after")
    def _valid_parameters(self) -> Self:
        self.metric()
        return self

    def metric(self) -> Metric:
        return METRICS.find(self.kind).checked(self.model_extra or {})
