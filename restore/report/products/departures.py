"""What each departure from a paper's text moves."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from restore.noises.mixture import label_of
from restore.report.formats.grid import Grid, Number
from restore.report.formats.wording import MARKS
from restore.report.given import Given
from restore.report.products.base import TableProduct
from restore.study.cases import CELL, FAILED
from restore.study.measurements import Need
from restore.study.plan.studies import Study

_NOTE = (
    "Each departure is switched back alone, on the same draws of the noise. Where the paper's text is silent or "
    'ambiguous, "as printed" is its plainest reading. Whatever the paper tunes is tuned again.'
)


@dataclass(frozen=True, eq=False)
class Departures(TableProduct):
    is_evidence = True

    names: list[str]

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        needs = [Need(path, each.table) for each, printed in study.departures for path in (printed.path, study.name)]
        if needs:
            yield cls(study.name, "departures", [each.name for each, _ in study.departures], needs=needs, place=4)

    def grid(self, given: Given) -> Grid:
        grid = Grid("What each departure moves", _NOTE, ["Departure", "Case", "Method", "Metric"])
        for n, name in enumerate(self.names, 1):
            both = given.cells_for(f"departure-{n}").merge(given.cells, on=CELL, suffixes=("_printed", ""))
            for cell in both.assign(published=both.published.where(both.source != "stand-in")).itertuples():
                case = f"{cell.image}{MARKS.get(cell.source, '')}, {cell.blur}, {label_of(cell.noise)}"
                contents = {
                    "As printed": Number(
                        cell.value_printed, cell.kind, instead=FAILED * (cell.status_printed == FAILED)
                    ),
                    "As we do it": Number(cell.value, cell.kind, instead=FAILED * (cell.status == FAILED)),
                    "Published": Number(cell.published, cell.kind),
                }
                grid.put_row((name, case, cell.label, cell.metric_label), contents)
        return grid
