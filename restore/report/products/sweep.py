"""A figure of metrics against a parameter, or against the noise level."""

import math
from textwrap import fill

from restore.noises import mixture
from restore.noises.sigma import Gaussian
from restore.operators.chain import in_words
from restore.report.formats.escaping import plotted
from restore.report.formats.figure import MARKERS, NARROWEST, WIDTH, Canvas, canvas, legend_below, with_unit
from restore.report.formats.wording import case_label, image_label
from restore.report.given import Given
from restore.report.products.base import SpecFigure
from restore.study.cases import CASE


class Sweep(SpecFigure):
    kind = "sweep"

    def draw(self, given: Given) -> Canvas:
        parameter, swept = self.block.parameter, given.rows[given.rows.figure != ""]
        groups = swept.groupby(CASE if parameter else CASE[:2], sort=False)
        plots = [its[its.metric == metric] for _, its in groups for metric in self.block.metrics]
        width = self.inches or WIDTH / 2 * min(len(plots), 2)
        columns = min(len(plots), 2 if width > 2 * NARROWEST else 1)
        figure = canvas(width, 2.4 * (rows := math.ceil(len(plots) / columns)) + 0.6)
        for n, points in enumerate(plots, 1):
            axis, last = figure.add_subplot(rows, columns, n), points.iloc[-1]
            kind = type([Gaussian(sigma=0), *mixture.parse(last.noise)][-1])
            for (_, line), marker in zip(points.groupby("method", sort=False), MARKERS, strict=False):
                levels = [
                    sum(each.amount for each in mixture.parse(noise) if type(each) is kind) for noise in line.noise
                ]
                axis.plot(line.swept if parameter else levels, line.value, marker=marker)
            name, label = parameter or kind.symbol or kind.name, with_unit(last.metric_label, last.kind, given.formulas)
            title = case_label(last) if parameter else f"{image_label(last)}, {in_words(last.blur)}"
            axis.set(
                xlabel=plotted({"mu": "μ", "sigma": "σ"}.get(name, name)), ylabel=label, title=plotted(fill(title, 60))
            )
        return legend_below(figure, self.labels(given))
