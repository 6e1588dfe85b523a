"""`python -m restore.execution.reference [DIRECTORY]`: make the run in a directory the checkout's reference run.

A full run gives its cells, tables, photograph-free plots and speeds; a smoke run gives its cells, as smoke.csv.
"""

import csv
import json
import shutil
import sys
from pathlib import Path

from restore.errors import RestoreError
from restore.execution import effort, receipts
from restore.files.atomic import write_text
from restore.locations import HOME
from restore.report.escaping import as_csv
from restore.report.formats import WRITERS


def _replace(folder: Path, files: list[Path]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    for file in files:
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, folder / file.name)


def keep(directory: Path) -> None:
    cells = directory / "results" / "cells.csv"
    rows = list(csv.DictReader(cells.read_text(encoding="utf-8").splitlines())) if cells.is_file() else []
    if not rows or any(row["status"] != "ok" or row["source"] == "user" for row in rows):
        raise RestoreError(f"{directory} holds no finished run without failures or your own images: make one first")
    names = dict.fromkeys(row["paper"] for row in rows)
    studies = [json.loads((cells.with_name("report") / name / "summary.json").read_bytes()) for name in names]
    results, figures = HOME / "results" / "reference", HOME / "figures" / "reference"
    shutil.copyfile(cells, results / ("smoke.csv" if studies[0]["smoke"] else "cells.csv"))
    if studies[0]["smoke"]:
        return
    for name, study in zip(names, studies, strict=True):
        tables, plots = directory / "results" / "tables" / name, directory / "figures" / name
        _replace(results / name, [tables / f"{stem}.{suffix}" for stem in study["tables"] for suffix in WRITERS])
        _replace(figures / name, [plots / f"{stem}.{suffix}" for stem in study["plots"] for suffix in ("png", "pdf")])
    found = (directory / receipts.FOLDER).glob("results/*/**/*.json")
    full = (json.loads(path.read_bytes()) for path in found if not {"smoke", "case"} & set(path.parts))
    write_text(effort.FILE, as_csv(effort.measured(full)))


if __name__ == "__main__":
    keep(Path(*sys.argv[1:2]))
