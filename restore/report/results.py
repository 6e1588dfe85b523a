"""Reading an experiment's scores back, and turning them into table cells."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from statistics import fmean, median, stdev

from restore.report import agreement
from restore.report.cells import Cell
from restore.report.published import Published
from restore.report.rows import rows_of
from restore.study.cases import Case
from restore.study.experiments import Run, cases_of, draws_of_case, run_id
from restore.study.job import Job
from restore.study.spec import Spec
from restore.study.store import ABOUT, Record, Store

SOURCES = ("original", "substitute", "user", "stand-in")  # an average has the last that any of its images has
_NOT_SCORED = ("seconds", "parameter")
_UNKNOWN = {"source": "user", "origin": "", "sha256": "", "credit": ""}  # of an image whose job crashed

_store = cache(Store)


class Results:
    """One experiment's spec, images and scores. `part` is its description in a job's slice."""

    def __init__(self, study: str, part: Record, images: Iterator[str], scores: Iterator[str]) -> None:
        self.study, self.name, self.spec = study, part["name"], Spec.model_validate(part["spec"])
        self.draws: dict[str, list[int]] = part["draws"]  # by table
        self._drawn_once, self.yours = part["drawn_once"], part["yours"]
        self.image_files = {name: next(images) for name in part["images"]}
        self.images = {name: _UNKNOWN | Store(path).peek(ABOUT) for name, path in self.image_files.items()}
        self._scores = {(image, method): Path(next(scores)) for image, method in part["scores"]}

    def picture(self, run: Run) -> Path:
        """The file of a run's restored image."""
        return self._scores[run.case.image, run.method].with_name(f"{run.name}.png")

    def record(self, run: Run) -> Record:
        """A run's scores, or its "error" and "log". Empty if its column computes nothing for that image."""
        if (run.case.image, run.method) not in self._scores:
            return {}
        return _store(self._scores[run.case.image, run.method]).peek(run.name)

    def value(self, run: Run, name: str) -> float | None:
        """A metric of a run: NaN if the run failed, None if the metric does not apply to its method."""
        record, metric = self.record(run), self.spec.metric(name)
        if "error" in record or not record:
            return math.nan if record else None
        if metric.kind == "parameter":
            value = record.get("parameters", {}).get(name)
            return 1 / value if value and run.method in metric.reciprocal else value
        return record.get(metric.kind) if metric.kind in ("iterations", "seconds") else record["values"][name]

    def is_averaged(self, table: str) -> bool:
        """Whether its cells are means over the draws, not medians."""
        return (self.spec.tables[table].over_draws or self.spec.over_draws) == "mean"

    def source(self, table: str, cases: list[Case]) -> str:
        """What some cases together were computed on. A stand-in for a kernel counts like one for an image."""
        runs = (
            Run(self._drawn(table, case)[0], method) for case in cases for method in self.spec.tables[table].methods
        )
        if self.spec.kernels and any(self.record(run).get("stand_in") for run in runs):
            return "stand-in"
        return max((self.images[case.image]["source"] for case in cases), key=SOURCES.index)

    def _drawn(self, table: str, case: Case) -> list[Case]:
        """A case under each draw of the table's noise. One that has only the first repeats it."""
        own = draws_of_case(case, self.draws[table], self._drawn_once)
        return [case._replace(draw=n if n in own else own[0]) for n in self.draws[table]]

    def by_draw(self, table: str, runs: list[Run], metric: str) -> list[float] | None:
        """For each draw of the noise, the mean of a metric over some runs."""
        values = [
            [self.value(run._replace(case=case), metric) for case in self._drawn(table, run.case)] for run in runs
        ]
        if any(None in some for some in values):
            return None
        means = [fmean(value for value in draw if value is not None) for draw in zip(*values, strict=True)]
        return means[:1] if all(len(set(self._drawn(table, run.case))) == 1 for run in runs) else means

    def centre(self, table: str, runs: list[Run], metric: str) -> float | None:
        """What a cell shows: the median over the draws, or their mean. NaN if any run failed."""
        values = self.by_draw(table, runs, metric)
        if values is None or any(map(math.isnan, values)):
            return None if values is None else math.nan
        return fmean(values) if self.is_averaged(table) else median(values)

    def runs(self) -> list[Run]:
        """The runs behind the tables, each once."""
        runs = (
            Run(drawn, method)
            for name, table in self.spec.tables.items()
            for case, method in product(cases_of(table.cases), table.methods)
            for drawn in self._drawn(name, case)
            if (case.image, method) in self._scores
        )
        return list(dict.fromkeys(runs))

    def image_label(self, image: str) -> str:
        """How figures name an image: one that is not the paper's own says so."""
        source = self.images[image]["source"]
        return f"{image} ({source})" if source in ("substitute", "stand-in") else image

    def cells(self, name: str, published: Published) -> Iterator[Cell]:
        """The cells of one table."""
        table = self.spec.tables[name]
        for (row, members), method, metric in product(rows_of(table).items(), table.methods, table.metrics):
            runs, key = [Run(case, method) for case in members], (self.study, name, *row[:3], method, metric)
            entry, kind, source = (
                self.spec.methods.get(method),
                self.spec.metric(metric).kind,
                self.source(name, members),
            )
            if entry and entry.quoted:  # a smoke run's average has lost members, so it quotes only what was printed
                averaged = [row] if source == "stand-in" else members
                found = {each: quoted(published, name, row, averaged, method, each) for each in table.metrics}
                if any(value is not None for value in found.values()):
                    yield Cell(
                        *key, None, found[metric], source, None, "ok", self.spec.label(method), "quoted", kind, ""
                    )
            if (value := self.centre(name, runs, metric)) is None:
                continue
            role = "degraded" if not entry else "stand-in" if entry.stand_in else "baseline"
            printed, failed, values = published.get(key[1:]), math.isnan(value), self.by_draw(name, runs, metric) or []
            scored = not failed and "stand-in" not in (source, role) and kind not in _NOT_SCORED
            spread = len(values) > 1 and not failed
            cell = Cell(
                *key,
                value=None if failed else value,
                published=printed,
                source=source,
                difference=value - printed if scored and printed is not None else None,
                status="failed" if failed else "ok",
                label=self.spec.label(method),
                role="proposed" if entry and entry.proposed else role,
                kind=kind,
                case=run_id(self.study, self.name, self._typical(name, runs[0])) if members == [row] else "",
                calibrated=bool(entry and any(map(entry.is_calibrated, members))),
                draws=len(values),
                low=min(values) if spread else None,
                high=max(values) if spread else None,
                deviation=stdev(values) if spread and self.is_averaged(name) and math.isfinite(value) else None,
            )
            yield replace(cell, cause=_cause(cell, values))

    def _typical(self, table: str, run: Run) -> Run:
        """The run that a cell opens: the draw with the median PSNR or SNR, or one that failed, or else the first."""
        runs = [run._replace(case=case) for case in self._drawn(table, run.case)]
        metrics = [
            name for name in self.spec.tables[table].metrics if self.spec.metric(name).kind in agreement.DECIBELS
        ]
        if (
            (failed := [each for each in runs if "error" in self.record(each)])
            or self.is_averaged(table)
            or not metrics
        ):
            return (failed or runs)[0]
        return sorted(runs, key=lambda each: self.value(each, metrics[0]) or 0)[len(runs) // 2]


def quoted(published: Published, table: str, row: Case, members: list[Case], method: str, metric: str) -> float | None:
    """A row's published value. An average that was not printed is the mean of its members', if they all were."""
    values = [published.get((table, *case[:3], method, metric), math.nan) for case in members]
    value = published.get((table, *row[:3], method, metric), fmean(values))
    return None if math.isnan(value) else value


def _cause(cell: Cell, draws: list[float]) -> str:
    """Why a cell misses, as far as it can tell by itself. A paper prints one draw, so any of ours may be like it."""
    if cell.difference is None or agreement.agrees(cell):
        return ""
    if cell.source == "substitute":
        return agreement.SUBSTITUTE
    return agreement.DRAW if any(agreement.agrees(cell, value) for value in draws) else agreement.UNEXPLAINED


def results_of(job: Job) -> list[Results]:
    """The experiments of a job. Its inputs come in the order in which its slice lists them."""
    images, scores = iter(job.input["images"]), iter(job.input["scores"])
    return [Results(job.spec["study"], part, images, scores) for part in job.spec["parts"]]
