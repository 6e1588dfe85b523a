"""One table, as CSV, Markdown and LaTeX, and as JSON for the report."""

import json
from dataclasses import replace
from pathlib import Path

from restore.files.atomic import write_text
from restore.report import accounts, agreement, diagnosing, ranking, verdicts
from restore.report.cells import Cell
from restore.report.formats import WRITERS
from restore.report.layout import Grid, lay_out
from restore.report.published import published_for
from restore.report.results import results_of
from restore.study.job import Job
from restore.study.store import WHOLE, Record, Store


def _read(job: Job, name: str, key: str) -> list[Record]:
    """One list from the JSON of each of some other tables."""
    return [item for path in job.input[name] for item in json.loads(Path(path).read_bytes())[key]]


def _table(job: Job) -> tuple[Grid, Record]:
    (results,) = results_of(job)
    (name,) = results.spec.tables
    shown = {tuple(found.pop("key")): found for found in reversed(_read(job, "diagnoses", "causes"))}
    cells = [
        replace(cell, **shown.get(cell.key, {})) if cell.cause == agreement.UNEXPLAINED else cell
        for cell in results.cells(name, published_for(job))
    ]
    return lay_out(results, name, cells), {"cells": list(map(vars, cells))}


def _summary(job: Job) -> tuple[Grid, Record]:
    """The audit's verdicts, or a ranking."""
    experiments = results_of(job)
    if audit := job.spec["audit"]:
        findings = [found for results in experiments for found in verdicts.audit(results, audit["margins"])]
        return verdicts.audit_grid(findings, audit), {"findings": findings}
    ranks = ranking.ranking(experiments[0], published_for(job))
    return ranking.ranking_grid(experiments[0], ranks), {"ranking": ranks}


def _departures(job: Job) -> tuple[Grid, Record]:
    experiments = results_of(job)
    pairs = list(zip(experiments[::2], experiments[1::2], strict=True))
    return accounts.departures(job.spec["names"], pairs, published_for(job)), {}


def _diagnoses(job: Job) -> tuple[Grid, Record]:
    (paper, results), files, trials = results_of(job), iter(job.input["fitted"]), []
    for name, table, column in job.spec["trials"]:
        trial = diagnosing.Trial(name, paper.spec.diagnoses[name], table, column, results)
        trials.append((trial, Store(next(files)).record(WHOLE)["value"] if trial.diagnosis.fit else None))
    return diagnosing.diagnoses(paper, trials, published_for(job))


def _agreement(job: Job) -> tuple[Grid, Record]:
    return accounts.by_column([Cell(**cell) for cell in _read(job, "tables", "cells")]), {}


def run(job: Job) -> None:
    *tables, data = job.output
    others = {"summary": _summary, "departures": _departures, "diagnoses": _diagnoses, "agreement": _agreement}
    grid, record = others.get(data.stem, _table)(job)
    for path in tables:
        write_text(path, WRITERS[path.suffix[1:]](grid))
    write_text(data, json.dumps({"cells": [], "grid": grid.dump()} | record))
