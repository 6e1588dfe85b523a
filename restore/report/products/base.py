"""What a product is: some files, the rows that they need, and a function of those rows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self

import pandas as pd

from restore.files.atomic import write_text
from restore.report.formats.escaping import as_csv, plotted
from restore.report.formats.figure import Canvas, data_of, save
from restore.report.formats.grid import Grid
from restore.report.formats.latex import to_latex
from restore.report.formats.plain import to_csv, to_markdown
from restore.report.given import Given
from restore.report.published import Published
from restore.study.measurements import Need
from restore.study.plan.studies import Study
from restore.study.spec.model import Terms, millimetres

_WRITERS = {"csv": to_csv, "md": to_markdown, "tex": to_latex}


class Written(NamedTuple):
    """The `files` written besides the outputs, why the run must fail, and whether the next must write them `again`."""

    files: Sequence[Path] = ()
    failure: str = ""
    again: bool = False


@dataclass(frozen=True, eq=False)
class Product:
    """It is given the rows that it `needs` and those of its `parts`. Anything else that it uses must be a field.

    A page shows its products in the order of their `place`.
    """

    what: ClassVar[str] = ""
    explains: ClassVar[bool] = False  # whether its cells need the causes of their misses
    is_evidence: ClassVar[bool] = False

    study: str
    stem: str
    needs: Sequence[Need] = field(default=(), kw_only=True, compare=False)
    parts: Sequence["Product"] = field(default=(), kw_only=True, compare=False)
    place: int = field(default=50, kw_only=True, compare=False)

    @classmethod
    def of(cls, study: Study) -> Iterable[Self]:
        """Those of this kind that a study has."""
        return ()

    def is_wanted(self, published: Published, evidence: bool) -> bool:
        """Whether a run makes it without being asked for its file."""
        return evidence or not self.is_evidence

    def headline(self, given: Given) -> str:
        """What the report's first page and the terminal say of it, if anything."""
        return ""

    @property
    def outputs(self) -> tuple[Path, ...]:
        raise NotImplementedError

    @property
    def extras(self) -> list[Path]:
        """Further files that it writes, as far as a user might have one of the same name."""
        return []

    def write(self, given: Given) -> Written | None:
        raise NotImplementedError


class TableProduct(Product):
    """A table, as CSV, Markdown and LaTeX, and on its study's page."""

    what = "table"

    def grid(self, given: Given) -> Grid:
        raise NotImplementedError

    @property
    def outputs(self) -> tuple[Path, ...]:
        return tuple(Path("results/tables", self.study, f"{self.stem}.{suffix}") for suffix in _WRITERS)

    def write(self, given: Given) -> None:
        grid = self.grid(given)
        grid.mark, grid.formulas, grid.label = given.mark, given.formulas, grid.label or f"tab:{self.study}:{self.stem}"
        for path, writer in zip(self.outputs, _WRITERS.values(), strict=True):
            write_text(given.root / path, writer(grid))


@dataclass(frozen=True, eq=False)
class FigureProduct(Product):
    """A figure, as PNG and PDF, and a plot's data as CSV. One that has the stem of a table is shown below that."""

    what = "figure"
    shows_images: ClassVar[bool] = False  # and so must stay out of the repository

    caption: str

    def draw(self, given: Given) -> Canvas:
        raise NotImplementedError

    def warning(self, given: Given) -> str:
        """What a reader must know who sees only the file."""
        return ""

    @property
    def outputs(self) -> tuple[Path, ...]:
        return tuple(Path("figures", self.study, f"{self.stem}.{suffix}") for suffix in ("png", "pdf"))

    @property
    def extras(self) -> list[Path]:
        return [] if self.shows_images else [self.outputs[0].with_suffix(".csv")]

    def write(self, given: Given) -> Written:
        figure, files = self.draw(given), [given.root / path for path in self.extras]
        for path in self.outputs:
            save(figure, given.root / path, given.mark or self.warning(given))
        for path in files:
            write_text(path, as_csv([*row, given.mark][: len(row) + bool(given.mark)] for row in data_of(figure)))
        return Written(files)


@dataclass(frozen=True, eq=False)
class SpecFigure(FigureProduct):
    """A figure that a `block` of this `kind` in the spec describes. It shows the first of the tables' `draws`.

    `sets` names the set of each image that is plotted together with its other members.
    """

    kind: ClassVar[str]

    block: Any
    terms: Terms
    draws: int
    sets: dict[str, str]

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        paper = study.experiments[0]
        for place, (name, block) in enumerate(paper.spec.figures.items(), 1000):
            if block.kind == getattr(cls, "kind", None):
                cases = {run.case[:3] for run in paper.figure_runs[name] if run.method in paper.spec.methods}
                drawn = (case for image, *_ in cases for case in paper.cases[image] if case[:3] in cases)
                draws, need = 1 + max((case.draw for case in drawn), default=0), Need(paper.path, "", name)
                caption, needs = f"{block.caption} {_one_of(draws)}".strip(), [need._replace(pictures=cls.shows_images)]
                members = {image: its for image, *_ in sorted(cases) if (its := paper.spec.images[image].member_of)}
                sets = {} if getattr(block, "each", True) else members
                yield cls(
                    study.name,
                    f"figure-{name}",
                    caption,
                    block,
                    paper.spec.terms,
                    draws,
                    sets,
                    needs=needs,
                    place=place,
                )

    def warning(self, given: Given) -> str:
        return _one_of(self.draws)

    @property
    def inches(self) -> float | None:
        """The width that the spec asks for, if it does."""
        return (width := millimetres(self.block.width)) and width / 25.4

    def plotted_rows(self, given: Given) -> pd.DataFrame:
        """Its rows, in which a set's name stands for each `member`."""
        rows = given.rows[given.rows.figure != ""]
        counts = rows.image.drop_duplicates().map(self.sets).value_counts()
        names = {
            image: f"{its} (mean of {counts[its]}, 95% band)" for image, its in self.sets.items() if counts[its] > 1
        }
        return rows.assign(member=rows.image, image=[names.get(image, image) for image in rows.image])

    def labels(self, given: Given) -> list[str]:
        return [plotted(self.terms.label(method), given.formulas) for method in self.block.methods]


def _one_of(draws: int) -> str:
    return f"This is the first draw of the noise alone. The tables sum up {draws}." if draws > 1 else ""
