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
from restore.study.job import Job
from restore.study.spec import Spec, Table
from restore.study.store import ABOUT, Record, Store
from restore.study.user_images import AVERAGE

KEYS = ("paper", "table", "image", "blur", "noise", "method", "metric")
SOURCES = ("original", "substitute", "user", "stand-in")  # an average has the last that any of its images has
_NOT_SCORED = ("seconds", "parameter")
_UNKNOWN = {"source": "user", "origin": "", "sha256": "", "credit": ""}  # of an image whose job crashed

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
    """One experiment's spec, images and scores. `part` is its description in a job's slice."""

    def __init__(self, study: str, part: Record, images: Iterator[str], scores: Iterator[str]) -> None:
        self.study, self.name, self.draws = study, part["name"], part["draws"]
        self.spec = Spec.model_validate(part["spec"])
        self.image_files = {name: next(images) for name in part["images"]}
        self.images = {name: _UNKNOWN | Store(path).peek(ABOUT) for name, path in self.image_files.items()}
        self._scores = {(image, method): Path(next(scores)) for image, method in part["scores"]}

    def picture(self, run: Run) -> Path:
        """The file of a run's restored image."""
        return self._scores[run.case.image, run.method].with_name(f"{run.name}.png")

    def record(self, run: Run) -> Record:
        """A run's scores, or its "error" and "log"."""
        return _store(self._scores[run.case.image, run.method]).peek(run.name)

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
        return list(dict.fromkeys(run for table in self.spec.tables.values() for run in table_runs(table, self.draws)))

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


def results_of(job: Job) -> list[Results]:
    """The experiments of a job. Its inputs come in the order in which its slice lists them."""
    images, scores = iter(job.input["images"]), iter(job.input["scores"])
    return [Results(job.spec["study"], part, images, scores) for part in job.spec["parts"]]


def _rows(table: Table) -> dict[Case, list[Case]]:
    """Each row with the cases whose mean it shows: the spec's images, their averages, then the user's."""
    cases = cases_of(table.cases)
    rows = {case: [case] for case in cases if case.image not in table.hidden}
    averaged = {image for name, images in table.averages.items() if name != AVERAGE for image in images}
    for name, images in table.averages.items():
        for case in cases:
            if case.image in images:
                rows.setdefault(case._replace(image=name), []).append(case)
    order = list(dict.fromkeys(row.image for row in rows))
    places = dict.fromkeys(table.averages, 1) | dict.fromkeys(averaged, 0) | {AVERAGE: 3}
    order.sort(key=lambda image: places.get(image, 2))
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
