"""Reading a study's published values. Only the jobs that report, and a diagnosis's fit, do so."""

import csv
from pathlib import Path

from restore.errors import RestoreError
from restore.files.text import read_text
from restore.report.cells import KEYS
from restore.study.job import Job

Published = dict[tuple[str, ...], float]


def published_for(job: Job) -> Published:
    """The values in a job's input, if the study has any."""
    return read_published(Path(job.input["published"][0])) if job.input["published"] else {}


def read_published(path: Path) -> Published:
    """A study's published values, by table, image, blur, noise, method and metric."""
    lines = read_text(path).strip().splitlines() or [""]
    rows = csv.DictReader(lines, delimiter=max(",;\t", key=lines[0].count))
    try:
        return {
            tuple(row[key].strip() for key in KEYS[1:]): float(row["published"]) for row in rows if any(row.values())
        }
    except (KeyError, AttributeError, TypeError, ValueError):
        raise RestoreError(
            f"{path}, line {rows.line_num}: give the columns {', '.join(KEYS)} and published, with a decimal point"
        ) from None
