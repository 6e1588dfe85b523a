"""How each of the pictures in data/images/ fared in all the studies: a page for it, and a few sentences."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from restore.report.analysis import ranking
from restore.report.analysis.kinds import in_decibels
from restore.report.formats import html
from restore.report.formats.grid import Grid, Number
from restore.report.given import Given
from restore.report.products.base import FigureProduct, Product, Written
from restore.report.products.page import Page
from restore.study.plan.names import slugs


@dataclass(frozen=True, eq=False)
class YourImages(Product):
    pages: list[Page] = field(compare=False)
    images: list[str]

    @property
    def outputs(self) -> tuple[Path, ...]:
        return ()

    @property
    def extras(self) -> list[Path]:
        return [html.FOLDER / link for link in self.links.values()]

    @property
    def links(self) -> dict[str, str]:
        return {image: f"yours-{slug}.html" for image, slug in slugs(self.images).items()}

    def sentences(self, image: str, given: Given) -> list[str]:
        """Which method won in each study, and by how much."""
        found = []
        for page in self.pages:
            for means in _contests(image, given.studies[page.study].cells):
                if len(rivals := list(means[means.role != "degraded"].dropna(subset="mean")[:2].itertuples())) > 1:
                    (best, second), cases = rivals, f"{rivals[0].cases} case{'s' * (rivals[0].cases > 1)}"
                    lead, value = (Number(x, best.kind) for x in (best.mean - second.mean, best.mean))
                    found.append(
                        f"{page.study}: {best.label} wins with {value} dB, {lead} above {second.label}, in {cases}"
                    )
        return found

    def write(self, given: Given) -> Written:
        for image, path in zip(self.images, self.extras, strict=True):
            sections = [
                (
                    page,
                    grids,
                    [
                        p
                        for p in page.parts
                        if isinstance(p, FigureProduct) and p.caption.startswith(f"Your image {image}.")
                    ],
                )
                for page in self.pages
                if (grids := list(map(_grid, _contests(image, given.studies[page.study].cells))))
            ]
            lines = self.sentences(image, given)
            html.render("yours.html", given.root / path, image=image, sections=sections, lines=lines, mark=given.mark)
        return Written([given.root / path for path in self.extras])


def _contests(image: str, cells: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """For each group of methods that a study's tables compare on an image, their means in dB, best first."""
    own = cells[(cells.image == image) & in_decibels(cells) & (cells.variant_of == "") & (cells.role != "quoted")]
    own = own[own.metric.isin(own.metric[:1])]
    groups = own.groupby("table").method.transform(lambda methods: " ".join(sorted(set(methods))))
    for _, some in own.groupby(groups, sort=False):
        yield ranking.whole_means(some.drop_duplicates(["blur", "noise", "method"]).assign(table=""))


def _grid(means: pd.DataFrame) -> Grid:
    grid = Grid("", "", ["Method"])
    for each in means.itertuples():
        grid.put_row((each.label,), {"Mean, dB": Number(each.mean, each.kind), "Cases": each.cases})
    return grid
