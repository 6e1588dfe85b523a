"""Files of cells: results/cells.csv in each of its formats, and the stored numbers in expected/."""

import csv
import io
import math
from pathlib import Path

import pandas as pd

from restore.errors import RestoreError
from restore.files.atomic import write_text
from restore.files.text import read_text
from restore.locations import HOME
from restore.report.analysis.kinds import declared
from restore.report.formats.escaping import as_csv, from_csv
from restore.study.cases import CELL

FORMAT, EXPECTED = "3", "expected 1"
_FIRST = [*CELL, "value", "published", "source", "difference", "status", "label", "role", "kind", "case", "format"]
_SECOND = [*_FIRST, "cause", "diagnosed", "calibrated", "draws", "low", "high", "deviation"]
_COLUMNS = {
    "1": _FIRST,
    "2": _SECOND,
    FORMAT: [*_SECOND, "average", "variant_of", "fitted", "from_reference"],
    EXPECTED: [*CELL, "value", "kind", "brought", "format"],
}
_NUMBERS = ["value", "published", "difference", "diagnosed", "low", "high", "deviation"]
_MARKS = ["calibrated", "average", "fitted", "from_reference", "hidden"]


def reference_file(smoke: bool) -> Path:
    """The cells of the shipped studies, as the project's own reference run gave them."""
    return HOME / "results" / "reference" / ("smoke.csv" if smoke else "cells.csv")


def write_frame(path: Path, frame: pd.DataFrame) -> None:
    write_text(path, as_csv([list(frame), *frame.astype(object).to_numpy().tolist()]))


def public(cells: pd.DataFrame) -> pd.DataFrame:
    """With the columns of cells.csv."""
    return cells.assign(format=FORMAT)[_COLUMNS[FORMAT]].reset_index(drop=True)


def write(path: Path, cells: pd.DataFrame, version: str = FORMAT) -> None:
    write_frame(path, cells.assign(format=version)[_COLUMNS[version]])


def read(path: Path) -> pd.DataFrame:
    """The cells in a file of any format so far. Columns that its format lacks are blank."""
    return parsed(read_text(path), path)


def parsed(text: str = ",".join(_FIRST), path: Path = Path()) -> pd.DataFrame:
    """The cells in a file's text, or by default none."""
    reader, rows = csv.DictReader(io.StringIO(text), strict=True), dict[object, dict[str, str]]()
    try:
        for name in (*CELL, "value", "kind", "format"):
            if name not in (reader.fieldnames or ()):
                raise RestoreError(f"it has no column {name!r}: give a cells.csv or a file from --accept, with commas")
        for row in (row for row in reader if any(row.values())):
            _check(row)
            if rows.setdefault(tuple(map(row.get, CELL)), row) is not row:
                raise RestoreError("an earlier row is for the same cell: remove one of them")
    except (RestoreError, csv.Error) as error:
        raise RestoreError(f"{path}, line {max(reader.line_num, 1)}: {error}") from None
    cells = pd.DataFrame(list(rows.values()), columns=[*_COLUMNS[FORMAT], "brought", "hidden"], dtype=object).fillna("")
    cells = cells.map(from_csv).astype(object) if "'" in text else cells
    numbers = {name: pd.to_numeric(cells[name], "coerce").astype(float) for name in (*_NUMBERS, "draws")}
    cells = cells.assign(**numbers, **{name: cells[name] != "" for name in _MARKS})
    label = declared(cells, "label")
    return cells.assign(draws=cells.draws.fillna(1).astype(int), metric_label=label.where(label != "", cells.metric))


def _check(row: dict[str, str]) -> None:
    if None in row or None in row.values():
        raise RestoreError("the row does not fit the header: mend it, or write the file again")
    if row["format"] not in _COLUMNS:
        raise RestoreError(f"this release does not know the format {row['format']!r}: upgrade restore")
    try:
        is_number = not math.isnan(float(row["value"]))
    except ValueError:
        is_number = False
    if not is_number and (row["value"] or row["format"] == EXPECTED):
        raise RestoreError(f"the value {row['value']!r} is not a number: mend it, or write the file again")
