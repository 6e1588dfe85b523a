"""Reading an experiment's scores back, and turning them into table cells."""

import csv
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path
from statistics import fmean

from restore.errors import RestoreError
from restore.files.text import read_text
from restore.study.cases import Case
from restore.study.experiments import Run, cases_of, run_id, table_runs
from restore.study.spec import Spec, Table
from restore.study.store import Record, Store, Task

KEYS = ("paper", "table", "image", "blur", "noise", "method", "metric")
SOURCES = ("original", "substitute", "user", "stand-in")  # an average has the last that any of its images has
_NOT_SCORED = ("seconds", "parameter")

_store = cache(Store)


@dataclass(frozen=True)
class Cell:
    """One number of a table. `difference` is None wherever the number is not scored against the published one."""

    paper: str
    table: str
    image: str
    blur: str
    noise: str
    method: str
    metric: str
    value: float | None
    published: float | None
    source: str
    difference: float | None
    status: str
    label: str
    role: str
    kind: str
    case: str


class Results:
    """One experiment's spec, images and scores, from the description in a job's task."""

    def __init__(self, study: str, task: Task) -> None:
        self.study, self.name, self.draws, self.images = study, task["name"], task["draws"], task["images"]
        self.spec = Spec.model_validate(task["spec"])
        self._scores = {(method, image): path for method, image, path in task["scores"]}

    def store(self, run: Run) -> Store:
        return _store(self._scores[run.method, run.case.image])

    def record(self, run: Run) -> Record:
        """A run's scores, or its "error" and "log"."""
        return self.store(run).peek(run.key)

    def value(self, run: Run, name: str) -> float | None:
        """A metric of a run: NaN if the run failed, None if the metric does not apply to its method."""
        record, metric = self.record(run), self.spec.metric(name)
        if "error" in record:
            return math.nan
        if metric.kind == "parameter":
            value = record.get("parameters", {}).get(name)
            return 1 / value if value and run.method in metric.reciprocal else value
        return record.get(metric.kind) if metric.kind in ("iterations", "seconds") else record["values"][name]

    def mean(self, cases: list[Case], method: str, metric: str) -> float | None:
        """The mean of a metric over some cases and all draws of their noise."""
        values = [self.value(Run(case._replace(draw=n), method), metric) for case in cases for n in self.draws]
        return None if None in values else fmean(value for value in values if value is not None)

    def runs(self) -> list[Run]:
        """The runs behind the tables, each once."""
        return table_runs(self.spec, self.draws)

    def image_label(self, image: str) -> str:
        """How figures name an image: one that is not the paper's own says so."""
        source = self.images[image]["source"]
        return f"{image} ({source})" if source in ("substitute", "stand-in") else image

    def cells(self, name: str, published: dict[tuple[str, ...], float]) -> Iterator[Cell]:
        """The cells of one table."""
        table = self.spec.tables[name]
        for (row, members), method, metric in product(_rows(table).items(), table.methods, table.metrics):
            if (value := self.mean(members, method, metric)) is None:
                continue
            entry, kind = self.spec.methods.get(method), self.spec.metric(metric).kind
            role = "degraded" if not entry else "stand-in" if entry.stand_in else "baseline"
            source = max((self.images[case.image]["source"] for case in members), key=SOURCES.index)
            key = (self.study, name, row.image, row.blur, row.noise, method, metric)
            printed, failed = published.get(key[1:]), math.isnan(value)
            scored = not failed and "stand-in" not in (source, role) and kind not in _NOT_SCORED
            first = Run(row._replace(draw=self.draws[0]), method)
            yield Cell(
                *key,
                value=None if failed else value,
                published=printed,
                source=source,
                difference=value - printed if scored and printed is not None else None,
                status="failed" if failed else "ok",
                label=self.spec.label(method),
                role="proposed" if entry and entry.proposed else role,
                kind=kind,
                case=run_id(self.study, self.name, first) if members == [row] else "",
            )


def _rows(table: Table) -> dict[Case, list[Case]]:
    """Each row with the cases whose mean it shows: the spec's images, their averages, then the user's images."""
    cases = cases_of(table.cases)
    rows = {case: [case] for case in cases if case.image not in table.hidden}
    averaged = {image for images in table.averages.values() for image in images}
    for name, images in table.averages.items():
        for case in cases:
            if case.image in images:
                rows.setdefault(case._replace(image=name), []).append(case)
    order = list(dict.fromkeys(row.image for row in rows))
    if table.averages:
        order.sort(key=lambda image: 0 if image in averaged else 1 if image in table.averages else 2)
    return dict(sorted(rows.items(), key=lambda item: order.index(item[0].image)))


def read_published(path: str | None) -> dict[tuple[str, ...], float]:
    """A study's published values, by table, image, blur, noise, method and metric."""
    if path is None:
        return {}
    lines = read_text(Path(path)).strip().splitlines() or [""]
    rows = csv.DictReader(lines, delimiter=max(",;\t", key=lines[0].count))
    try:
        return {
            tuple(row[key].strip() for key in KEYS[1:]): float(row["published"]) for row in rows if any(row.values())
        }
    except (KeyError, AttributeError, TypeError, ValueError):
        raise RestoreError(
            f"{path}, line {rows.line_num}: give the columns {', '.join(KEYS)} and published, with a decimal point"
        ) from None
