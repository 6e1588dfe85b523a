"""Following a method's iterates: every one at first, and then a fixed number each time that their count doubles."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from restore.arrays import Array
from restore.methods.recording import Asked
from restore.metrics.base import Metric
from restore.metrics.protocol import Protocol
from restore.study.tasks.observation import Observation

Course = tuple[list[int], list[float], list[list[float]], list[dict[str, float]]]  # iterations, seconds, errors, values


@dataclass(frozen=True)
class Measure:
    """A metric, and what is done to a result before it is measured."""

    metric: Metric
    protocol: Protocol

    def score(self, true: Array, image: Array, white: float) -> float:
        """NaN if the metric fails, which must not stop the method. Scoring the result gives the cause."""
        try:
            return float(self.metric.score(*self.protocol.pair(true, image, white), white))
        except (Exception, SystemExit):
            return math.nan


@dataclass
class Trace:
    """Keeps the squared error under each of the `protocols`, the `plotted` metrics, and the `recorded` values.

    `length` is the number of iterations, if that is fixed.
    """

    given: Observation
    protocols: list[Protocol]
    plotted: dict[str, Measure | None]
    recorded: list[str]
    length: int
    _errors: dict[int, list[float]] = field(default_factory=dict)
    _values: dict[int, dict[str, float]] = field(default_factory=dict)

    @property
    def asked(self) -> Asked:
        """A residual needs the iteration before it too. Under a stopping rule, any iteration may be the last."""
        return Asked(self.recorded, lambda n: self._has(n) or self._has(n + 1) or n >= self.length - 1, self._has)

    def watch(self, n: int, image: Array) -> None:
        true, white = self.given.true, self.given.white
        self._errors[n] = [self.given.squared_error(image, protocol) for protocol in self.protocols]
        self._values[n] = {name: each.score(true, image, white) for name, each in self.plotted.items() if each}

    def ended(self, image: Array, history: Sequence[Mapping[str, float]]) -> Course:
        """All that was followed, with the result as the last iterate."""
        self.watch(len(history), image)
        rows = [history[n - 1] for n in self._errors if n]
        for values, row in zip(self._values.values(), rows, strict=False):
            values |= {name: row[name] for name in self.recorded if name in row}
        iterations = [int(row["iteration"]) for row in rows if "iteration" in row]
        seconds = [self.given.head_start + row["seconds"] for row in rows if "seconds" in row]
        return iterations, seconds, list(self._errors.values()), list(self._values.values())

    @cached_property
    def _density(self) -> int:
        """Fewer iterates are followed in a long run, and where the search for the best shift makes scoring slow."""
        protocols = (*self.protocols, *(each.protocol for each in self.plotted.values() if each))
        if not (self.length or any(protocol.shift for protocol in protocols)):
            return 16
        return 4 if self.length or self.plotted else 1

    def _has(self, n: int) -> bool:
        return n % max(2 ** (n.bit_length() - 1) // self._density, 1) == 0
