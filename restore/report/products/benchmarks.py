"""The page that sets side by side the ranked studies which quote published methods."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from restore.report.formats import html
from restore.report.formats.grid import Grid, Number
from restore.report.given import Given
from restore.report.products.base import Product
from restore.report.products.page import Page
from restore.report.products.ranking import Ranking
from restore.study.cases import FAILED

_NOTE = (
    "Each column is a study's mean over all its cases. The first row is the best value that the study quotes from "
    "the literature, which was not computed here. Each study's page has its protocol and every published method."
)


@dataclass(frozen=True, eq=False)
class Benchmarks(Product):
    pages: list[Page] = field(compare=False)

    @property
    def outputs(self) -> tuple[Path, ...]:
        return (html.FOLDER / "benchmarks.html",)

    def write(self, given: Given) -> None:
        studies = [(page, list(standings.itertuples())) for page, _, standings in self._quoting(given)]
        html.render(
            "benchmarks.html", given.root / self.outputs[0], grid=self.grid(given), studies=studies, mark=given.mark
        )

    def grid(self, given: Given) -> Grid:
        """Each study's means, with the best published one above ours."""
        grid = Grid("On the field's benchmarks", _NOTE, ["Method"])
        for page, ranks, standings in self._quoting(given):
            column = (f"{page.study}, {ranks.ranked.terms.metric_label(ranks.metric)}",)
            best = standings[standings.role == "quoted"].iloc[0]
            grid.put(("Best published",), column, f"{Number(best['mean'], best.kind)} ({best.label})")
            for rank in standings[standings.role != "quoted"].itertuples():
                grid.put((rank.label,), column, Number(rank.mean, rank.kind, instead=FAILED * pd.isna(rank.mean)))
        return grid

    def _quoting(self, given: Given) -> list[tuple[Page, Ranking, pd.DataFrame]]:
        ranked = [(page, part) for page in self.pages for part in page.parts if isinstance(part, Ranking)]
        found = ((page, ranks, ranks.means(given.studies[page.study])) for page, ranks in ranked)
        return [each for each in found if "quoted" in set(each[2].role)]
