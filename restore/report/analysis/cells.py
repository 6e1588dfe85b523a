"""From measurements to cells. A cell is one number of a table: the centre of a case's draws, or of an average's."""

import numpy as np
import pandas as pd

from restore.report.analysis.kinds import declared, in_decibels
from restore.study.cases import ABSENT, CASE, CELL, FAILED, NOT_APPLICABLE, OK

SOURCES = ["original", "substitute", "user", "stand-in"]  # an average has the last that any of its images has
_STATUSES = [OK, FAILED, ABSENT, NOT_APPLICABLE]  # and likewise a cell, of all its runs
_FACTS = ["swept", "label", "role", "variant_of", "replacement", "kind", "metric_label", "is_mean"]
_RUN = ["paper", "table", *CASE, "method", "swept"]
NO_CAUSE = {"cause": "", "diagnosed": np.nan, "fitted": False, "from_reference": False}


def cells(rows: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Every cell of the tables that these rows belong to, hidden or not, in the columns of cells.csv and a few more."""
    counted = _counted(rows[rows.table != ""], published)
    groups = counted.groupby("cell")
    found = (
        groups[[*CELL, *_FACTS]]
        .first()
        .assign(
            source=np.take(SOURCES, groups.source.max()),
            status=np.take(_STATUSES, groups.status.max()),
            calibrated=groups.calibrated.any(),
            average=groups.average.any(),
            hidden=groups.hidden.all(),
            members=groups.member.nunique(),
            of_members=groups.published.mean().where(groups.published.count() == groups.size()),
        )
    )
    found = found.join(_over_draws(counted, found.is_mean, found.status == OK)).merge(published, "left", CELL)
    found = _with_quotes(found.merge(_opened(rows), "left", _RUN))
    is_compared = (found.source != "stand-in") & ~found.replacement & declared(found, "tolerance").notna()
    return found.assign(
        difference=(found.value - found.published).where(is_compared),
        case=found.case.where(~found.average, "").fillna(""),
        calibrated=found.calibrated & (found.status != NOT_APPLICABLE),
        **NO_CAUSE,
    )


def shown(cells: pd.DataFrame) -> pd.Series:
    """The number that a table shows, which in a quoted column is the published one."""
    return cells.value.where(cells.role != "quoted", cells.published)


def means(cells: pd.DataFrame) -> pd.DataFrame:
    """Each column's `mean` over the cases of its table, which is NaN if one has no number, and how many `cases`."""
    single = cells.assign(shown=shown(cells))[~cells.average]
    groups = single.groupby(["table", "method", "metric"], sort=False)
    found = groups[["label", "role", "kind"]].first().assign(cases=groups.size())
    return found.assign(mean=groups.shown.mean().where(groups.shown.count() == found.cases)).reset_index()


def _counted(rows: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Each row once for every cell that it enters, with that cell's number in the order of the tables."""
    own = ["draw", "value", "source", "status", "calibrated", "hidden", "counts_in"]
    found = rows[[*CELL, *_FACTS, *own]].merge(published, "left", CELL).explode("counts_in", ignore_index=True)
    names = pd.Series([name for _, name in found.counts_in], dtype=object)
    found = found.assign(
        order=found.groupby(["paper", "table"], sort=False).ngroup(),
        place=[place for place, _ in found.counts_in],
        member=found.image,
        image=names,
        average=names != found.image,
        hidden=found.hidden & (names == found.image),
        source=pd.Index(SOURCES).get_indexer(found.source),
        status=pd.Index(_STATUSES).get_indexer(found.status),
    ).sort_values(["order", "place"], kind="stable")
    return found.assign(cell=found.groupby([*CELL, "swept"], sort=False, dropna=False).ngroup())


def _over_draws(counted: pd.DataFrame, is_mean: pd.Series, is_ok: pd.Series) -> pd.DataFrame:
    """An average is taken within each draw, where an image that has only the first repeats it."""
    values = counted.set_index(["cell", "member", "draw"]).value
    wide, is_drawn = values.unstack(), pd.Series(True, values.index).unstack(fill_value=False).groupby("cell").any()
    draws, count = wide.ffill(axis=1).groupby("cell").mean().where(is_drawn), is_drawn.sum(axis=1).astype(int)
    with np.errstate(invalid="ignore"):  # infinite values have no deviation
        value, deviation = draws.mean(axis=1).where(is_mean, draws.median(axis=1)), draws.std(axis=1).where(is_mean)
    spread = pd.DataFrame({"low": draws.min(axis=1), "high": draws.max(axis=1), "deviation": deviation}, dtype=float)
    return spread.where(is_ok & (count > 1), axis=0).assign(value=value.where(is_ok).astype(float), draws=count)


def _opened(rows: pd.DataFrame) -> pd.DataFrame:
    """The run that a cell opens: one that failed, or the draw with the median PSNR or SNR, or else the first."""
    rows = rows[[*_RUN, "draw", "kind", "value", "status", "is_mean", "case"]]
    ranked = rows[in_decibels(rows) & ~rows.is_mean & (rows.status == OK)].drop_duplicates([*_RUN, "draw"])
    groups = (ranked := ranked.sort_values("value", kind="stable")).groupby(_RUN, dropna=False)
    middle = ranked[groups.cumcount() == groups.value.transform("size") // 2]
    return rows.loc[[*rows.index[rows.status == FAILED], *middle.index, *rows.index], [*_RUN, "case"]].drop_duplicates(
        _RUN
    )


def _with_quotes(cells: pd.DataFrame) -> pd.DataFrame:
    """A quoted average that was not printed is the mean of its members, unless those are stand-ins for others.

    A column that has no value in some place has no cell there.
    """
    is_quoted = cells.role == "quoted"
    published = cells.published.fillna(cells.of_members.where(is_quoted & (cells.source != "stand-in")))
    cells = cells.assign(published=published, status=cells.status.where(~is_quoted, OK)).drop(columns="of_members")
    cells.loc[is_quoted | (cells.status == NOT_APPLICABLE), "draws"] = 1
    is_printed = cells.groupby(_RUN, dropna=False).published.transform("count") > 0
    return cells[(cells.status != ABSENT) & (is_printed | ~is_quoted)].reset_index(drop=True)
