"""The conditions of a paper's theorems, and how its methods converge in a long run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from restore.methods.recording import USUAL
from restore.report.analysis.theory import conditions
from restore.report.formats.escaping import plotted
from restore.report.formats.figure import COLOURS, WIDTH, Canvas, canvas
from restore.report.formats.grid import Grid, Number, Share
from restore.report.formats.wording import case_label
from restore.report.given import Given
from restore.report.products.base import FigureProduct, TableProduct
from restore.study.cases import CASE
from restore.study.measurements import Need
from restore.study.plan.studies import Study
from restore.study.spec.model import Theory


def long_runs(given: Given) -> pd.DataFrame:
    return (rows := given.rows_for("theory"))[rows.figure != ""].drop_duplicates([*CASE, "method"])


@dataclass(frozen=True, eq=False)
class Theorems(TableProduct):
    is_evidence = True

    theory: Theory

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        if study.theory and study.spec.theory:
            yield cls(study.name, "theory", study.spec.theory, needs=[Need(study.theory.path, "", "theory")], place=6)

    def grid(self, given: Given) -> Grid:
        note = (
            f"Each case runs for {self.theory.iterations} iterations without its stopping rule, with the parameters of "
            "the tables. A condition is taken at the end. The late change is the objective's range in the second half "
            "of the run, as a share of its size. A run of finite length can suggest convergence, but cannot prove it."
        )
        grid, runs = Grid("Theorems and convergence", note, ["Method", "Quantity"], separator=" to "), long_runs(given)
        for found in conditions(runs, self.theory).itertuples():
            limits = {">": found.condition.above, "<": found.condition.below}
            ends = [Number(x, style=".4g" if x > 1 else ".2g") for x in (found.lowest, found.highest)]
            span = [ends[0], ends[1]._replace(name="up to")][: len(set(map(str, ends)))]
            contents = {
                "Needs": ", ".join(f"{sign} {limit:g}" for sign, limit in limits.items() if limit is not None),
                "Found": f"{found.condition.name} was not computed" if math.isnan(found.lowest) else span,
                "Holds in": "not judged on stand-ins"
                if "stand-in" in set(runs.source)
                else Share(found.holds, found.cases),
            }
            grid.put_row((found.label, found.condition.text), contents)
        return grid


class LongRuns(FigureProduct):
    is_evidence = True

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        caption = "The objective and the residuals in a long run. Each line is one case."
        return (cls(study.name, table.stem, caption, parts=[table]) for table in Theorems.of(study))

    def draw(self, given: Given) -> Canvas:
        """A row for each method and a line for each case. The objective is shown as its distance from the last."""
        methods = long_runs(given).groupby("method", sort=False)
        figure = canvas(WIDTH, 2.0 * len(methods) + 0.2)
        for (_, runs), row in zip(methods, figure.subplots(len(methods), 3, sharex=True, squeeze=False), strict=True):
            for name, axis in zip(USUAL, row, strict=True):
                for run in (run for run in runs.itertuples() if name in run.curves):
                    curves = run.curves
                    y = np.array(curves[name])
                    y = np.abs(y / y[-1] - 1) if name == USUAL[0] else y
                    axis.plot(
                        curves["iteration"],
                        np.where(y > 0, y, np.nan),
                        "-",
                        color=COLOURS[0],
                        lw=0.7,
                        label=case_label(run),
                    )
                label = "|objective ÷ last − 1|" if name == USUAL[0] else f"{name} residual"
                title = plotted(runs.label.iloc[0], given.formulas)
                axis.set(xscale="log", yscale="log", xlabel="iteration", ylabel=label, title=title)
        return figure
