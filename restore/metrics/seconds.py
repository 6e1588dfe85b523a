"""The time that a method takes."""

import math

from restore.metrics.base import RunFacts, RunMetric


class Seconds(RunMetric):
    """The time of one restoration. It depends on the machine, so it is never compared."""

    name = "seconds"
    better = "lower"
    decimals = 2
    tolerance = drift = None

    def read(self, run: RunFacts, name: str) -> float | None:
        return run.seconds

    @classmethod
    def text(cls, value: float, sign: str = "") -> str:
        """A short time keeps two digits."""
        decimals = 1 - math.floor(math.log10(abs(value))) if 0 < abs(value) < 0.1 else cls.decimals
        return format(value, f"{sign}z.{min(decimals, 6)}f")

    def explained(self, label: str, white: float) -> str:
        return "Seconds on one core, without compilation or scoring"
