"""A table's methods in order of merit: their ranking, the difference between each two, and quality against time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Self

import pandas as pd

from restore.metrics.seconds import Seconds
from restore.report.analysis import ranking
from restore.report.analysis.cells import cells
from restore.report.formats.escaping import plotted
from restore.report.formats.figure import COLOURS, WIDTH, Axis, Canvas, canvas, unseen, with_unit
from restore.report.formats.grid import Grid, Number
from restore.report.formats.wording import column_label, conventions
from restore.report.given import Given
from restore.report.products.base import FigureProduct, TableProduct
from restore.report.products.tables import SpecTable
from restore.study.cases import FAILED
from restore.study.plan.studies import Study

_UNIT = "An image counts once, by the mean of its cases."


@dataclass(frozen=True, eq=False)
class Ranking(TableProduct):
    ranked: SpecTable

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        for table in (table for table in SpecTable.of(study) if table.name == study.spec.ranking and not study.audit):
            yield cls(study.name, "summary", table, parts=[table], place=7)

    @property
    def metric(self) -> str:
        return self.ranked.table.metrics[0]

    def scored(self, given: Given, metric: str = "") -> pd.DataFrame:
        """The table's cells in one metric, by default the ranked one."""
        return given.cells[(given.cells.table == self.ranked.name) & (given.cells.metric == (metric or self.metric))]

    def runs(self, given: Given) -> pd.DataFrame:
        return given.rows[(given.rows.table == self.ranked.name) & (given.rows.metric == self.metric)]

    def times(self, given: Given) -> pd.DataFrame:
        """The table's cells in seconds, whether it shows them or not."""
        runs = self.runs(given)
        return cells(runs.assign(metric=Seconds.name, kind=Seconds.name, value=runs.seconds), given.published)

    def means(self, given: Given, metric: str = "") -> pd.DataFrame:
        return ranking.whole_means(self.scored(given, metric))

    def standings(self, given: Given) -> pd.DataFrame:
        return ranking.standings(self.scored(given), self.times(given))

    def headline(self, given: Given) -> str:
        if (self.scored(given).source == "stand-in").any():
            return "The methods are not ranked here, because some images are stand-ins"
        first = self.means(given).dropna(subset="mean")[:3].itertuples()
        best = ", ".join(f"{r.label} ({Number(r.mean, r.kind)}{', quoted' * (r.role == 'quoted')})" for r in first)
        return f"The best methods by mean {self.ranked.terms.metric_label(self.metric)} are {best}" * bool(best)

    def grid(self, given: Given) -> Grid:
        terms, standings, edges = self.ranked.terms, self.standings(given), ranking.at_an_edge(self.runs(given)).method
        families = ranking.by_family(self.scored(given), self.times(given))
        families = families if len(families) > 1 or "quoted" not in set(standings.role) else {}
        others = [name for name in self.ranked.table.metrics[1:] if name != Seconds.name]
        means = {name: self.means(given, name).set_index("method")["mean"] for name in others}
        grid = Grid("Ranking", self._note(given, standings), ["Rank", "Method"])
        for place, rank in enumerate(standings.itertuples(), 1):
            is_quoted, method = rank.role == "quoted", rank.Index
            contents: dict[str, Any] = {
                terms.metric_label(self.metric): Number(rank.mean, rank.kind, instead=FAILED * math.isnan(rank.mean)),
                "Gap": Number.around(rank.gap, rank.kind, "+" * is_quoted),
                **{
                    f"{name}: gap": "" if is_quoted else Number.around(its.gap[method], rank.kind)
                    for name, its in families.items()
                },
                **{terms.metric_label(n): Number(means[n].get(method, math.nan), terms.metric(n).name) for n in others},
                "Seconds": "" if is_quoted else Number(rank.seconds, style=".3f"),
                "At an edge": "" if is_quoted else len(set(edges.index[edges == method])),
            }
            grid.put_row((str(place), column_label(rank.label, rank.role)), contents)
        return grid

    def _note(self, given: Given, standings: pd.DataFrame) -> str:
        terms, table = self.ranked.terms, self.ranked.table
        missing = [terms.label(method) for method in table.methods if method not in standings.index]
        notes = {
            "Means over the cases. A gap is the paired difference from the best computed method on those cases, with "
            f"Student's 95% interval over the images. {_UNIT} Time is the median. The last column counts the cases "
            "whose tuned value lay at the edge of its range.": True,
            "These images are stand-ins, so this order says nothing about the study's own.": "stand-in"
            in set(self.runs(given).source),
            f"Left out, for want of a value that compares in every case: {', '.join(missing)}.": missing,
            "A quoted method's values are published ones, and were not computed here.": "quoted" in set(standings.role),
            conventions(terms, table.metrics): True,
        }
        return " ".join(sentence for sentence, applies in notes.items() if applies)


@dataclass(frozen=True, eq=False)
class Pairs(TableProduct):
    """The paired difference between every two computed methods, best first."""

    ranks: Ranking

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        return (cls(study.name, "pairs", each, parts=each.parts, place=8) for each in Ranking.of(study))

    def grid(self, given: Given) -> Grid:
        scored, metric = self.ranks.scored(given), self.ranks.ranked.terms.metric_label(self.ranks.metric)
        count, order = (
            scored.image[~scored.average].nunique(),
            self.ranks.means(given).query("role != 'quoted'"),
        )
        note = f"The row's {metric} minus the column's, with Student's 95% interval over the {count} images."
        note += " Then come Wilcoxon's two-sided p, and the number of images on which the row wins."
        grid, gaps = (
            Grid("Every pair", f"{note} {_UNIT}", ["Method"], separator=", "),
            ranking.gaps(scored, order.method, order.method),
        )
        for mine, other in combinations(order.itertuples(), 2):
            test = gaps[mine.method, other.method]
            beside = Number(test.p, style=".2g", name="p"), Number(test.wins, style="d", name="wins")
            for number in (Number.around(test.difference, mine.kind), *beside):
                grid.put((mine.label,), (other.label,), number)
        return grid


@dataclass(frozen=True, eq=False)
class QualityAndTime(FigureProduct):
    ranks: Ranking

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        return (cls(study.name, "summary", "Quality against time.", each, parts=[each]) for each in Ranking.of(study))

    def draw(self, given: Given) -> Canvas:
        """A plot for each family of noise."""
        families = ranking.by_family(self.ranks.scored(given), self.ranks.times(given)) or {
            "": self.ranks.standings(given)
        }
        terms, metric, figure = self.ranks.ranked.terms, self.ranks.metric, canvas(WIDTH, 3.7 * len(families))
        label, points = with_unit(f"mean {terms.metric_label(metric)}", terms.metric(metric).name), {}
        for (family, standings), (axis,) in zip(
            families.items(), figure.subplots(len(families), squeeze=False), strict=True
        ):
            points[axis] = _scatter(axis, standings)
            axis.set(xlabel="median seconds per image", ylabel=label, title=family * (len(families) > 1))
            for best in standings[standings.role == "quoted"][: int(len(families) == 1)].itertuples():
                axis.axhline(best.mean, color=COLOURS[1], linewidth=0.8, linestyle="--")
                text, place = plotted(f"best published: {best.label}"), axis.get_yaxis_transform()
                axis.text(0.01, best.mean, text, transform=place, va="bottom", fontsize=7, color=COLOURS[1])
        figure.draw_without_rendering()
        for axis, its in points.items():
            _label_points(axis, its)
        return figure


def _scatter(axis: Axis, standings: pd.DataFrame) -> list[tuple[float, float, str]]:
    """The line joins the methods that nothing beats in both quality and time."""
    from matplotlib.ticker import LogLocator, NullFormatter

    points = [
        (r.seconds, r.mean, plotted(r.label)) for r in standings.itertuples() if math.isfinite(r.seconds + r.mean)
    ]
    if not points:
        axis.text(0.5, 0.5, "no method has both a time and a finite mean", ha="center", transform=axis.transAxes)
        return []
    for seconds, mean, label in points:
        unseen(axis, [seconds], [mean], label)
    front = [point for n, point in enumerate(points) if all(point[0] < better[0] for better in points[:n])]
    axis.plot([x for x, *_ in front], [y for _, y, _ in front], color="#ccc", linewidth=0.8)
    axis.scatter([x for x, *_ in points], [y for _, y, _ in points], s=16, color=COLOURS[0], zorder=3)
    axis.set_xscale("log")
    axis.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter=NullFormatter())
    axis.margins(x=0.14, y=0.07)
    return points


def _label_points(axis: Axis, points: list[tuple[float, float, str]]) -> None:
    """Put each label in the nearest place that is free of the points and of the labels before it."""
    from matplotlib.transforms import Bbox

    taken = [Bbox(axis.transData.transform([(x, y)] * 2)).padded(2.5) for x, y, _ in points]
    for x, y, text in points:
        for rise, side in ((rise, side) for rise in (0, 7, -7, 14, -14, 21, -21, 28, -28) for side in (1, -1)):
            leader = {"arrowstyle": "-", "linewidth": 0.4, "color": "#888", "relpos": (side < 0, 0.5)} if rise else None
            label = axis.annotate(
                text,
                (x, y),
                (side * (5 + abs(rise) / 2), rise),
                textcoords="offset points",
                fontsize=7,
                va="center",
                ha="left" if side > 0 else "right",
            )
            box = label.get_window_extent()
            if not box.count_overlaps(taken) or rise == -28:
                axis.annotate("", (x, y), label.xyann, textcoords="offset points", arrowprops=leader)
                taken.append(box)
                break
            label.remove()
