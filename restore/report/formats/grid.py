"""A table of numbers and words in rows and columns, before it is written in any format."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count, groupby
from typing import NamedTuple

from restore.report.analysis.intervals import Interval
from restore.report.analysis.kinds import metric_of

Heading = tuple[str, ...]


class Number(NamedTuple):
    """A value of some `kind` of metric, or in a `style` of its own, and all that a table may show beside it.

    NaN means none. `name` tells it from the others in its place, and a word such as "failed" may stand `instead`.
    `rank` is 1 or 2 for the best two of a case. Only a page shows the last four fields.
    """

    value: float
    kind: str = ""
    style: str = ""
    sign: str = ""
    name: str = ""
    instead: str = ""
    published: float = math.nan
    low: float = math.nan
    high: float = math.nan
    deviation: float = math.nan
    calibrated: bool = False
    rank: int = 0
    difference: float = math.nan
    link: str = ""
    shade: str = ""
    cause: str = ""

    @classmethod
    def around(cls, interval: Interval, kind: str, sign: str = "") -> "Number":
        return cls(interval.mean, kind, sign=sign, low=interval.low, high=interval.high)

    def digits(self, value: float) -> str:
        """A value of its kind, in ASCII."""
        return format(value, self.style) if self.style else metric_of(self.kind).text(value, self.sign)

    def text(self, value: float) -> str:
        """A value of its kind, in type."""
        return "–" if math.isnan(value) else re.sub("^-", "−" if self.kind else "-", self.digits(value))

    def __str__(self) -> str:
        return self.instead or self.text(self.value)

    @property
    def spread(self) -> str:
        if not math.isnan(self.deviation):
            return f" ± {self.text(self.deviation)}"
        return "" if math.isnan(self.low) else f" [{self.text(self.low)}, {self.text(self.high)}]"


class Share(NamedTuple):
    part: float
    whole: float

    def __str__(self) -> str:
        return f"{self.part:.0f} of {self.whole:.0f}" if self.whole else "–"


Content = str | int | float | Share | Number
Place = str | int | float | Share | list[Number]


def leading(place: list[Number]) -> Number:
    """The number that speaks for a place: its PSNR or SNR if it has one."""
    return next((number for number in place if number.kind and metric_of(number.kind).unit == "dB"), place[0])


def parts(place: list[Number]) -> list[tuple[str, str, int]]:
    """For each number of a place: its text, what stands beside it, and its rank."""
    if word := next((number.instead for number in place if number.instead), None):
        return [(word, "", 0)]
    first, star = leading(place), "*" * place[0].calibrated
    return [(str(each), each.spread * (each is first) + star * (each is place[-1]), each.rank) for each in place]


def printed(place: list[Number]) -> str:
    """The published values of a place, if it has any."""
    is_printed = not all(math.isnan(number.published) for number in place)
    return "/".join(number.text(number.published) for number in place) if is_printed else ""


@dataclass
class Grid:
    """`stubs` name the leading columns. Numbers that are put in the same place share it, with `separator` between."""

    title: str
    note: str
    stubs: list[str]
    places: dict[Heading, dict[Heading, Place]] = field(default_factory=dict)  # by row and column
    is_grouped: bool = False  # whether rows and columns that begin alike are moved together
    repeats: bool = False  # whether a row's heading is written in full where it repeats the one above
    is_ranked: bool = False
    rivals: int | None = None  # the level of the columns' headings that names the methods
    proposed: set[str] = field(default_factory=set)  # those of them with which the others are compared
    separator: str = "/"
    mark: str = ""  # a warning that goes wherever a part of the table goes
    formulas: list[str] = field(default_factory=list)  # the parts of its texts that are mathematics
    label: str = ""
    caption: str = ""
    width: float | None = None  # in millimetres
    _columns: dict[Heading, None] = field(default_factory=dict)

    def put(self, row: Heading, column: Heading, content: Content) -> None:
        places, self._columns[column] = self.places.setdefault(row, {}), None
        before = places.get(column)
        if isinstance(content, Number):
            places[column] = [*before, content] if isinstance(before, list) else [content]
        else:
            places[column] = f"{before}; {content}" if before else content

    def put_row(self, row: Heading, contents: Mapping[str, Content | list[Number]]) -> None:
        """Add a row. If its heading is taken, it gets a number."""
        *start, last = row
        row = next(each for n in count(1) if (each := (*start, f"{last} ({n})" if n > 1 else last)) not in self.places)
        for column, content in contents.items():
            for part in content if isinstance(content, list) else [content]:
                self.put(row, (column,), part)

    @property
    def columns(self) -> list[Heading]:
        return self._in_order(list(self._columns))

    def rows(self) -> list[tuple[Heading, list[str], list[Place]]]:
        """Each row's heading, that heading with the parts blank that repeat the row above, and its places."""
        rows, columns, found = self._in_order(list(self.places)), self.columns, []
        for above, row in zip([(), *rows], rows, strict=False):
            again = [not self.repeats and n < len(row) and row[:n] == above[:n] for n in range(1, len(row) + 1)]
            stubs = ["" if is_blank else stub for stub, is_blank in zip(row, again, strict=True)]
            found.append((row, stubs, [self.places[row].get(column, "") for column in columns]))
        return found

    def header_rows(self) -> list[list[tuple[str, int]]]:
        """For each level of the column headings, each heading and the number of columns that it spans."""
        columns = self.columns
        levels = range(1, len(columns[0]) + 1) if columns else ()
        return [[(key[-1], len(list(some))) for key, some in groupby(column[:n] for column in columns)] for n in levels]

    def _in_order(self, headings: list[Heading]) -> list[Heading]:
        """As they first appear, and if the table is grouped, grouped by each part in turn."""
        first: dict[Heading, int] = {}
        for heading in headings if self.is_grouped else ():
            for n in range(len(heading)):
                first.setdefault(heading[: n + 1], len(first))
        return sorted(headings, key=lambda key: [first[key[: n + 1]] for n in range(len(key))]) if first else headings
