"""Run one column on every case of one image."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from restore.arrays import Array
from restore.isolation import seeded
from restore.metrics.protocol import Protocol
from restore.study.cases import Run
from restore.study.spec.model import Value
from restore.study.tasks.archive import ArchiveTask
from restore.study.tasks.columns.base import Column
from restore.study.tasks.observation import Observations
from restore.study.tasks.packing import shortened
from restore.study.tasks.task import Notes, Task
from restore.study.tasks.trace import Measure, Trace
from restore.study.tasks.tune import Tune
from restore.study.tuned import Tuned


@dataclass(frozen=True)
class Settings:
    """One run's `fixed` parameters, its `tuned` ones or the digest of the search that finds them, and what to trace.

    `plotted` has the metrics that a figure follows through its iteration. Those that its errors give are None.
    `recorded` names the method's own values that are followed. With `iterations`, it takes exactly so many.
    """

    fixed: dict[str, Value]
    tuned: Tuned | str
    plotted: dict[str, Measure | None]
    recorded: list[str]
    iterations: int


@dataclass(frozen=True)
class Restored:
    """A restored image, and how it came about.

    Some of its iterates were traced, the last among them. Each has its number in `iterations`, its time in `seconds`,
    its mean squared error under each of the task's protocols in `errors`, and any other values in `plotted`.
    A column that does not iterate has no numbers, and one that runs nothing has no time.
    """

    image: Array
    parameters: dict[str, Any]
    tuned: dict[str, Value]
    at_edge: list[str]
    cropped: bool
    converged: bool
    iterations: list[int]
    seconds: list[float]
    errors: list[list[float]]
    plotted: list[dict[str, float]]


@dataclass(frozen=True, eq=False)
class Solve(ArchiveTask):
    """`tuner` makes the searches that are not stored. `fit` writes, as JSON, the parameters that a diagnosis fits."""

    column: Column
    observations: Observations
    runs: dict[Run, Settings]
    protocols: list[Protocol]
    tuner: Tune | None
    fit: Task | None

    def read(self, run: Run) -> Restored:
        return self._load(run, Restored)

    @property
    def plug_ins(self) -> tuple[Path, ...]:
        return getattr(self.column, "homes", ())

    def compute(self, notes: Notes) -> None:
        warm: set[bool] = set()
        self._store(self.runs, lambda run: self._solve(run, warm), notes)

    def _solve(self, run: Run, warm: set[bool]) -> Restored:
        settings, given = self.runs[run], self.observations.read(run.case)
        tuned = self._tuned(settings)
        parameters = tuned.values | settings.fixed | self._imposed(settings)
        trace = Trace(given, self.protocols, settings.plotted, settings.recorded, settings.iterations)
        with seeded(given.seed):
            if (has_mask := given.mask is not None) not in warm:  # a mask may call for other compiled code
                self.column.warm_up(given, parameters)
                warm.add(has_mask)
            result = self.column.follow(given, parameters, trace.watch, trace.asked)
            image = shortened(result.image, given.true)
            course = trace.ended(image, result._rows)
        return Restored(image, result.parameters, tuned.values, tuned.at_edge, tuned.cropped, result.converged, *course)

    def _tuned(self, settings: Settings) -> Tuned:
        if isinstance(settings.tuned, Tuned):
            return settings.tuned
        assert self.tuner
        return self.tuner.read(settings.tuned)

    def _imposed(self, settings: Settings) -> dict[str, Value]:
        """The parameters that a long run or a diagnosis sets, whatever the spec says."""
        prolonged = {"tol": 0, "max_iter": settings.iterations} if settings.iterations else {}
        return prolonged | (json.loads(self.fit.output.read_bytes()) if self.fit else {})
