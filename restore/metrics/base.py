"""What a metric is: a number for one restoration, and how tables show and compare it."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import PositiveFloat

from restore.arrays import Array
from restore.metrics.error import mean_squared_error
from restore.plugins import Plugin, Registry


class _Share(float):
    """A limit that is relative to the value."""


class Metric(Plugin):
    """A measure of a restored image. Subclasses set `name`, declare their parameters as fields, and write `score`."""

    _entries = ("score",)

    label: ClassVar[str] = ""  # in tables, in the place of its name
    unit: ClassVar[str] = ""
    better: ClassVar[Literal["higher", "lower"]] = "higher"
    decimals: ClassVar[int] = 4
    # A cell agrees with a published value within `tolerance`, and repeats a stored one within `drift`.
    # With None, such values are never compared. The defaults are shares of the value, whose size nobody knows here.
    tolerance: ClassVar[float | None] = _Share(0.05)
    drift: ClassVar[float | None] = _Share(0.005)
    is_relative: ClassVar[bool] = False  # whether those two are shares of the value
    is_gain: ClassVar[bool] = False  # whether the observation's score is subtracted
    is_result: ClassVar[bool] = True  # False for one that only shows a setting
    is_steady_under_impulses: ClassVar[bool] = True

    def score(self, true: Array, result: Array, white: float) -> float:
        """The value for a result and its true image, in which `white` is the value of white."""
        raise NotImplementedError

    def explained(self, label: str, white: float) -> str:
        """What a table's note says of how it is measured, if anything."""
        return ""

    @classmethod
    def text(cls, value: float, sign: str = "") -> str:
        """A value as tables show it. With the `sign` "+", a positive one shows its sign too."""
        return format(value, f"{sign}z.{cls.decimals}f")

    @classmethod
    def tolerance_at(cls, published: float) -> float:
        return (cls.tolerance or 0) * (
            (abs(published) or 1) if cls.is_relative or isinstance(cls.tolerance, _Share) else 1
        )

    @classmethod
    def drift_at(cls, stored: float) -> float:
        return (cls.drift or 0) * (abs(stored) if cls.is_relative or isinstance(cls.drift, _Share) else 1)


class ErrorMetric(Metric):
    """A metric that follows from the mean squared error, and so is cheap to follow through an iteration."""

    def of_errors(self, errors: Array, true: Array, white: float) -> Array:
        """The values for results that have these mean squared errors."""
        raise NotImplementedError

    def score(self, true: Array, result: Array, white: float) -> float:
        return float(self.of_errors(np.array(mean_squared_error(true, result)), true, white))


class InImageUnits(Metric):
    """An error on the study's scale, or with white at `peak`."""

    better = "lower"
    is_relative = True

    peak: PositiveFloat | None = None

    def stretch(self, white: float) -> float:
        return (self.peak or white) / white

    def explained(self, label: str, white: float) -> str:
        return f"{label} on 0..{self.peak or white:g}"

    @classmethod
    def text(cls, value: float, sign: str = "") -> str:
        return format(value, f"{sign}z#.4g").removesuffix(".")


class RunFacts(NamedTuple):
    """How a column's method ran on one case. What does not apply to that column is None."""

    column: str
    iterations: int | None
    seconds: float | None
    parameters: Mapping[str, Any]


class RunMetric(Metric):
    """A metric of how a method ran, not of its image."""

    def read(self, run: RunFacts, name: str) -> float | None:
        """The value for a run. `name` is what the spec calls this metric."""
        raise NotImplementedError


METRICS = Registry(Metric, "metric")
