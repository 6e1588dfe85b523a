"""Testing the diagnoses. A hypothesis explains a miss only if it beats a control on evidence that it has not seen."""

import math
from typing import NamedTuple

import pandas as pd

from restore.report.analysis import gains
from restore.report.analysis.agreement import agrees
from restore.report.analysis.causes import covered
from restore.report.analysis.kinds import in_decibels
from restore.study.cases import CASE, CELL
from restore.study.spec.model import Diagnosis


class Trial(NamedTuple):
    """One diagnosis on one table of the paper. `column` names both the method and the table that try it."""

    name: str
    diagnosis: Diagnosis
    table: str
    column: str


def fitted(trial: Trial, tried: pd.DataFrame, published: pd.DataFrame) -> float | None:
    """Of the values tried, the one whose cells lie nearest to the published ones, in the median.

    This is the only place where a published value decides anything, and nothing but that diagnosis uses its result.
    """
    own = tried[(tried.table == trial.column) & tried.swept.notna() & in_decibels(tried) & (tried.source != "stand-in")]
    own = (
        own.drop(columns="published").assign(table=trial.table, method=trial.diagnosis.method).merge(published, on=CELL)
    )
    if own.empty or not trial.diagnosis.fit:
        return None
    distances = (own.value - own.published).abs().fillna(math.inf).groupby(own.swept).median()
    return min(trial.diagnosis.fit.values, key=lambda value: distances[float(value)])


def tested(trial: Trial, ours: pd.DataFrame, tried: pd.DataFrame, value: float | None) -> pd.DataFrame:
    """The paper's cells that a trial is about, with their values under it and under the control, and which agree.

    The `test` of a cell is "fit" or "held out" in dB, "next" in the table's next metric, and otherwise empty.
    """
    fit, own = trial.diagnosis.fit, tried[(tried.table == trial.column) & (tried.swept.isna() | (tried.swept == value))]
    cells = ours[covered(ours, trial.diagnosis) & (ours.table == trial.table)].drop(columns="diagnosed")
    cells = cells.merge(
        own[[*CASE, "metric", "value"]].rename(columns={"value": "diagnosed"}), "left", [*CASE, "metric"]
    )
    decibels, is_seen = in_decibels(cells), cells.image.isin(fit.images if fit else ())
    is_next = cells.metric.isin(cells.metric[~decibels & ~is_seen][:1]) & ~is_seen
    shifts = [_shift(cells[decibels], is_seen[decibels], n) if decibels[n] else 0.0 for n in cells.index]
    test = pd.Series("", cells.index).mask(is_next, "next").mask(decibels, "held out").mask(decibels & is_seen, "fit")
    cells = cells.assign(control=cells.value - shifts, test=test, cause=trial.name, fitted=is_seen)
    return cells.assign(
        agrees=agrees(cells), mended=agrees(cells, cells.diagnosed), shifted=agrees(cells, cells.control)
    )


def _shift(cells: pd.DataFrame, is_seen: pd.Series, n: int) -> float:
    """The control's constant for one cell: the median miss of the cells that the fit saw, or else of the others."""
    choices = (cells[is_seen], cells[cells.image != cells.image[n]], cells.drop(n))
    return next((some.difference.median() for some in choices if len(some)), 0.0)


def distances(cells: pd.DataFrame, test: str) -> tuple[float, float]:
    """The median distance from the print in one test, under the hypothesis and under the control."""
    some = cells[cells.test == test]
    gaps = some[["diagnosed", "control"]].sub(some.published, axis=0).abs().fillna(math.inf).median()
    return gaps.diagnosed, gaps.control


def verdict(cells: pd.DataFrame) -> str:
    """Whether the trial with these tested cells holds. It is empty if there was nothing to test."""
    if (held_out := cells[cells.test == "held out"]).diagnosed.isna().all():
        return ""
    if held_out.mended.sum() <= max(len(held_out) / 2, held_out.agrees.sum()):
        return "does not hold"
    is_beaten = (ours >= control for ours, control in (distances(cells, test) for test in ("held out", "next")))
    return "no better than the control" if any(is_beaten) else "holds"


def explained(cells: pd.DataFrame) -> pd.DataFrame:
    """Those of a trial's tested cells whose misses it explains."""
    return cells[cells.mended & ~cells.agrees & (verdict(cells) == "holds")]


def together(tested: list[tuple[Trial, float | None, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    """For each hypothesis that several diagnoses share, all their tested cells."""
    names = dict.fromkeys(
        trial.diagnosis.together for trial, _, cells in tested if trial.diagnosis.together and len(cells)
    )
    return {
        name: pd.concat([cells for trial, _, cells in tested if trial.diagnosis.together == name], ignore_index=True)
        for name in names
    }


def gains_under(cells: pd.DataFrame) -> pd.DataFrame:
    """The gains in dB on some tested cells, with `diagnosed`, what they are under the hypothesis."""
    cells = cells[in_decibels(cells)]
    found = gains.gains(gains.pairs(cells))
    theirs = gains.gains(gains.pairs(cells.assign(value=cells.diagnosed)))
    return found.merge(theirs[["method", "method_rival", "ours"]].rename(columns={"ours": "diagnosed"}))
