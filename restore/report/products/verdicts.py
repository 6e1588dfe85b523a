"""The verdicts of the audit, or on the claims of a user's own study: as a table, and as a forest plot."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from restore.report.analysis import verdicts
from restore.report.analysis.kinds import metric_of
from restore.report.formats.figure import COLOURS, Canvas, forest, legend_above, unseen
from restore.report.formats.grid import Grid, Number
from restore.report.given import Given
from restore.report.products.base import FigureProduct, TableProduct
from restore.study.measurements import Need
from restore.study.plan.studies import Study
from restore.study.spec.model import Audit, Claim


@dataclass(frozen=True, eq=False)
class Verdicts(TableProduct):
    """`claims` has each paper's."""

    claims: dict[str, list[Claim]]
    audit: Audit

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        tested = study.experiments if study.audit else study.claims[:1] if study.claims else []
        if audit := study.audit or (study.claims and study.claims[1]):
            needs = [Need(each.path, table) for each in tested for table in each.spec.tables]
            claims = {each.name: each.spec.claims for each in tested}
            yield cls(study.name, "summary" if study.audit else "claims", claims, audit, needs=needs, place=2)

    def findings(self, given: Given) -> pd.DataFrame:
        purpose = "claims" if self.stem == "claims" else ""
        measured = given.rows_for(purpose), given.cells_for(purpose) if purpose else given.cells
        found = (
            verdicts.findings(its, *measured, self.audit.margins).assign(study=n) for n, its in self.claims.items()
        )
        return pd.concat(found, ignore_index=True)

    def about(self, paper: str, given: Given) -> pd.DataFrame | None:
        """The findings on one paper's claims, if it has any here."""
        return replace(self, claims={paper: self.claims[paper]}).findings(given) if paper in self.claims else None

    def headline(self, given: Given) -> str:
        return verdicts.counted(self.findings(given))

    def grid(self, given: Given) -> Grid:
        findings, audit = self.findings(given), self.audit
        margins = ", ".join(f"{size:g} ({kind})" for kind, size in audit.margins.items())
        note = (
            f"{verdicts.counted(findings)}. Method minus rival on originals or your own files, with Student's 95% "
            f"interval over the images if there are at least {verdicts.LEAST_IMAGES}. An image is the mean of its "
            f"cases, and a case that of {audit.seeds} noise draws. Fair: every method gets at most {audit.budget} "
            f"solves to tune, per case, on another draw. A mean under {margins} counts as no difference. The cases "
            "that go as claimed are counted under each protocol. The last column counts those whose optimum lay at "
            "the edge of its range."
        )
        grid = Grid("Verdicts", note, ["Paper", "Claim"])
        for found in findings.sort_values("is_ours", kind="stable").itertuples():
            contents = {
                "Section": found.section,
                "Metric": found.metric_label,
                "Images": found.images,
                "Paper's protocol": Number.around(found.paper, found.kind),
                "Fair": Number.around(found.fair, found.kind),
                "Cases as claimed": "{} and {} of {}".format(*found.as_claimed, found.cases) if found.cases else "–",
                "Verdict": found.verdict,
                "Fair, not on originals": Number.around(found.apart, found.kind),
                "At an edge": found.edges,
            }
            grid.put_row((found.study, found.claim), contents)
        return grid


@dataclass(frozen=True, eq=False)
class VerdictsPlot(FigureProduct):
    table: Verdicts

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        for table in Verdicts.of(study):
            yield cls(study.name, table.stem, "Paired differences with 95% intervals.", table, parts=[table])

    def draw(self, given: Given) -> Canvas:
        """One panel for each kind of metric. A mean without a bar has too few images."""
        groups: dict[str, list[Any]] = {}
        for row in self.table.findings(given).itertuples():
            groups.setdefault(f"method minus rival ({metric_of(row.kind).unit or row.metric_label})", []).append(row)
        figure = forest({label: [f"{row.study}: {row.claim}" for row in some] for label, some in groups.items()}, 0.19)
        for some, axis in zip(groups.values(), figure.axes, strict=True):
            for protocol, label, shift, marker, colour in (
                ("paper", "The paper's protocol", -0.18, "o", COLOURS[1]),
                ("fair", "Fair tuning", 0.18, "s", COLOURS[0]),
            ):
                mean, low, high = np.array([getattr(row, protocol) for row in some]).T
                y, errors = np.arange(len(some)) + shift, np.nan_to_num([mean - low, high - mean], posinf=0)
                axis.errorbar(mean, y, xerr=errors, fmt=marker, color=colour, linewidth=0.9, label=label)
                for name, values in (("", mean), (" lowest", low), (" highest", high)):
                    unseen(axis, values, y, label + name)
            apart = [row.apart.mean for row in some]
            axis.plot(apart, np.arange(len(some)) + 0.18, "x", color="#888", label="Fair tuning, not on originals")
        return legend_above(figure)
