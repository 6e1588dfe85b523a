"""A figure of metrics or recorded values in the course of the iteration."""

import math
from itertools import product
from textwrap import fill

import numpy as np
import pandas as pd

from restore.arrays import Array
from restore.report.formats.escaping import plotted
from restore.report.formats.figure import (
    MARKERS,
    NARROWEST,
    WIDTH,
    Axis,
    Canvas,
    canvas,
    legend_below,
    mean_line,
    with_unit,
)
from restore.report.formats.wording import case_label
from restore.report.given import Given
from restore.report.products.base import SpecFigure
from restore.study.cases import CASE

_RECORDED = {"primal": "primal residual", "dual": "dual residual"}


class Convergence(SpecFigure):
    kind = "convergence"

    def draw(self, given: Given) -> Canvas:
        """A row for each case, in which each metric is plotted against each axis."""
        runs = self.plotted_rows(given).drop_duplicates([*CASE, "member", "method"])
        cases, plots = runs.groupby(CASE, sort=False), list(product(self.block.metrics, self.block.against))
        width = self.inches or min(WIDTH / 2 * len(plots), WIDTH)
        columns = min(len(plots), max(int(width / NARROWEST), 1))
        rows = math.ceil(len(plots) / columns)
        figure = canvas(width, min(2.4, 0.75 * width / columns + 0.5) * rows * len(cases) + 0.4)
        for (_, its), (part,) in zip(cases, figure.subfigures(len(cases), squeeze=False), strict=True):
            part.suptitle(plotted(fill(case_label(its.iloc[0]), 60)), fontsize="medium")
            for n, (name, against) in enumerate(plots, 1):
                self._follow(part.add_subplot(rows, columns, n), its, name, against, given)
        return legend_below(figure, self.labels(given))

    def _follow(self, axis: Axis, runs: pd.DataFrame, name: str, against: str, given: Given) -> None:
        """A recorded value gets a logarithmic axis if it is positive and spans more than a factor of ten."""
        lines = []
        for (_, its), marker in zip(runs.groupby("method", sort=False), MARKERS, strict=False):
            x, samples = _aligned([np.array([each[against], each[name]]) for each in its.curves if name in each])
            lines.append(
                (x, mean_line(axis, x, samples, its.label.iloc[0], marker=marker, markevery=[-1] if x.size else None))
            )
        values, metric = np.concatenate([y for _, y in lines]), self.terms.is_metric(name) and self.terms.metric(name)
        label = with_unit(self.terms.metric_label(name), metric.name, given.formulas) if metric else None
        axis.set(xlabel=against, ylabel=label or plotted(_RECORDED.get(name, name)), xlim=(0, None))
        axis.locator_params("x", nbins=4)
        if not values.size:
            axis.text(0.5, 0.5, plotted(f"no method gave {name}"), ha="center", transform=axis.transAxes)
        elif not metric and values.min() >= 0 and values.max() > 10 * values.min():
            axis.set_yscale("log", nonpositive="mask")
        elif metric and metric.unit == "dB":  # a start from zero would flatten the rest
            axis.set_ylim(max(axis.get_ylim()[0], min(y[-1] for _, y in lines if y.size) - 8), values.max() + 0.4)


def _aligned(curves: list[Array]) -> tuple[Array, Array]:
    """The finite parts of some curves, at the same places. One that has ended keeps its last value."""
    curves = [part for curve in curves if (part := curve[:, np.isfinite(curve[1])]).size]
    if len(curves) < 2:
        return (curves[0][0], curves[0][1:]) if curves else (np.empty(0), np.empty((1, 0)))
    x = (x := np.unique(np.concatenate([curve[0] for curve in curves])))[:: -(len(x) // 200 + 1)][::-1]
    return x, np.array([np.interp(x, *curve) for curve in curves])
