"""A laid-out table as plain LaTeX floats, which need only booktabs.

Nothing is scaled. The widths are estimated here, and a table that is too large for 7 pt is split.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from textwrap import wrap

from restore.report.formats.escaping import latex
from restore.report.formats.grid import Grid, Place, parts, printed

_SIZES = (9, 8, 7)  # in points, as are all lengths here
_COLUMN, _PAGE, _HEIGHT, _PADDING = 220, 345, 470, 6  # the least that the usual document classes offer
_WIDEST_COLUMN = 300
_MARKS = {1: r"\textbf{%s}", 2: r"\underline{%s}"}


@dataclass(frozen=True)
class _Box:
    """Lines of LaTeX that are stacked in one cell, and the width of the widest in em."""

    lines: list[str]
    em: float

    def text(self, side: str) -> str:
        if len(self.lines) < 2:
            return "".join(self.lines)
        return rf"\begin{{tabular}}[t]{{@{{}}{side}@{{}}}}" + r"\\".join(self.lines) + r"\end{tabular}"


def _em(text: str) -> float:
    """Wide enough for bold Computer Modern in its 7 pt design."""
    return sum(
        0.36 if c in " .,:;()[]il" else 0.64 if c.isascii() and (c.isdigit() or c.islower()) and c not in "mw" else 0.9
        for c in text
    )


def _words(grid: Grid, text: str, longest: int) -> _Box:
    is_formula = any(formula in text for formula in grid.formulas)
    lines = (
        [text] if is_formula else wrap(text, longest, break_long_words=len(text) > 2 * longest, break_on_hyphens=False)
    )
    return _Box([latex(line, grid.formulas) for line in lines], max(map(_em, lines), default=0))


def _box(grid: Grid, place: Place) -> _Box:
    if not isinstance(place, list):
        return _words(grid, str(place), 28)
    pieces, theirs = parts(place), printed(place)
    ours = grid.separator.join(_MARKS.get(rank, "%s") % latex(value) + latex(beside) for value, beside, rank in pieces)
    width = max(_em(grid.separator.join(value + beside for value, beside, _ in pieces)), _em(f"({theirs})"))
    return _Box([ours, *([f"({latex(theirs)})"] if theirs else [])], width)


class _Sheet:
    """The boxes of a table, of which any part can be measured and written."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.columns, rows = grid, grid.columns, grid.rows()
        self.places = [[_box(grid, place) for place in places] for _, _, places in rows]
        self.headings = [[_words(grid, text, 24) for text in heading] for heading, _, _ in rows]
        self.is_repeated = [[not text for text in stubs] for _, stubs, _ in rows]
        stubs = zip([_words(grid, stub, 12) for stub in grid.stubs], *self.headings, strict=True)
        self.stub_widths = [max(box.em for box in column) for column in stubs]
        self.widths = [max(row[n].em for row in self.places) for n in range(len(self.columns))]

    def header(self, columns: list[int]) -> list[list[tuple[_Box, list[int]]]]:
        """For each level, each heading with the columns under it."""
        return [self._level(columns, level) for level in range(len(self.columns[0]) if self.columns else 0)]

    def _level(self, columns: list[int], level: int) -> list[tuple[_Box, list[int]]]:
        spans = [(key[-1], list(some)) for key, some in groupby(columns, lambda n: self.columns[n][: level + 1])]
        return [(_words(self.grid, text, 13 * len(some)), some) for text, some in spans]

    def width(self, columns: list[int], size: int) -> float:
        widths = {n: self.widths[n] for n in columns}
        for box, some in (span for level in reversed(self.header(columns)) for span in level):
            widths[some[-1]] += max(box.em - sum(map(widths.__getitem__, some)), 0)
        return sum(size * em + _PADDING for em in (*self.stub_widths, *widths.values()))

    def lines(self, row: int, columns: list[int]) -> int:
        return max(len(box.lines) for box in (*self.headings[row], *(self.places[row][n] for n in columns)))

    def split(self, size: int, limit: float) -> list[list[int]]:
        """Runs of columns that each fit. Those that differ only in their method stay together if they can."""
        level, groups, runs = self.grid.rivals, defaultdict(list), list[list[int]]()
        for n, heading in enumerate(self.columns):
            groups[heading[:1] if level is None else heading[:level] + heading[level + 1 :]].append(n)
        for group in groups.values():
            if runs and self.width(joined := sorted({*runs[-1], *group}), size) <= limit:
                runs[-1] = joined
            else:
                runs += self._cut(group, size, limit)
        return runs or [[]]

    def _cut(self, group: list[int], size: int, limit: float) -> list[list[int]]:
        """The fewest runs, about equally long, that each fit. The proposed method is repeated in each."""
        level = self.grid.rivals
        again = [n for n in group if level is not None and self.columns[n][level] in self.grid.proposed][:1]
        others = [n for n in group if n not in again]
        for length in (math.ceil(len(others) / count) for count in range(1, len(others) + 1)):
            runs = [sorted(others[n : n + length] + again) for n in range(0, len(others), length)]
            if all(self.width(run, size) <= limit for run in runs):
                return runs
        return [[n] for n in group]

    def tabular(self, rows: list[int], columns: list[int]) -> Iterator[str]:
        indent, levels = len(self.grid.stubs), self.header(columns)
        yield rf"\begin{{tabular}}{{{'l' * indent}{'r' * len(columns) or 'r'}}}"
        yield r"\toprule"
        for level in levels:
            stubs = [latex(stub) if level is levels[-1] else "" for stub in self.grid.stubs]
            yield (
                " & ".join([*stubs, *(rf"\multicolumn{{{len(n)}}}{{c}}{{{box.text('c')}}}" for box, n in level)])
                + r" \\"
            )
            ends = ([indent + 1 + columns.index(some[end]) for end in (0, -1)] for _, some in level)
            yield r"\midrule" if level is levels[-1] else "".join(rf"\cmidrule(lr){{{a}-{b}}}" for a, b in ends)
        for row in rows:
            pairs = zip(self.headings[row], self.is_repeated[row], strict=True)
            stubs = ["" if is_repeated and row != rows[0] else box.text("l") for box, is_repeated in pairs]
            yield " & ".join([*stubs, *(self.places[row][n].text("r") for n in columns)]) + r" \\"
        yield from (r"\bottomrule", r"\end{tabular}\par\medskip")


def _floats(sheet: _Sheet, runs: list[list[int]], room: int) -> list[list[tuple[list[int], list[int]]]]:
    """For each float of so many lines, the rows and columns of its tabulars."""
    floats: list[list[tuple[list[int], list[int]]]] = [[]]
    used = 0
    for columns in runs:
        head, rows = 3 + sum(max(len(box.lines) for box, _ in level) for level in sheet.header(columns)), list[int]()
        whole = head + sum(sheet.lines(row, columns) for row in range(len(sheet.places)))
        for row in range(len(sheet.places)):
            needed = sheet.lines(row, columns) if rows else whole
            if floats[-1] and used + needed > room:
                floats.append([])
                used, rows = 0, []
            if not rows:
                floats[-1].append((rows := [], columns))
                used += head
            rows.append(row)
            used += sheet.lines(row, columns)
    return floats


def to_latex(grid: Grid) -> str:
    sheet = _Sheet(grid)
    every, limits = list(range(len(sheet.columns))), [grid.width * 72 / 25.4] if grid.width else [_COLUMN, _PAGE]
    fitting = ((limit, size) for limit in limits for size in _SIZES if sheet.width(every, size) <= limit)
    limit, size = next(fitting, (limits[-1], _SIZES[-1]))
    caption = ". ".join(filter(None, [grid.mark, grid.caption or grid.title]))
    room = (_HEIGHT - 12 * 5 * len(caption) / limit - 8 * 4 * len(grid.note) / limit) / (size + 2)
    floats, kind = _floats(sheet, sheet.split(size, limit), int(room)), "table*" if limit > _WIDEST_COLUMN else "table"
    lines = [r"% Needs \usepackage{booktabs}."]
    for tabulars in floats:
        lines.append(rf"\begin{{{kind}}}[tp]\centering")
        if tabulars is floats[0]:
            lines.append(
                rf"\caption{{{latex(caption, grid.formulas)}}}" + (rf"\label{{{grid.label}}}" if grid.label else "")
            )
        else:
            lines.append(rf"\addtocounter{{table}}{{-1}}\caption[]{{{latex(f'{grid.mark} (continued)'.strip())}}}")
        lines.append(rf"\fontsize{{{size}}}{{{size + 2}}}\selectfont\setlength{{\tabcolsep}}{{{_PADDING // 2}pt}}")
        lines += [line for rows, columns in tabulars for line in sheet.tabular(rows, columns)]
        if tabulars is floats[-1]:
            lines.append(rf"\raggedright\fontsize{{7}}{{8}}\selectfont {latex(grid.note, grid.formulas)}\par")
        lines.append(rf"\end{{{kind}}}")
    return "\n".join([*lines, ""])
