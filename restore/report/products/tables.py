"""The tables that a spec lays out, with the published values beside ours."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from restore.noises.mixture import label_of
from restore.report.analysis.agreement import SUBSTITUTE, distance
from restore.report.analysis.cells import shown
from restore.report.analysis.kinds import declared, direction
from restore.report.formats.grid import Grid, Heading, Number, leading
from restore.report.formats.wording import MARKS, column_label, conventions, numbered, remarks
from restore.report.given import Given
from restore.report.products.base import TableProduct
from restore.study.cases import CASE, CELL, FAILED, NOT_APPLICABLE, OK
from restore.study.measurements import Need
from restore.study.plan.studies import Study
from restore.study.spec.model import Table, Terms, cases_of, millimetres


@dataclass(frozen=True, eq=False)
class SpecTable(TableProduct):
    name: str
    table: Table
    terms: Terms

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        for name, each in study.tables.items():
            table, needs = each.spec.tables[name], [Need(each.path, name)]
            yield cls(study.name, f"table-{name}", name, table, each.spec.terms, needs=needs, place=100)

    def grid(self, given: Given) -> Grid:
        """A table without metrics shows which blur of each family an image gets."""
        table, title = self.table, numbered("Table", self.name, self.table.title)
        if not table.metrics:
            grid = Grid(title, conventions(self.terms, []), ["Image"])
            for image, blur in dict.fromkeys(case[:2] for case in cases_of(table.cases)):
                grid.put((image,), (self.terms.labels.get(blur, blur),), blur)
            return grid
        cells = self._with_marks(given.cells[(given.cells.table == self.name) & ~given.cells.hidden])
        rows, named = self._unambiguous(list(cells.itertuples()))
        grid = Grid(title, self._note(cells, given.rows), list(map(str.capitalize, rows)), is_grouped=True)
        grid.is_ranked, grid.rivals = table.best, table.columns.index("method") if "method" in table.columns else None
        grid.proposed = {cell.label for cell in cells.itertuples() if cell.role == "proposed" and not cell.variant_of}
        grid.label, grid.caption, grid.width = table.label, table.caption or table.title, millimetres(table.width)
        cells = cells[(cells.role != "quoted") | (cells.source != "stand-in")]
        for cell in cells.assign(rank=self._ranks(cells) if table.best else 0).itertuples():
            row, column = (self._heading(axes, named, cell) for axes in (rows, table.columns))
            is_named = "metric" in table.columns or cell.metric.lower() in map(str.lower, column)
            grid.put(row, column or ("",), self._number(cell)._replace(name="" if is_named else cell.metric))
        return grid

    def _with_marks(self, cells: pd.DataFrame) -> pd.DataFrame:
        """With the number that each cell shows, and only those published values that stand beside ours."""
        cells = cells.assign(shown=shown(cells), distance=distance(cells))
        if not self.table.published:
            return cells.assign(published=math.nan, difference=math.nan, distance=math.nan, cause="")
        return cells.assign(published=cells.published.where((cells.source != "stand-in") & (cells.role != "quoted")))

    def style(self, metric: str) -> str:
        """The format of a metric's numbers, if the table sets their decimals."""
        decimals = self.table.decimals
        count = decimals if isinstance(decimals, int) else decimals.get(metric)
        return "" if count is None else f"z.{count}f"

    def _number(self, cell: Any) -> Number:
        beside = ("published", "low", "high", "deviation", "calibrated", "rank", "difference")
        return Number(
            cell.shown,
            cell.kind,
            style=self.style(cell.metric),
            instead="" if cell.status == OK else cell.status,
            link=cell.case,
            shade=_shade(cell),
            cause=_cause(cell, is_alone=not self._is_joined or len(self.table.metrics) == 1),
            **{name: getattr(cell, name) for name in beside},
        )

    def _ranks(self, cells: pd.DataFrame) -> pd.Series:
        """1 and 2 for the best two of each case and metric. Values that look the same share a rank."""
        rivals = cells[declared(cells, "is_result").astype(bool) & (cells.role != "degraded") & cells.shown.notna()]
        seen = [float(self._number(cell).digits(cell.shown)) for cell in rivals.assign(rank=0).itertuples()]
        groups = (direction(rivals) * pd.Series(seen, rivals.index, float)).groupby(
            [rivals[key] for key in [*CASE, "metric"]]
        )
        ranks = groups.rank("dense", ascending=False)
        return (
            ranks.where((ranks <= 2) & (groups.transform("size") > 1), 0).reindex(cells.index, fill_value=0).astype(int)
        )

    @property
    def _is_joined(self) -> bool:
        return "metric" not in (*self.table.rows, *self.table.columns)

    def _unambiguous(self, cells: list[Any]) -> tuple[list[str], set[str]]:
        """The axes of the rows, and those whose labels need their names too, so that no two cases share a place."""
        laid_out, places = [*self.table.rows, *self.table.columns], dict[Heading, list[Any]]()
        for cell in cells:
            places.setdefault(self._heading(laid_out, set(), cell), []).append(cell)
        axes = [axis for axis in CELL[2:] if axis != "metric" or axis in laid_out]  # metrics may share a place
        mixed = [axis for axis in axes if any(len({getattr(c, axis) for c in some}) > 1 for some in places.values())]
        return [*self.table.rows, *(axis for axis in mixed if axis not in laid_out)], set(mixed) & set(laid_out)

    def _heading(self, axes: Sequence[str], named: set[str], cell: Any) -> Heading:
        is_unsaid = cell.average and not cell.image.startswith("average")
        labels = {
            "image": cell.image + MARKS.get(cell.source, "") + f" (mean of {cell.members})" * is_unsaid,
            "blur": self.terms.labels.get(cell.blur, cell.blur),
            "noise": label_of(cell.noise),
            "method": column_label(cell.label, cell.role),
            "metric": cell.metric_label,
        }
        texts = ((axis, labels[axis], getattr(cell, axis)) for axis in axes)
        return tuple(f"{label} ({name})" if axis in named and label != name else label for axis, label, name in texts)

    def _note(self, cells: pd.DataFrame, rows: pd.DataFrame) -> str:
        terms, table, quoted = self.terms, self.table, cells.source[cells.role == "quoted"] == "stand-in"
        centre, width = ("mean", "± their deviation") if cells.is_mean.any() else ("median", "[lowest, highest]")
        if self._is_joined and len(table.metrics) > 1:
            first = leading([Number(0, terms.metric(name).name, name=name) for name in table.metrics])
            width += f" in {terms.metric_label(first.name)}"
        refused = rows[(rows.table == self.name) & (rows.status == NOT_APPLICABLE)].groupby("error", sort=False).label
        replaced = [key for key in table.methods if key in terms.methods and terms.methods[key].replacement]
        notes = {
            "/".join(map(terms.metric_label, table.metrics)) + ".": self._is_joined,
            conventions(terms, table.metrics): True,
            **dict.fromkeys(remarks(rows[rows.table == self.name]), True),
            f"Each cell is the {centre} of {cells.draws.max()} draws of the noise, with {width}.": cells.draws.max()
            > 1,
            "Quoted values are left out beside stand-ins.": quoted.any(),
            "A quoted column holds published values only, and was not computed here.": not quoted.all(),
            "Published values in round brackets.": cells.published.notna().any(),
            "The best value is bold, and the second best is underlined.": table.best,
            "* calibrated: it uses a value that was inferred from the paper's results.": cells.calibrated.any(),
            **{f"{', '.join(labels.unique())}: not applicable, since {reason}.": True for reason, labels in refused},
            "† substitute image.": (cells.source == "substitute").any(),
            "‡ built-in stand-in image, not compared.": (cells.source == "stand-in").any(),
            **{
                f"{terms.label(k)}: not {k.upper()} itself, whose published values stand beside it.": True
                for k in replaced
            },
        }
        return " ".join(sentence for sentence, applies in notes.items() if applies)


def _shade(cell: Any) -> str:
    """A substitute is another picture than the paper's, so it neither agrees nor misses."""
    if cell.role == "quoted":
        return "quoted"
    if cell.status != OK:
        return "failed" if cell.status == FAILED else "unscored"
    if math.isnan(cell.distance):
        return "unscored" if cell.source == "stand-in" else ""
    if cell.source == "substitute":
        return "substitute"
    return "agrees" if cell.distance <= 1 else "near" if cell.distance <= 2 else "far"


def _cause(cell: Any, is_alone: bool) -> str:
    """Why a cell misses. Where it shares its place with other metrics, it names its own."""
    if cell.cause in ("", SUBSTITUTE):
        return ""
    value = "" if math.isnan(cell.diagnosed) else f": {Number(cell.diagnosed, cell.kind)}"
    return (
        f"{'' if is_alone else f'{cell.metric_label}: '}{cell.cause}{value}{' (reference run)' * cell.from_reference}"
    )
