"""A figure of metrics against a parameter, or against the noise level."""

import math
from textwrap import fill

import numpy as np
import pandas as pd

from restore.noises import mixture
from restore.noises.sigma import Gaussian
from restore.operators.chain import in_words
from restore.report.analysis.kinds import direction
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
    unseen,
    with_unit,
)
from restore.report.formats.wording import case_label, image_label
from restore.report.given import Given
from restore.report.products.base import SpecFigure
from restore.study.cases import CASE


class Sweep(SpecFigure):
    kind = "sweep"

    def draw(self, given: Given) -> Canvas:
        parameter, swept = self.block.parameter, self.plotted_rows(given)
        groups = swept.groupby(CASE if parameter else CASE[:2], sort=False)
        plots = [its[its.metric == metric] for _, its in groups for metric in self.block.metrics]
        if self.block.second:
            plots = [some for points in plots for _, some in points.groupby("method", sort=False)]
        width = self.inches or WIDTH / 2 * min(len(plots), 2)
        columns = min(len(plots), 2 if width > 2 * NARROWEST else 1)
        figure = canvas(width, 2.4 * (rows := math.ceil(len(plots) / columns)) + 0.6)
        for n, points in enumerate(plots, 1):
            axis, last = figure.add_subplot(rows, columns, n), points.iloc[-1]
            kind = type([Gaussian(sigma=0), *mixture.parse(last.noise)][-1])
            label = with_unit(last.metric_label, last.kind, given.formulas)
            title = case_label(last) if parameter else f"{image_label(last)}, {in_words(last.blur)}"
            axis.set(xlabel=_symbol(parameter or kind.symbol or kind.name), title=plotted(fill(title, 55)))
            if self.block.second:
                axis.set_title(plotted(fill(f"{last.label}: {title}", 55), given.formulas))
                _heat_map(axis, points, self.block.second.parameter, label)
                continue
            levels = [sum(each.amount for each in mixture.parse(noise) if type(each) is kind) for noise in points.noise]
            points = points.assign(x=points.swept if parameter else levels)
            for (_, line), marker in zip(points.groupby("method", sort=False), MARKERS, strict=False):
                samples = line.groupby(["member", "x"]).value.first().unstack()
                mean_line(axis, samples.columns, samples.to_numpy(), line.label.iloc[0], marker=marker)
            axis.set(ylabel=label, xscale="log" if 0 < 20 * points.x.min() < points.x.max() else "linear")
        return figure if self.block.second else legend_below(figure, self.labels(given))


def _symbol(name: str) -> str:
    return plotted({"mu": "μ", "sigma": "σ"}.get(name, name))


def _heat_map(axis: Axis, points: pd.DataFrame, second: str, label: str) -> None:
    """The mean over the images. A star marks the best setting."""
    groups = points.assign(other=[each[second] for each in points.setting]).groupby(["other", "swept"]).value
    means = groups.mean().where(groups.count() == groups.size()).unstack()
    axis.figure.colorbar(axis.imshow(means, origin="lower", aspect="auto"), ax=axis, label=label)
    axis.set_xticks(range(means.shape[1]), [f"{value:g}" for value in means.columns], rotation=45, ha="right")
    axis.set_yticks(range(len(means)), [f"{value:g}" for value in means.index])
    axis.set_ylabel(_symbol(second))
    axis.grid(False)
    for value, row in means.iterrows():
        unseen(axis, means.columns, row, f"{label} at {second} = {value:g}")
    if means.notna().any(axis=None):
        best = np.unravel_index(np.nanargmax(direction(points).iloc[0] * means), means.shape)
        axis.plot(*best[::-1], "*", color="white", markeredgecolor="black", markersize=11)
