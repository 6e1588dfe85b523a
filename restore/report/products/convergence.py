"""A figure of metrics or recorded values in the course of the iteration."""

import math
from itertools import product
from textwrap import fill

import numpy as np

from restore.report.formats.escaping import plotted
from restore.report.formats.figure import MARKERS, NARROWEST, WIDTH, Axis, Canvas, canvas, legend_below, with_unit
from restore.report.formats.wording import case_label
from restore.report.given import Given
from restore.report.products.base import SpecFigure
from restore.study.cases import CASE

_RECORDED = {"primal": "primal residual", "dual": "dual residual"}


class Convergence(SpecFigure):
    kind = "convergence"

    def draw(self, given: Given) -> Canvas:
        """A row for each case, in which each metric is plotted against each axis."""
        runs = given.rows[given.rows.figure != ""].drop_duplicates([*CASE, "method"])
        cases, plots = runs.groupby(CASE, sort=False), list(product(self.block.metrics, self.block.against))
        width = self.inches or min(WIDTH / 2 * len(plots), WIDTH)
        columns = min(len(plots), max(int(width / NARROWEST), 1))
        rows = math.ceil(len(plots) / columns)
        figure = canvas(width, min(2.4, 0.75 * width / columns + 0.5) * rows * len(cases) + 0.4)
        for (_, its), (part,) in zip(cases, figure.subfigures(len(cases), squeeze=False), strict=True):
            part.suptitle(plotted(fill(case_label(its.iloc[0]), 60)), fontsize="medium")
            for n, (name, against) in enumerate(plots, 1):
                self._follow(part.add_subplot(rows, columns, n), list(its.curves), name, against, given)
        return legend_below(figure, self.labels(given))

    def _follow(self, axis: Axis, traces: list[dict[str, list[float]]], name: str, against: str, given: Given) -> None:
        """A recorded value gets a logarithmic axis if it is positive and spans more than a factor of ten."""
        lines = [np.array([trace[against], trace[name]] if name in trace else [[], []]) for trace in traces]
        lines = [line[:, np.isfinite(line[1])] for line in lines]
        for line, marker in zip(lines, MARKERS, strict=False):
            axis.plot(*line, marker=marker, markevery=[-1] if line.size else None)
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
