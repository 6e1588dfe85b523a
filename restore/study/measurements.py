"""The one reader of what the tasks stored. It gives a frame with a row for each draw of each case, method and metric.

docs/architecture.md lists the columns.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import pandas as pd

from restore.arrays import Array
from restore.metrics.base import RunFacts, RunMetric
from restore.study.cases import ABSENT, DEGRADED, FAILED, NOT_APPLICABLE, OK, Case, Run, digest, run_id
from restore.study.spec.model import Entry, Table, Terms
from restore.study.tasks.archive import UpstreamError
from restore.study.tasks.degrade import Degrade
from restore.study.tasks.detect import Detect
from restore.study.tasks.image import Credit, ReadImage
from restore.study.tasks.score import Score, Scores
from restore.study.tasks.solve import Solve
from restore.study.tasks.stamps import Stamp
from restore.study.tasks.task import Failure

_TEXTS = "paper experiment purpose table figure image blur noise method metric label role variant_of kind metric_label"
_TEXTS += " status error log case source origin sha256 credit picture true_picture code settings"
# Every column, with its value in a row that does not state it.
BLANK: dict[str, Any] = dict.fromkeys(_TEXTS.split(), "") | vars(Scores()) | vars(Credit())
BLANK |= dict.fromkeys(["replacement", "calibrated", "hidden", "is_mean"], False)
BLANK |= {"draw": 0, "setting": {}, "swept": math.nan, "value": math.nan, "counts_in": [], "pixels": None}
BLANK["scores"] = BLANK.pop("values")


class Need(NamedTuple):
    """The rows of one table or one figure, in the experiment whose results lie in this folder.

    Given `images`, only theirs. With `pictures`, the rows can load their exact pixels.
    """

    experiment: str
    table: str = ""
    figure: str = ""
    images: tuple[str, ...] = ()
    pictures: bool = False


def as_frame(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Rows that state only some of the columns. Even none give a frame with the right types."""
    frame = pd.DataFrame([BLANK, *(BLANK | row for row in rows)], columns=list(BLANK), dtype=object)[1:]
    types = {name: type(blank) for name, blank in BLANK.items() if isinstance(blank, bool | int | float)}
    return frame.astype(types | {"seconds": float}).reset_index(drop=True)


@dataclass(frozen=True, eq=False)
class Selection:
    """All that it takes to read the rows of one `need`. The tasks are by image and method."""

    need: Need
    name: str
    terms: Terms
    table: Table | None
    runs: list[Run]
    metrics: list[str]
    scores: dict[tuple[str, str], Score]
    pictures: dict[tuple[str, str], ReadImage | Degrade | Detect | Solve]

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The rows that are needed, and for each of their cases one of its observation, which is in no table."""
        observed = {case: self._observed(case) for case in dict.fromkeys(run.case for run in self.runs)}
        shown = (observed[run.case] | row for run in self.runs for row in self._rows(run))
        return as_frame([*shown, *(facts | self._facts(Run(case, DEGRADED)) for case, facts in observed.items())])

    def _observed(self, case: Case) -> dict[str, Any]:
        """What all the rows of a case share. A stand-in for a kernel counts like one for an image."""
        task, path = self.scores[case.image, DEGRADED], self.need.experiment
        if isinstance(found := task.read(Run(case, DEGRADED)), Failure):
            found = Scores(credit={"source": task.image.source})
        return {
            **{"paper": path.partition("/")[0], "experiment": path, "purpose": path.partition("/_")[2]},
            **case._asdict() | found.credit | ({"source": "stand-in"} if found.stand_in else {}),
            **{"true_picture": task.true_picture.as_posix(), "window": found.window},
        }

    def _rows(self, run: Run) -> Iterator[dict[str, Any]]:
        facts: dict[str, Any] = self._facts(run) | {"table": self.need.table, "figure": self.need.figure}
        if self.table:
            facts["counts_in"], facts["is_mean"] = self._places[run.case.image], self.table.over_draws == "mean"
            facts["hidden"] = run.case.image in self.table.hidden
        for name, (metric, label) in self._metrics.items():
            value = facts.get("scores", {}).get(name)
            if facts["status"] == OK and isinstance(metric, RunMetric):
                value = metric.read(
                    RunFacts(run.method, facts["iterations"], facts["seconds"], facts["parameters"]), name
                )
            row = {"metric": name, "kind": metric.name, "metric_label": label, "value": value}
            if cause := facts.get("failed", {}).get(name):
                row |= {"status": FAILED, "error": cause}
            elif value is None and facts["status"] == OK:
                row["status"] = ABSENT
            yield facts | row

    def _facts(self, run: Run) -> dict[str, Any]:
        """What a run's rows share, whatever their metric."""
        entry, task = self.terms.methods.get(run.method), self.scores.get((run.case.image, run.method))
        facts: dict[str, Any] = {"method": run.method, "label": self.terms.label(run.method), "role": _role(entry)}
        facts |= {"status": ABSENT, "swept": run.swept and run.swept[1], "pixels": partial(self._pixels, run)}
        facts["setting"] = run.setting
        if entry:
            facts |= {"variant_of": entry.variant_of or "", "replacement": entry.replacement}
            facts |= {"calibrated": entry.is_calibrated(run.case)}
        return facts | self._stored(task, run) if task else facts

    def _stored(self, task: Score, run: Run) -> dict[str, Any]:
        found = task.read(run)
        facts = {"case": run_id(self.need.experiment.partition("/")[0], self.name, run), "code": _code(task)}
        if task.restored:
            facts["settings"] = digest(task.restored.runs[run].fixed, getattr(found, "tuned", None))
        if isinstance(found, Failure):
            status = FAILED if found.is_applicable else NOT_APPLICABLE
            return facts | {"status": status, "error": found.error, "log": found.log}
        course = {name: value for name, value in vars(found).items() if name != "credit"}
        return facts | course | {"status": OK, "scores": found.values, "picture": task.picture(run).as_posix()}

    def _pixels(self, run: Run) -> Array | None:
        """A picture on [0, 1], or None if there is none."""
        with suppress(UpstreamError, KeyError):
            if isinstance(task := self.pictures[run.case.image, run.method], ReadImage):
                return task.read().image
            found = task.read(run) if isinstance(task, Solve) else task.read(run.case)
            return getattr(found, "comparable", found.image) / self.terms.conventions.scale
        return None

    @cached_property
    def _metrics(self) -> dict[str, Any]:
        return {name: (self.terms.metric(name), self.terms.metric_label(name)) for name in self.metrics}

    @cached_property
    def _places(self) -> dict[str, list[tuple[int, str]]]:
        """For each image, the number and the name of its own line in the table, and of each average that it enters."""
        found = defaultdict(list)
        for place, (name, images) in enumerate(self.table.members().items() if self.table else ()):
            for image in images:
                found[image].append((place, name))
        return found


@cache
def _code(task: Score) -> str:
    """A digest of the code that made a task's restorations, or without any its scores, and of the files it declares."""
    stamp, declared = Stamp.read((task.restored or task).output), task.restored.files if task.restored else []
    return digest(stamp and stamp.source, [file.sha256 for file in declared])


def _role(entry: Entry | None) -> str:
    """In the words of cells.csv, whose format calls a replacement a "stand-in"."""
    if not entry:
        return "degraded"
    if entry.quoted:
        return "quoted"
    if entry.ablation:
        return "ablation"
    return "proposed" if entry.proposed else "stand-in" if entry.replacement else "baseline"
