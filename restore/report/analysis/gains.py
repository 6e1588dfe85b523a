"""Gains: one method minus another, case by case. A paper's conclusion rests on these."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from restore.metrics.error import minus
from restore.report.analysis.cells import SOURCES, shown
from restore.report.analysis.intervals import Interval, interval
from restore.report.analysis.kinds import declared, direction, in_decibels
from restore.study.cases import CASE

_PAIR = ["source", "metric", "method", "method_rival"]
_ORDER = [SOURCES[n] for n in (0, 2, 1, 3)]  # the user's own images come before substitutes


def differences(mine: pd.DataFrame, rivals: pd.DataFrame) -> pd.DataFrame:
    """Each of my cells beside each rival's on the same case and metric, with `ours`, the first minus the second."""
    both = mine.assign(shown=shown(mine)).merge(
        rivals.assign(shown=shown(rivals)), on=[*CASE, "metric"], suffixes=("", "_rival")
    )
    return both.assign(ours=minus(both.shown.to_numpy(), both.shown_rival.to_numpy()))


def pairs(cells: pd.DataFrame) -> pd.DataFrame:
    """One study's proposed methods minus its baselines, for us and as `printed`, in every metric but time.

    A case counts once. Averages count only where there is nothing else, and if any case is printed, only those do.
    """
    is_result = declared(cells, "is_result").astype(bool) & declared(cells, "drift").notna()
    cells = cells[is_result & (cells.variant_of == "") & shown(cells).notna()]
    cells = cells.sort_values("published", key=pd.Series.isna, kind="stable").drop_duplicates(
        [*CASE, "method", "metric"]
    )
    is_rival = cells.role.isin(["baseline", "stand-in"]) | ((cells.role == "quoted") & (cells.source != "stand-in"))
    found = differences(cells[cells.role == "proposed"].sort_index(), cells[is_rival].sort_index())
    is_printed = found.difference.notna() & (found.difference_rival.notna() | (found.role_rival == "quoted"))
    found = found.assign(printed=(found.published - found.published_rival).where(is_printed))
    preference = 2 * ~found.average + is_printed
    found = found[preference == preference.groupby([found[name] for name in _PAIR]).transform("max")]
    return found.sort_values("source", key=lambda sources: sources.map(_ORDER.index), kind="stable")


def gains(pairs: pd.DataFrame, by: list[str] = _PAIR) -> pd.DataFrame:
    """The mean gains, and the counts of the `cases`, of those where ours is `ahead` and where both have one sign."""
    pairs = pairs.assign(
        direction=direction(pairs), ahead=direction(pairs) * pairs.ours > 0, same_sign=pairs.ours * pairs.printed > 0
    ).assign(ahead_in_print=direction(pairs) * pairs.printed > 0)
    groups = pairs.groupby(by, sort=False)
    facts = groups[
        ["paper", "label", "label_rival", "role_rival", "kind", "metric_label", "direction", "average"]
    ].first()
    found = facts.join([groups[["ours", "printed"]].mean(), groups[["ahead", "ahead_in_print", "same_sign"]].sum()])
    return found.assign(cases=groups.size()).reset_index()


def by_image(pairs: pd.DataFrame) -> list[float]:
    """The cases of one image are not independent, so their mean difference is one sample."""
    return [interval(list(some)).mean for _, some in pairs.groupby("image", sort=False).ours]


class Test(NamedTuple):
    """A paired difference over some `images`, with Wilcoxon's two-sided `p`, and the first method's `wins`."""

    difference: Interval
    p: float
    wins: int
    images: int


def tested(pairs: pd.DataFrame) -> Test:
    from scipy.stats import wilcoxon

    samples = np.array(by_image(pairs))
    p = float(wilcoxon(samples).pvalue) if len(samples) > 1 and np.isfinite(samples).all() and samples.any() else np.nan
    return Test(interval(list(samples)), p, int((direction(pairs).iloc[0] * samples > 0).sum()), len(samples))


def decisive(gains: pd.DataFrame, metric: str) -> pd.DataFrame:
    """The gains that a conclusion rests on: on the study's own images, and in the claimed `metric` or else in dB."""
    own = gains[gains.source.isin(gains.source[gains.source.isin(["original", "user"])][:1])]
    preferred = [*own.metric[own.metric == metric], *own.metric[in_decibels(own)], *own.metric]
    return own[own.metric.isin(preferred[:1])]


def closest(gains: pd.DataFrame) -> pd.DataFrame:
    """The first proposed method's gains, with that over its strongest baseline first. The print decides, if it can."""
    own = gains[gains.method.isin(gains.method[:1])]
    order = own.assign(unprinted=own.printed.isna(), lead=own.direction * own.printed.fillna(own.ours))
    return order.sort_values(["unprinted", "lead"], kind="stable")
