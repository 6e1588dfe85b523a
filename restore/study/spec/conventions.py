"""The blocks of a spec that say how its images are degraded and its results scored."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, NonNegativeFloat, NonNegativeInt, model_validator

from restore.metrics.base import METRICS, Metric
from restore.metrics.protocol import Protocol
from restore.noises.base import NoiseConventions
from restore.study.spec.block import Block


class Conventions(NoiseConventions, Block):
    """The scale, the reading of noise levels, the borders, the precision, and any rounding of observations."""

    boundary: Literal["periodic", "reflexive", "valid"] = "periodic"
    precision: Literal["float32", "float64"] = "float32"
    observation: Literal["exact", "8-bit", "8-bit-before-noise"] = "exact"


class Scoring(Block):
    """What is done before a result is compared. `shift` is the reach of a search for the best alignment, in pixels."""

    result: Literal["exact", "clipped", "8-bit"] = "exact"
    channel: Literal["all", "y"] = "all"
    border: NonNegativeInt = 0
    shift: NonNegativeFloat = 0
    shift_step: Annotated[float, Field(ge=0.05)] = 0.25

    @model_validator(mode="after")
    def _room(self) -> Self:
        if self.shift > self.border:
            raise ValueError("a shift needs a border at least as wide")
        return self

    @property
    def protocol(self) -> Protocol:
        return Protocol(**self.model_dump())


class MetricEntry(Block):
    """A metric of some `kind`, which defaults to the entry's name. Any further keys are that kind's parameters.

    The check lets a cell move by `tolerance`, in the metric's own unit.
    """

    model_config = ConfigDict(extra="allow", json_schema_extra={"required": []})

    kind: str
    label: str | None = None
    scoring: Scoring | None = None
    tolerance: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None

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
