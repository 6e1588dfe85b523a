"""Reading a study's published values, and finding each one's cell. Only reports, and a diagnosis's fit, see them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import pandas as pd

from restore.errors import RestoreError, nearest
from restore.files.sheets import parse_number, read_sheet
from restore.operators.base import OPERATORS
from restore.study.cases import CELL
from restore.study.spec.model import Spec

Key = tuple[str, ...]  # table, image, blur, noise, method and metric
Published = dict[Key, float]
_AXES, _ERRORS_SHOWN = CELL[1:], 5
_NUMBER = re.compile(r"(?<![a-z\d.])(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")


@dataclass
class PublishedFile:
    """The values by the keys that the spec uses, and a sentence about each row that matches no cell."""

    values: Published = field(default_factory=dict)
    unmatched: list[str] = field(default_factory=list)


def _plain(axis: str, text: str) -> str:
    """A key without the differences that mean nothing: capitals, spaces, the spelling of numbers, a noise's order."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().replace("σ", "sigma").split())
    if axis == "table":
        return re.sub(r"^tab(le|\.)[ -]*|(?<=\d)[.,]0+$", "", text)
    if axis not in ("blur", "noise"):
        return re.sub(r"\s*(\[\d+\]|[(\[]db[)\]])$", "", text)  # a citation, or a unit
    text = re.sub(r"\s*([=:,])\s*", r"\1", text)
    text = _NUMBER.sub(lambda number: f"{float(number[0]):.6g}", text.replace(",", ".") if axis == "noise" else text)
    return " ".join(sorted(text.split())) if axis == "noise" else text


def published_file(spec_file: Path) -> Path:
    return Path("data", "published", f"{spec_file.stem}.csv")


def keys_of(spec: Spec) -> Iterator[Key]:
    """The key of each cell of a spec."""
    for name, table in spec.tables.items():
        for row, method, metric in product(table.lines(), table.methods, table.metrics):
            yield name, *row[:3], method, metric


class _Cells:
    """The cells of a spec, by the names and labels that a person might give their parts."""

    def __init__(self, spec: Spec) -> None:
        self.having: list[dict[str, set[Key]]] = [defaultdict(set) for _ in _AXES]
        for key in keys_of(spec):
            for having, name in zip(self.having, key, strict=True):
                having[name].add(key)
        labels = {
            "image": {name: Path(image.file).name for name, image in spec.images.items() if image.file},
            "blur": spec.labels,
            "method": {name: spec.label(name) for name in spec.methods},
            "metric": {name: metric.label or name for name, metric in spec.metrics.items()},
        }
        self._spellings: list[dict[str, set[str]]] = []
        for axis, having in zip(_AXES, self.having, strict=True):
            names, labelled = defaultdict(set), defaultdict(set)
            for name in having:
                names[_plain(axis, name)].add(name)
                labelled[_plain(axis, labels.get(axis, {}).get(name, name))].add(name)
            self._spellings.append(labelled | names)

    def find(self, typed: list[str]) -> Key:
        """The one cell that a row means. A part that is left empty may be anything."""
        candidates = []
        for axis, text, having, spellings in zip(_AXES, typed, self.having, self._spellings, strict=True):
            names = {text} if text in having else spellings.get(_plain(axis, text))
            if text and not names:
                choices = f" Choose from: {', '.join(having)}" if len(having) <= 12 else ""
                hint = f" Did you mean {near!r}?" if (near := nearest(text, having)) else choices
                raise LookupError(f"no table has the {axis} {text!r}.{hint}")
            candidates += [set().union(*(having[name] for name in names))] if text and names else []
        found = set.intersection(*candidates) if candidates else set()
        if len(found) > 1:
            open_axes = [
                axis for axis, names in zip(_AXES, zip(*found, strict=True), strict=True) if len(set(names)) > 1
            ]
            raise LookupError(f"it could be any of {len(found)} cells. Give its {' and '.join(open_axes)}.")
        if not found:
            raise LookupError("no table has that combination.")
        return found.pop()


def _rejoined(header: list[str], row: list[str]) -> list[str]:
    """A row whose commas inside a blur, or decimal commas, were not quoted and so split those cells."""
    row, blurs = list(row), "|".join(name for name in OPERATORS.built_in if len(OPERATORS.find(name).model_fields) > 1)
    for n, name in enumerate(header):
        first, following = row[n : n + 1], row[n + 1 : n + 2]
        starts = {"blur": rf"(?i)({blurs}):[\d.]+", "noise": r".*=\d+", "published": r"[-+]?\d+"}.get(name)
        excess = any(row[len(header) :])
        if excess and starts and re.fullmatch(starts, first[0]) and re.fullmatch(r"-?[\d.]+", following[0]):
            row[n : n + 2] = [f"{first[0]},{following[0]}"]
    if any(row[len(header) :]):
        raise RestoreError(f"it has {len(row)} cells under {len(header)} headings: quote any cell that holds a comma")
    return row


def _parsed(header: list[str], row: list[str], with_points: bool) -> tuple[list[str], float | None]:
    """A row's key as it was typed, and its value. `with_points` says that other values have decimal points."""
    named = dict(zip(header, _rejoined(header, row), strict=False))
    if with_points and re.fullmatch(r"[1-9]\d{0,2},\d{3}", text := named.get("published", "")):
        raise RestoreError(f"{text} could be a decimal or thousands: write it without the comma")
    return [named.get(axis, "") for axis in _AXES], parse_number(named.get("published", ""))


def read_published(path: Path, spec: Spec) -> PublishedFile:
    """A row that cannot be read is an error. One that only matches no cell is named, and left out."""
    (header, rows), cells, found = read_sheet(path, ("method", "published")), _Cells(spec), PublishedFile()
    with_points = any("." in cell for _, row in rows for cell in row[header.index("published") :][:1])
    lines: dict[Key, int] = {}
    errors = []
    for line, row in rows:
        try:
            typed, value = _parsed(header, row, with_points)
            key = () if value is None else cells.find(typed)
        except RestoreError as error:
            errors.append(f"line {line}: {error}")
        except LookupError as error:
            shown = repr(", ".join(filter(None, typed)))[1:-1]
            found.unmatched.append(f"{path}, line {line} ({shown}) is not used: {error}")
        else:
            if value is not None:
                if found.values.get(key, value) != value:
                    found.unmatched.append(f"{path}, line {lines[key]} is not used: line {line} gives another value.")
                found.values[key], lines[key] = value, line
    if errors:
        raise RestoreError(f"{path}, {'; '.join(errors[:_ERRORS_SHOWN])}")
    return found


def as_table(study: str, published: Published) -> pd.DataFrame:
    """With the columns that name a cell, and `published`."""
    keys = pd.DataFrame([(study, *key) for key in published], columns=CELL, dtype=object)
    return keys.assign(published=pd.Series(list(published.values()), dtype=float))
