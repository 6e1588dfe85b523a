"""results/run.json, format version 1: what a run's numbers were made with, so that a comparison can say what differs.

Under each aspect, such as "code", it has subjects, such as a method, and for each subject some named facts. Only the
facts that two runs share are compared, so an added image does not count as other parameters.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from restore.errors import RestoreError
from restore.files.atomic import write_text
from restore.report import provenance
from restore.report.analysis.drift import Tolerances
from restore.study.cases import CELL, DEGRADED, Case, Run

Aspects: TypeAlias = dict[str, dict[str, dict[str, str]]]

_LEGIBLE = ("library versions", "processor", "draws", "kinds of image")  # their facts are worth printing
_SUBJECTS_SHOWN = 8


def write(path: Path, rows: pd.DataFrame, rules: dict[str, dict[str, str]], tolerances: Tolerances) -> None:
    """The code, the parameters and the images behind some measurements. `rules` has digests of their conventions."""
    aspects: Aspects = {aspect: defaultdict(dict) for aspect in ("code", "parameters", "images")}
    aspects["parameters"] |= {f"the conventions of {experiment}": its for experiment, its in rules.items()}
    for run in rows[rows.case != ""].drop_duplicates("case").itertuples():
        aspects["images"][f"{run.experiment}/{run.image}"] = {"file": run.sha256 or run.origin}
        if run.method == DEGRADED:
            aspects["code"][f"the degradation or scoring of {run.experiment}"][run.image] = run.code
        else:
            name = Run(Case(run.image, run.blur, run.noise, run.draw), run.method).name
            aspects["code"][subject := f"{run.experiment}/{run.method}"][run.image] = run.code
            aspects["parameters"][subject][f"{run.image} {name}"] = run.settings
    aspects["library versions"] = {name: {"version": version} for name, version in provenance.versions().items()}
    aspects["processor"] = {"processor": {"name": provenance.processor()}}
    write_text(path, json.dumps({"version": 1, "aspects": aspects, "tolerances": tolerances}, indent=1) + "\n")


def read(cells: pd.DataFrame, record: Path | None) -> tuple[Aspects, Tolerances]:
    """What the cells of a cells.csv tell of their run, and what its run.json adds if there is one."""
    aspects: Aspects = {"kinds of image": defaultdict(dict), "draws": defaultdict(dict)}
    for cell in cells[cells.source != ""].itertuples():
        key = repr([getattr(cell, name) for name in CELL])
        aspects["kinds of image"][f"{cell.paper}/{cell.image}"][key] = cell.source
        aspects["draws"][f"{cell.paper}/table {cell.table}"][key] = str(cell.draws)
    if not (record and record.exists()):
        return aspects, {}
    with suppress(ValueError, KeyError, TypeError):
        if (data := json.loads(record.read_bytes()))["version"] == 1:
            return data["aspects"] | aspects, data["tolerances"]
    raise RestoreError(f"{record} is damaged, or from a later release: run again, or compare its cells.csv itself")


def differences(old: Aspects, new: Aspects) -> dict[str, list[str]]:
    """For each aspect that both runs record, the subjects in which they differ."""
    return {aspect: list(_changed(aspect, old[aspect], new[aspect])) for aspect in new if aspect in old}


def _changed(aspect: str, old: dict[str, dict[str, str]], new: dict[str, dict[str, str]]) -> Iterator[str]:
    for subject, facts in new.items():
        pairs = [(was, facts[name]) for name, was in old.get(subject, {}).items() if facts.get(name, was) != was]
        if pairs:
            yield "{} ({} → {})".format(subject, *pairs[0]) if aspect in _LEGIBLE else subject


def in_words(found: dict[str, list[str]]) -> Iterator[str]:
    for aspect, subjects in found.items():
        more = f" and {len(subjects) - _SUBJECTS_SHOWN} more" if len(subjects) > _SUBJECTS_SHOWN else ""
        if subjects:
            yield f"The runs differ in their {aspect}: {', '.join(subjects[:_SUBJECTS_SHOWN])}{more}."
    if "code" not in found:
        yield "To compare code, parameters, libraries and processor, both must be folders with a results/run.json."
    elif not any(found.values()):
        yield "Their code, parameters, images, library versions and processor are the same."
