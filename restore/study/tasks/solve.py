"""Run one column on every case of one image."""

from dataclasses import dataclass
from typing import Any

from restore.arrays import Array
from restore.methods.recording import Asked
from restore.metrics.base import Metric
from restore.metrics.protocol import Protocol
from restore.study.cases import Run
from restore.study.spec.model import Value
from restore.study.tasks.archive import ArchiveTask
from restore.study.tasks.columns.base import Column
from restore.study.tasks.observation import Observations
from restore.study.tasks.packing import shortened
from restore.study.tasks.task import Notes
from restore.study.tasks.tune import Tune
from restore.study.tuned import Tuned


@dataclass(frozen=True)
class Measure:
    """A metric, and what is done to a result before it is measured."""

    metric: Metric
    protocol: Protocol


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


@dataclass(frozen=True)
class Fitted:
    """The value that a diagnosis gives to a parameter, or None if it had nothing to fit it to."""

    value: float | None


@dataclass(frozen=True, eq=False)
class FitTask(ArchiveTask):
    """A task that finds the value of one `parameter`."""

    parameter: str

    def read(self) -> float | None:
        return self._load("fitted", Fitted).value


@dataclass(frozen=True, eq=False)
class Solve(ArchiveTask):
    """`tuner` makes the searches that are not stored. Only a column that tests a diagnosis has a `fit`."""

    column: Column
    observations: Observations
    runs: dict[Run, Settings]
    protocols: list[Protocol]
    tuner: Tune | None
    fit: FitTask | None

    def read(self, run: Run) -> Restored:
        return self._load(run, Restored)

    def compute(self, notes: Notes) -> None:
        warm: set[bool] = set()
        self._store(self.runs, lambda run: self._solve(run, warm), notes)

    def _solve(self, run: Run, warm: set[bool]) -> Restored:
        settings, given = self.runs[run], self.observations.read(run.case)
        tuned = settings.tuned
        if isinstance(tuned, str):
            assert self.tuner
            tuned = self.tuner.read(tuned)
        parameters = tuned.values | settings.fixed
        if settings.iterations:
            parameters |= {"tol": 0, "max_iter": settings.iterations}
        if self.fit and (value := self.fit.read()) is not None:
            parameters[self.fit.parameter] = value
        if (has_mask := given.mask is not None) not in warm:  # a mask may call for other compiled code
            self.column.warm_up(given, parameters)
            warm.add(has_mask)
        measures = {name: measure for name, measure in settings.plotted.items() if measure}
        is_slow = any(protocol.shift for protocol in (*self.protocols, *(m.protocol for m in measures.values())))
        density = 4 if settings.iterations else 16 if not is_slow else 4 if settings.plotted else 1
        errors, plotted = {}, {}

        def trace(n: int, image: Array) -> None:
            errors[n] = [given.squared_error(image, protocol) for protocol in self.protocols]
            plotted[n] = {
                name: each.metric.score(*each.protocol.pair(given.true, image, given.white), given.white)
                for name, each in measures.items()
            }

        def is_needed(n: int) -> bool:
            """A residual needs the iteration before it too. Under a stopping rule, any iteration may be the last."""
            return _is_traced(n, density) or _is_traced(n + 1, density) or n >= settings.iterations - 1

        asked = Asked(settings.recorded, is_needed, lambda n: _is_traced(n, density))
        result = self.column.follow(given, parameters, trace, asked)
        trace(len(result._rows), image := shortened(result.image, given.true))
        rows = [result._rows[n - 1] for n in errors if n]
        for values, row in zip(plotted.values(), rows, strict=False):
            values |= {name: row[name] for name in asked.names if name in row}
        return Restored(
            image,
            result.parameters,
            tuned.values,
            tuned.at_edge,
            tuned.cropped,
            result.converged,
            iterations=[int(row["iteration"]) for row in rows if "iteration" in row],
            seconds=[given.head_start + row["seconds"] for row in rows if "seconds" in row],
            errors=list(errors.values()),
            plotted=list(plotted.values()),
        )


def _is_traced(iteration: int, density: int) -> bool:
    """Every iteration at first, and then `density` of them each time that their number doubles."""
    return iteration % max(2 ** (iteration.bit_length() - 1) // density, 1) == 0
