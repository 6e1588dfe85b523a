"""`python -m restore.report.reference [DIRECTORY]`: make the run in a directory the checkout's reference run.

A full run gives its cells, tables and photograph-free plots; a smoke run gives its cells, as smoke.csv.
"""

import shutil
import sys
from pathlib import Path

from restore.errors import RestoreError
from restore.locations import HOME
from restore.report.publishing import read_stamp


def keep(directory: Path) -> None:
    reports = list((directory / "results" / "report").glob(".report-*.done"))
    if not reports or (report := read_stamp(str(reports[0])))["failed"]:
        raise RestoreError(f"{directory} holds no finished run without failures: run restore reproduce there first")
    results, figures = HOME / "results" / "reference", HOME / "figures" / "reference"
    results.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(directory / "results" / "cells.csv", results / ("smoke.csv" if report["smoke"] else "cells.csv"))
    for study in () if report["smoke"] else report["studies"]:
        for folder in (results / study, figures / study):
            shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(directory / "results" / "tables" / study, results / study, ignore=shutil.ignore_patterns(".*"))
        (stamp,) = (directory / "figures" / study).glob(".figures-*.done")
        for name in read_stamp(str(stamp))["photograph_free"]:
            (figures / study).mkdir(parents=True, exist_ok=True)
            for file in (f"{name}.png", f"{name}.pdf"):
                shutil.copyfile(stamp.with_name(file), figures / study / file)


if __name__ == "__main__":
    keep(Path(*sys.argv[1:2]))
