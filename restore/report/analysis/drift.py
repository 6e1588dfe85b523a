"""Which cells of one run repeat those of another."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import pandas as pd

from restore.metrics.base import Metric
from restore.noises.base import NOISES
from restore.noises.mixture import impulses_in
from restore.report.analysis.kinds import declared, metrics
from restore.study.cases import CELL, NOT_APPLICABLE

Tolerances: TypeAlias = Mapping[str, Mapping[str, float]]  # those that the specs set, by study and metric

CHANGES = ["failed", "moved", "vanished", "new"]  # the worst first
SKIPPED = "not compared"


def repeatable(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that were computed. Times never repeat, and are left out."""
    return cells[(cells.role != "quoted") & (cells.status != NOT_APPLICABLE) & declared(cells, "drift").notna()]


def compare(old: pd.DataFrame, new: pd.DataFrame, tolerances: Tolerances) -> pd.DataFrame:
    """The `state` of each cell that either run has, its `excess` in tolerances, and any `reason` not to compare it."""
    was = old[[*CELL, "value", "brought"]].set_axis([*CELL, "was", "before"], axis=1)
    now = new[[*CELL, "value", "kind", "brought", "hidden"]].rename(columns={"value": "now"})
    both = pd.concat([now[CELL], was[CELL]]).drop_duplicates().merge(now, "left", CELL).merge(was, "left", CELL)
    impulses = {noise: _has_impulses(noise) for noise in both.noise.unique()}
    outcomes = [
        _outcome(cell, metric, tolerances.get(cell.paper, {}).get(cell.metric), impulses[cell.noise])
        for cell, metric in zip(both.itertuples(), metrics(both.fillna({"kind": ""})), strict=True)
    ]
    found = both[[*CELL, "was", "now"]].assign(difference=both.now - both.was)
    return found.join(pd.DataFrame(outcomes, columns=["state", "excess", "reason"]))


def compared(outcomes: pd.DataFrame) -> pd.DataFrame:
    """The cells that were held against an earlier value."""
    return outcomes[~outcomes.state.isin(["new", SKIPPED])]


def changed(outcomes: pd.DataFrame) -> pd.DataFrame:
    """The cells that failed, then those that moved, the furthest first, then those that vanished or are new."""
    found = outcomes[outcomes.state.isin(CHANGES)].sort_values("excess", ascending=False, kind="stable")
    return found.sort_values("state", key=lambda states: states.map(CHANGES.index), kind="stable")


def _has_impulses(noise: str) -> bool:
    """The run may have used kinds of noise that this working folder does not define."""
    return any(impulses_in(term) for term in noise.split() if term.partition("=")[0] in NOISES)


def _outcome(cell: Any, metric: type[Metric], tolerance: float | None, has_impulses: bool) -> tuple[str, float, str]:
    is_stored, was, now = pd.notna(cell.before), cell.was, cell.now
    if pd.isna(cell.brought):
        return "vanished", 0, ""
    if math.isnan(now):
        return "same" if is_stored and math.isnan(was) else "failed", 0, ""
    if cell.brought != (before := cell.before if is_stored else ""):
        return SKIPPED, 0, cell.brought or f"stored with {before}"
    if not is_stored:
        return (SKIPPED, 0, "hidden, and without a stored value") if cell.hidden else ("new", 0, "")
    if tolerance is None and not metric.is_steady_under_impulses and has_impulses:
        return SKIPPED, 0, f"{cell.kind} under impulse noise, which rounding moves"
    if not math.isfinite(was):
        return ("same", 0, "") if was == now else ("moved", math.inf, "")
    tolerance = metric.drift_at(was) if tolerance is None else tolerance
    if abs(now - was) <= tolerance:
        return "same", 0, ""
    return "moved", abs(now - was) / tolerance if tolerance else math.inf, ""
