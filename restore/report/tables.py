"""One table, as CSV, Markdown and LaTeX, and as JSON for the report."""

import json

from restore.files.atomic import write_text
from restore.report import verdicts
from restore.report.formats import WRITERS
from restore.report.layout import Grid, lay_out
from restore.report.results import read_published, results_of
from restore.study.job import Job
from restore.study.store import Record


def _table(job: Job) -> tuple[Grid, Record]:
    (results,) = results_of(job)
    (name,) = results.spec.tables
    cells = list(results.cells(name, read_published(next(iter(job.input["published"]), None))))
    return lay_out(results, name, cells), {"cells": list(map(vars, cells))}


def _summary(job: Job) -> tuple[Grid, Record]:
    """The audit's verdicts, or a ranking."""
    experiments = results_of(job)
    if audit := job.spec["audit"]:
        findings = [found for results in experiments for found in verdicts.audit(results, audit["margins"])]
        return verdicts.audit_grid(findings, audit), {"findings": findings, "cells": []}
    ranking = verdicts.ranking(experiments[0])
    return verdicts.ranking_grid(experiments[0], ranking), {"ranking": ranking, "cells": []}


def run(job: Job) -> None:
    *tables, data = job.output
    grid, record = _summary(job) if job.spec["summary"] else _table(job)
    for path in tables:
        write_text(path, WRITERS[path.suffix[1:]](grid))
    write_text(data, json.dumps(record | {"grid": grid.dump()}))
