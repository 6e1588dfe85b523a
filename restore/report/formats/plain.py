"""A laid-out table as CSV, as Markdown and as lines for the terminal."""

import math
from collections.abc import Iterator

from restore.report.formats.escaping import as_csv, markdown
from restore.report.formats.grid import Grid, Place, Share, parts, printed

_BESIDE = {"published": "published", "low": "lowest", "high": "highest", "deviation": "deviation"}
_ENDINGS = ["", *_BESIDE.values(), "calibrated"]
_RANKS = {1: "**{}**", 2: "<u>{}</u>"}


def to_csv(grid: Grid) -> str:
    """A column for each number, followed by its published value, its range and its mark. The last has the note."""
    rows = {
        heading: {(n, *name): value for n, place in enumerate(places) for name, value in _fields(place)}
        for heading, _, places in grid.rows()
    }
    names = list(dict.fromkeys(name for row in rows.values() for name in row))
    order, columns = [name[:2] for name in names], grid.columns
    names.sort(key=lambda name: (name[0], order.index(name[:2]), _ENDINGS.index(name[2])))
    headings = (" ".join(filter(None, [*columns[n], name, ending])) for n, name, ending in names)
    notes = [". ".join(filter(None, [grid.mark, grid.note])), *[grid.mark] * len(rows)]
    lines = ([*heading, *map(row.get, names), note] for (heading, row), note in zip(rows.items(), notes, strict=False))
    return as_csv([[*grid.stubs, *headings, "Conventions"], *(list(lines) or [[*[""] * len(grid.stubs), notes[0]]])])


def _fields(place: Place) -> Iterator[tuple[tuple[str, str], object]]:
    """A place's values, each with the two words that follow the heading in its column's name."""
    if not isinstance(place, list) and place != "":
        yield ("", ""), (str(place) if place.whole else None) if isinstance(place, Share) else place
    for number in place if isinstance(place, list) else ():
        yield (number.name, ""), number.instead or number.value
        for name, ending in _BESIDE.items():
            if not math.isnan(value := getattr(number, name)):
                yield (number.name, ending), value
        if number.calibrated:
            yield (number.name, "calibrated"), "*"


def markdown_table(grid: Grid) -> str:
    """The rows alone."""

    def text(place: Place) -> str:
        if not isinstance(place, list):
            return markdown(str(place))
        ours = (_RANKS.get(rank, "{}").format(value) + markdown(beside) for value, beside, rank in parts(place))
        return grid.separator.join(ours) + (f" ({theirs})" if (theirs := printed(place)) else "")

    header, *body = ("| " + " | ".join(map(text, row)) + " |" for row in _lines(grid))
    return "\n".join([header, "|" + "---|" * len(grid.stubs) + "--:|" * len(grid.columns), *body])


def to_markdown(grid: Grid) -> str:
    title = f"{grid.mark}. {grid.title}" if grid.mark else grid.title
    return f"**{markdown(title)}**\n\n{markdown_table(grid)}\n\n{markdown(grid.note)}\n"


def to_lines(grid: Grid) -> list[str]:
    """Indented, with the headings of the rows set to the left."""
    left = len(grid.stubs)
    rows = [
        ["/".join(map(str, place)) if isinstance(place, list) else str(place) for place in row] for row in _lines(grid)
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded = ([*map(str.ljust, row[:left], widths), *map(str.rjust, row[left:], widths[left:])] for row in rows)
    return ["  " + "   ".join(row) for row in padded]


def _lines(grid: Grid) -> list[list[Place]]:
    return [[*grid.stubs, *map(", ".join, grid.columns)], *([*stubs, *places] for _, stubs, places in grid.rows())]
