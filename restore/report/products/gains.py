"""The gains of a study's proposed methods over its baselines: as a table, as a plot, and in one sentence."""

import math
from collections.abc import Iterator
from typing import Any, Self

import pandas as pd

from restore.report.analysis import gains
from restore.report.analysis.kinds import metric_of
from restore.report.formats.figure import COLOURS, Canvas, forest, legend_above, with_unit
from restore.report.formats.grid import Grid, Number, Share
from restore.report.formats.wording import amount, column_label
from restore.report.given import Given
from restore.report.products.base import FigureProduct, TableProduct
from restore.report.products.tables import SpecTable
from restore.study.plan.studies import Study

_IMAGES = {"original": "originals", "user": "yours", "substitute": "substitutes", "stand-in": "stand-ins"}
_NOTE = (
    "The proposed method minus a baseline, as the mean over the cases that both have. Where the paper prints both "
    "values, only those cases count. A variant of another column is left out. The sign is the same where we and the "
    "paper find the same method ahead, whichever that is."
)


class Gains(TableProduct):
    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        """If some table sets a proposed method beside a baseline."""
        entries = {
            name: entry for name, entry in study.spec.methods.items() if not (entry.variant_of or entry.ablation)
        }
        roles = (
            {entries[name].proposed for name in table.methods if name in entries}
            for table in study.spec.tables.values()
        )
        if not study.audit and {True, False} in roles:
            yield cls(study.name, "gains", parts=list(SpecTable.of(study)), place=1)

    def grid(self, given: Given) -> Grid:
        grid = Grid("Gains", _NOTE, ["Images", "Metric", "Method", "Baseline"], is_grouped=True)
        for gain in gains.gains(gains.pairs(given.cells)).itertuples():
            row = _IMAGES[gain.source], gain.metric_label, gain.label, _rival(gain) + " (averages)" * gain.average
            grid.put_row(row, {"Cases": gain.cases} | _contents(gain))
        return grid


class GainsPlot(FigureProduct):
    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        for table in Gains.of(study):
            yield cls(
                study.name, "gains", "The proposed method minus each baseline. Each dot is one case.", parts=[table]
            )

    def draw(self, given: Given) -> Canvas:
        """Each case's gain as a dot and their mean as a bar, on the first kind of image that the study has."""
        pairs = (pairs := gains.pairs(given.cells))[pairs.source.isin(pairs.source[:1])]
        cases, groups = pairs.groupby(["metric", "method", "method_rival"]), dict[str, list[Any]]()
        for gain in gains.gains(pairs).itertuples():
            groups.setdefault(
                f"gain in {with_unit(gain.metric_label, gain.kind)}, on {_IMAGES[gain.source]}", []
            ).append(gain)
        names = {label: [f"{gain.label} − {_rival(gain)}" for gain in some] for label, some in groups.items()}
        figure = forest(names or {"no case has both results": []}, 0.3)
        for some, axis in zip(groups.values(), figure.axes, strict=False):
            for n, gain in enumerate(some):
                for name, y, marker, colour in (
                    ("printed", n - 0.17, "^", COLOURS[1]),
                    ("ours", n + 0.17, "o", COLOURS[0]),
                ):
                    if len(values := cases.get_group((gain.metric, gain.method, gain.method_rival))[name].dropna()):
                        axis.plot(values, [y] * len(values), marker, color=colour, alpha=0.5, mew=0, label=name.title())
                        axis.plot([getattr(gain, name)], [y], "|", color="black", markersize=8, label="Mean")
        return legend_above(figure)


def finding(cells: pd.DataFrame, metric: str) -> str:
    """One sentence on the first proposed method against its strongest baseline, in the claimed `metric` or in dB."""
    rivals = gains.closest(gains.decisive(gains.gains(gains.pairs(cells)), metric))
    if not (gain := next(rivals.itertuples(), None)):
        return ""
    rival = _rival(gain) + (", its closest baseline," if len(rivals) > 1 else "")
    count = f"is ahead in {gain.ahead} of {gain.cases} {'averages' if gain.average else 'cases'}"
    start = f"{gain.label} {_against(rival, gain)}"
    if math.isnan(gain.printed):
        return f"{start}, and {count}."
    return f"{start} and {count}. In print, it has {amount(gain.printed, gain)} and is ahead in {gain.ahead_in_print}."


def _against(rival: str, gain: Any) -> str:
    if gain.direction < 0:
        return f"has {amount(gain.ours, gain)} than {rival.removesuffix(',')}"
    size = filter(None, [str(Number(abs(gain.ours), gain.kind)), metric_of(gain.kind).unit, "in", gain.metric_label])
    return f"{'leads' if gain.ours > 0 else 'trails'} {rival} by {' '.join(size)}"


def by_paper(papers: list[tuple[pd.DataFrame, str]]) -> Grid:
    """The decisive gains of several studies, from each one's cells and claimed metric."""
    grid = Grid("Gains on originals", _NOTE, ["Paper", "Gain"])
    for cells, metric in papers:
        for gain in gains.decisive(gains.gains(gains.pairs(cells)), metric).itertuples():
            grid.put_row((gain.paper, f"{gain.label} over {_rival(gain)}, {gain.metric_label}"), _contents(gain))
    return grid


def _rival(gain: Any) -> str:
    return column_label(gain.label_rival, gain.role_rival)


def _contents(gain: Any) -> dict[str, Any]:
    numbers = {"Printed": Number(gain.printed, gain.kind, sign="+"), "Ours": Number(gain.ours, gain.kind, sign="+")}
    return numbers | {
        "Ahead": Share(gain.ahead, gain.cases),
        "Same sign": Share(gain.same_sign, 0 if math.isnan(gain.printed) else gain.cases),
    }
