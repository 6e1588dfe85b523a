"""One table's methods in order of merit, by its first metric."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from restore.metrics.error import minus
from restore.noises.mixture import family_of
from restore.report.analysis.cells import means
from restore.report.analysis.gains import Test, differences, tested
from restore.report.analysis.intervals import interval
from restore.report.analysis.kinds import direction
from restore.study.cases import CASE, NOT_APPLICABLE


def whole_means(cells: pd.DataFrame) -> pd.DataFrame:
    """The means of the columns that cover every case, best first within each metric, and last those that failed.

    A quoted column may have a printed average of all the cases instead, and does not compare with stand-ins.
    """
    count, is_quoted = len(cells[~cells.average].drop_duplicates(CASE)), cells.role == "quoted"
    cells = cells[(cells.status != NOT_APPLICABLE) & ~(is_quoted & (cells.source == "stand-in").any())]
    printed = cells.assign(mean=cells.published, cases=count)[is_quoted[cells.index] & (cells.members == count)]
    found = pd.concat([printed[(own := means(cells)).columns], own] if len(printed) else [means(cells)])
    found = found[(found.cases == count) & (found["mean"].notna() | (found.role != "quoted"))]
    found = found.drop_duplicates(["method", "metric"]).reset_index(drop=True)
    return found.loc[(direction(found) * found["mean"]).sort_values(ascending=False, kind="stable").index]


def gaps(cells: pd.DataFrame, methods: Collection[str], rivals: Collection[str]) -> dict[Any, Test]:
    """The paired difference of each method from each rival, over the images."""
    single = cells[~cells.average]
    found = differences(single[single.method.isin(methods)], single[single.method.isin(rivals)])
    return {pair: tested(its) for pair, its in found.groupby(["method", "method_rival"])}


def standings(cells: pd.DataFrame, times: pd.DataFrame) -> pd.DataFrame:
    """For the cells of one metric: each method's mean, its `gap` to the best computed one, and its `seconds`."""
    found = whole_means(cells).set_index("method")
    computed = list(found.index[found.role != "quoted"])
    paired = {pair: test.difference for pair, test in gaps(cells, computed, computed[:1]).items()}
    best = found["mean"].get(computed[0]) if computed else float("nan")
    behind = dict(zip(found.index, minus(found["mean"].to_numpy(), best).tolist(), strict=True))
    gap = [paired.get((method, *computed[:1]), interval([alone])) for method, alone in behind.items()]
    seconds = times[~times.average & times.noise.isin(cells.noise)].groupby("method").value.median()
    return found.assign(gap=pd.Series(gap, found.index, dtype=object), seconds=seconds.reindex(found.index))


def by_family(cells: pd.DataFrame, times: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The standings under each family of noise."""
    return {name: standings(some, times) for name, some in cells.groupby(cells.noise.map(family_of), sort=False)}


def at_an_edge(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each method, case and tuned parameter whose value lay at the edge of its range."""
    first = rows.drop_duplicates([*CASE, "method"])[[*CASE, "method", "at_edge"]]
    return first.explode("at_edge").dropna()
