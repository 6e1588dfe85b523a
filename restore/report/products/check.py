"""Holding a run against stored numbers, and storing them."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from restore.errors import RestoreError
from restore.files.atomic import write_text
from restore.report.analysis import drift
from restore.report.formats import cells_file
from restore.report.formats.cells_file import reference_file
from restore.report.formats.comparison import Comparison, counted
from restore.report.formats.escaping import as_stored
from restore.report.formats.html import FOLDER
from restore.report.given import Given
from restore.report.products.base import Product, Written
from restore.report.products.record import CELLS
from restore.sources import File
from restore.study.cases import CELL
from restore.study.config import Config
from restore.study.plan.brought import brought
from restore.study.plan.computing import ComputingPlan
from restore.study.spec.loading import shipped_specs

TEXT, MARKDOWN = FOLDER / "check.txt", FOLDER / "check.md"


class Verdict(NamedTuple):
    """`fails` says whether the run must end with an error."""

    comparison: Comparison
    fails: bool


@dataclass(frozen=True, eq=False)
class Check(Product):
    """`stored` has each study's file of earlier numbers, if any, and `brought` what the user has added to its cells.

    `orphans` are files of stored numbers that belong to no study.
    """

    config: Config
    stored: dict[str, File | None]
    brought: dict[tuple[str, ...], str]
    tolerances: drift.Tolerances
    orphans: list[str]

    @classmethod
    def planned(cls, plan: ComputingPlan, tolerances: drift.Tolerances) -> Self:
        """The check that the config asks for. A mistake in a file of stored numbers is an error here already."""
        config, names = plan.config, plan.studies.wanted
        stored = {name: None if config.accept or config.check is False else _stored(name, config) for name in names}
        added = {(name, *key): reason for name in names for key, reason in brought(plan.studies[name], plan).items()}
        files = sorted(_expected("", config).parent.glob("[!.]*.csv")) if config.check is not False else []
        orphans = [file.as_posix() for file in files if file.stem.removesuffix(".smoke") not in plan.studies.files]
        return cls("", "check", config.model_copy(update={"images": None}), stored, added, tolerances, orphans)

    @property
    def outputs(self) -> tuple[Path, ...]:
        return TEXT, MARKDOWN

    @property
    def is_enforced(self) -> bool:
        """Otherwise it only informs."""
        return not self.config.accept and (self.config.smoke if self.config.check is None else self.config.check)

    def write(self, given: Given) -> Written:
        """A run that stores its numbers does so as it ends, and so must always have something to do."""
        verdict = self.verdict(given.cells)
        write_text(given.root / TEXT, text := verdict.comparison.as_text() if verdict else "")
        write_text(given.root / MARKDOWN, verdict.comparison.as_markdown() if verdict else "")
        return Written(failure=text if verdict and verdict.fails else "", again=self.config.accept)

    def verdict(self, cells: pd.DataFrame) -> Verdict | None:
        """None if nobody asked, and there is nothing to compare. One that was asked for must compare something."""
        files = {study: stored.path for study, stored in self.stored.items() if stored}
        contents = {file: drift.repeatable(cells_file.read(file)) for file in set(files.values())}
        new = (marked := self._marked(cells))[marked.paper.isin(list(files))]
        old = [contents[file][contents[file].paper == study] for study, file in files.items()]
        outcomes = drift.compare(pd.concat(old) if old else new, new, self.tolerances)
        compared, drifted = set(drift.compared(outcomes).paper), outcomes.state.isin(drift.CHANGES[:3]).any()
        orphans = [f"{file} belongs to no study: rename it after its study, or delete it." for file in self.orphans]
        if not self.is_enforced:
            headline = f"Against the stored numbers, {counted(outcomes)}."
            return Verdict(Comparison.of(headline, outcomes, orphans), False) if compared or orphans else None
        lacking = [
            name for name in self.stored if name not in compared and (name in self.config.studies or not compared)
        ]
        fails = bool(drifted or orphans or (self.config.check and lacking))
        if drifted or (compared and not (self.config.check and lacking)):
            headline = f"The regression check {'FAILED' if fails else 'passed'}: {counted(outcomes)}."
        else:
            verb = "FAILED, because it compared" if fails else "compared"
            headline = f"The regression check {verb} nothing in {', '.join(lacking)}."
        return Verdict(Comparison.of(headline, outcomes, [*orphans, *self._advice(files, drifted)]), fails)

    def accept(self) -> Iterator[str]:
        """Store the numbers of the finished run, and say where."""
        found = (cells := self._marked(cells_file.read(self.config.root / CELLS)))[cells.paper.isin(list(self.stored))]
        if failed := found.value.isna().sum():
            raise RestoreError(f"nothing was accepted, because {failed} cells failed: mend them first")
        if not self.config.smoke and (images := ", ".join(found.image[found.source == "stand-in"].unique()[:5])):
            raise RestoreError(f"nothing was accepted, because stand-ins replace {images}: give --images DIR")
        for name in self.stored:
            own, path = found[found.paper == name].sort_values(CELL), _expected(name, self.config)
            cells_file.write(path, own, cells_file.EXPECTED)
            yield f"Stored {len(own)} cells in {path.as_posix()}."

    def _marked(self, cells: pd.DataFrame) -> pd.DataFrame:
        """A run's numbers as a file holds them, each with what the user has brought to it."""
        cells, usual = drift.repeatable(cells), "" if self.config.smoke else "a stand-in for a missing image"
        keys = zip(cells[CELL[:-1]].itertuples(index=False, name=None), cells.source == "stand-in", strict=True)
        reasons = [self.brought.get(key, usual * is_stand_in) for key, is_stand_in in keys]
        return cells.assign(
            brought=pd.Series(reasons, cells.index, object), value=cells.value.map(as_stored).astype(float)
        )

    def _advice(self, files: dict[str, Path], drifted: bool) -> Iterator[str]:
        if own := [file.as_posix() for file in files.values() if file != reference_file(self.config.smoke)]:
            yield f"The stored numbers are in {', '.join(own)}."
        for name in (name for name in self.stored if name not in files):
            file = _expected(name, self.config)
            yield f"{name} is not checked: --accept would store its numbers in {file.as_posix()}."
        if drifted:
            yield "If the change is meant, run again with --accept."


def _expected(study: str, config: Config) -> Path:
    return Path("expected", f"{study}.smoke.csv" if config.smoke else f"{study}.csv")


def _stored(study: str, config: Config) -> File | None:
    if (file := _expected(study, config)).exists():
        if others := set(cells_file.read(file).paper) - {study}:
            raise RestoreError(f"{file} holds numbers of {min(others)}, not of {study}: run again with --accept")
        return File.of(file)
    file = reference_file(config.smoke)
    return File.of(file) if study in shipped_specs() and file.exists() else None
