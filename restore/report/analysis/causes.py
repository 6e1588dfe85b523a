"""Why cells miss: as far as they tell it themselves, and as the diagnoses of this run or the reference run show."""

import numpy as np
import pandas as pd

from restore.report.analysis.agreement import DRAW, SUBSTITUTE, UNEXPLAINED, UNTESTED, agrees
from restore.report.analysis.kinds import in_decibels, metrics
from restore.study.cases import CASE, CELL
from restore.study.spec.model import Diagnosis

_OPEN = (UNEXPLAINED, DRAW)
_CAUSE = ["cause", "diagnosed", "fitted"]


def plain(cells: pd.DataFrame) -> pd.DataFrame:
    """A paper prints one draw, which may lie among ours. A substitute is blamed if half the other columns miss too."""
    compared = cells.assign(agrees=agrees(cells))[cells.difference.notna()]
    missing = compared[~compared.agrees]
    causes = pd.Series(np.where(missing.published.between(missing.low, missing.high), DRAW, UNEXPLAINED), missing.index)
    suspects, line = missing[missing.source == "substitute"], ["table", *CASE, "metric"]
    beside = suspects.reset_index().merge(compared[compared.variant_of == ""], on=line, suffixes=("", "_beside"))
    beside = beside[(beside.method_beside != beside.method) & (beside.method_beside != beside.variant_of)]
    share = beside.groupby("index").agrees_beside.mean().reindex(suspects.index, fill_value=0)
    causes[share.index[share <= 0.5]] = SUBSTITUTE
    return cells.assign(cause=causes.astype(object).reindex(cells.index, fill_value=""))


def diagnosed(cells: pd.DataFrame, explained: pd.DataFrame) -> pd.DataFrame:
    """A miss that has been `explained` gets the first such cause."""
    theirs = _beside(cells, explained.drop_duplicates(CELL))
    return _like(cells, theirs, cells.cause.isin(_OPEN) & theirs.cause.notna())


def undiagnosed(cells: pd.DataFrame, diagnoses: list[Diagnosis], reference: pd.DataFrame) -> pd.DataFrame:
    """For a run that has not tried its diagnoses. A column that repeats the reference run's gets that one's causes."""
    stored = _beside(cells, reference)
    drifts = [metric.drift_at(value) for metric, value in zip(metrics(cells), stored.value, strict=True)]
    repeats = ((cells.value - stored.value).abs() <= drifts) & (cells.published == stored.published)
    has_moved = cells.difference.notna() & (cells.source == "original") & in_decibels(cells) & ~repeats
    is_open = cells.cause.isin(_OPEN) & np.any([covered(cells, diagnosis) for diagnosis in diagnoses], axis=0)
    is_taken = (
        is_open & ~has_moved.groupby([cells.table, cells.method]).transform("any") & (stored.cause.fillna("") != "")
    )
    untested = cells.cause.mask(is_open & (cells.cause == UNEXPLAINED), UNTESTED)
    return _like(cells.assign(cause=untested, from_reference=is_taken), stored, is_taken)


def covered(cells: pd.DataFrame, diagnosis: Diagnosis) -> pd.Series:
    """Whether a diagnosis is about each cell. Substitutes and averages can show nothing."""
    is_tried = cells.source.isin(["original", "user"]) & ~cells.average & cells.difference.notna()
    is_named = (cells.method == diagnosis.method) & cells.table.isin(diagnosis.tables)
    return is_tried & is_named & cells.noise.isin(diagnosis.noises or cells.noise)


def _beside(cells: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    return cells[CELL].merge(others, "left", CELL).set_axis(cells.index)


def _like(cells: pd.DataFrame, others: pd.DataFrame, chosen: pd.Series) -> pd.DataFrame:
    return cells.assign(**{name: cells[name].mask(chosen, others[name]).astype(cells[name].dtype) for name in _CAUSE})
