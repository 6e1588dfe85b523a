"""The table of a study's diagnoses, and the one number that each of them may fit."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import pandas as pd

from restore.files.atomic import write_text
from restore.report.analysis import diagnoses
from restore.report.analysis.diagnoses import Trial
from restore.report.formats.grid import Grid, Number, Share
from restore.report.given import Given
from restore.report.products.base import Product, TableProduct
from restore.study.measurements import Need
from restore.study.plan.studies import Study
from restore.study.spec import variants
from restore.study.spec.model import Terms

_NOTE = (
    "Each row runs one column of one table under a hypothesis. Its one number is fitted to the published PSNR or SNR "
    "of the images named, and then tested on the other originals. The control only subtracts one constant from our "
    "values, which is fitted on the same images, or if nothing is, on the other images. A hypothesis holds if more "
    "than half of the test cells agree, and more than without it, and if its median distance from the print is smaller "
    "than the control's, both in dB and in the table's next printed metric. Only then does it explain the misses that "
    "it brings within the tolerance. It never replaces our value, and never counts as agreement."
)


def trials(study: Study) -> list[Trial]:
    stated = variants.trials(study.spec) if study.diagnoses else []
    return [Trial(name, study.spec.diagnoses[name], table, column) for name, table, column in stated]


def needs(study: Study) -> list[Need]:
    """The rows that try its diagnoses."""
    return [Need(study.diagnoses.path, trial.column) for trial in trials(study) if study.diagnoses]


@dataclass(frozen=True, eq=False)
class Diagnoses(TableProduct):
    explains = is_evidence = True

    terms: Terms

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        if own := [Need(study.name, trial.table) for trial in trials(study)]:
            yield cls(study.name, "diagnoses", study.spec.terms, needs=[*own, *needs(study)], place=5)

    def grid(self, given: Given) -> Grid:
        texts = [f"{', '.join(dict.fromkeys(names))}: {text}" for text, names in _named_texts(given).items()]
        grid = Grid("Diagnoses", " ".join([*texts, _NOTE]), ["Column", "Hypothesis", "Table"], separator=", ")
        for trial, value, cells in given.tested:
            grid.put_row((self.terms.label(trial.diagnosis.method), trial.name, trial.table), _row(trial, value, cells))
        for name, cells in diagnoses.together(given.tested).items():
            grid.put_row(("All together", name, ", ".join(cells.table.unique())), _row(None, None, cells))
        return grid


class GainsUnder(TableProduct):
    explains = is_evidence = True

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        if any(trial.diagnosis.together for trial in trials(study)):
            yield cls(study.name, "diagnosed-gains", parts=list(Diagnoses.of(study)), place=5)

    def grid(self, given: Given) -> Grid:
        note = "Means over the originals, those of the fit among them. A diagnosis is fitted, and is no agreement."
        grid = Grid("Gains under a diagnosis", note, ["Hypothesis", "Gain"])
        for name, cells in diagnoses.together(given.tested).items():
            for gain in diagnoses.gains_under(cells).itertuples():
                values = {"Printed": gain.printed, "Ours": gain.ours, "Under it": gain.diagnosed}
                numbers = {key: Number(value, gain.kind, sign="+") for key, value in values.items()}
                grid.put_row((name, f"{gain.label} over {gain.label_rival}, {gain.metric_label}"), numbers)
        return grid


def _named_texts(given: Given) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for trial in given.trials or ():
        found.setdefault(trial.diagnosis.text, []).append(trial.name[0].upper() + trial.name[1:])
    return found


def _row(trial: Trial | None, value: float | None, cells: pd.DataFrame) -> dict[str, Any]:
    if not (verdict := diagnoses.verdict(cells)):
        return {"Verdict": "not tested: no published value on an original image"}

    def share(test: str, column: str) -> Share:
        return Share(cells[column][cells.test == test].sum(), (cells.test == test).sum())

    def distances(test: str) -> list[Number]:
        pairs = zip(diagnoses.distances(cells, test), ("(hypothesis)", "(control)"), strict=True)
        found = [
            Number(distance, next(iter(cells.kind[cells.test == test]), ""), name=name) for distance, name in pairs
        ]
        return found if found[0].kind else found[:1]

    fit, misses = trial and trial.diagnosis.fit, cells.index[cells.test.isin(["fit", "held out"]) & ~cells.agrees]
    return {
        "Fitted": f"{fit.parameter} = {value:g}" if fit and value is not None else "nothing" if trial else "as above",
        "Fitted on": ", ".join(cells.image[cells.fitted].unique()) or "–",
        "Agree there": share("fit", "mended"),
        "Agree elsewhere": share("held out", "mended"),
        "Without it": share("held out", "agrees"),
        "Under the control": share("held out", "shifted"),
        "Distance in dB, and the control's": distances("held out"),
        "In the next metric": distances("next"),
        "Verdict": verdict,
        "Misses explained": Share(misses.isin(diagnoses.explained(cells).index).sum(), len(misses) if trial else 0),
    }


@dataclass(frozen=True, eq=False)
class Fit(Product):
    """A diagnosis's parameter as JSON, for its solves on the other images. It sees only those that it is fitted on."""

    output: Path
    trial: Trial

    @classmethod
    def writing(cls, output: Path, study: Study, column: str) -> Self:
        ((trial, need),) = (pair for pair in zip(trials(study), needs(study), strict=True) if pair[0].column == column)
        assert trial.diagnosis.fit
        return cls(study.name, "fitted", output, trial, needs=[need._replace(images=tuple(trial.diagnosis.fit.images))])

    @property
    def outputs(self) -> tuple[Path, ...]:
        return (self.output,)

    def write(self, given: Given) -> None:
        fit, value = (
            self.trial.diagnosis.fit,
            diagnoses.fitted(self.trial, given.cells_for("diagnoses"), given.published),
        )
        write_text(self.output, json.dumps({fit.parameter: value} if fit and value is not None else {}))
