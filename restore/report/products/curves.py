"""A figure of penalty functions."""

import math

import numpy as np

from restore.penalties import absolute, firm, smoothed
from restore.report.formats.figure import Canvas, canvas
from restore.report.given import Given
from restore.report.products.base import SpecFigure


class Curves(SpecFigure):
    kind = "curves"

    def draw(self, given: Given) -> Canvas:
        t, a = np.linspace(-self.block.reach, self.block.reach, 1201), self.block.parameter
        size = absolute.value(t)
        if self.block.family == "smoothed":
            lines = {f"φ{'₁₂₃₄'[n - 1]}": smoothed.value(t, n, a) for n in (1, 2, 3, 4)}
        else:  # all but the power have slope 1 at 0
            lines = {
                "firm": firm.value(t, a),
                "logarithmic": a * np.log1p(size / a),
                "arctangent": 2 * a / math.sqrt(3) * (np.arctan((1 + 2 * size / a) / math.sqrt(3)) - math.pi / 6),
                "rational": size / (1 + size / (2 * a)),
                "$|t|^{1/2}$": np.sqrt(size),
            }
        figure = canvas(self.inches or 4.6, 2.9)
        axis = figure.subplots()
        for label, values in lines.items():
            axis.plot(t, values, label=label)
        axis.plot(t, size, label="|t|", color="black", linewidth=0.6, linestyle="-")
        axis.set(xlabel="t", ylabel="penalty")
        figure.legend(loc="outside right center")
        return figure
