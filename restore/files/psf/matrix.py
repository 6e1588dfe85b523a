"""A matrix of numbers from text, as MATLAB, Octave, NumPy, R or a spreadsheet writes it, or as people type it."""

import csv
import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError

_COMMENT = re.compile(r"(?:#|//|```|(?<![\d.])%).*")
_SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0]{3,}[!?]|N/?[ADV]\b)")  # looks like a comment, in any language
# What MATLAB prints around a matrix. Its common factor can go, since only ratios matter in a PSF.
_DISPLAY = re.compile(r"\s*(?:\w+\s*=|1\.0e[+-]\d+\s*\*|>>.*)\s*")
_BLOCK = re.compile(r"^\s*Columns? \d+(?: (?:through|and|to) \d+)?:?\s*$", re.MULTILINE)
_BRACKETED = re.compile(r"\s*(?:\w+\s*=\s*)?(?:[\w.]+\()?\[(.*)\]\)?[\s;]*", re.DOTALL)
# Two numbers that only a comma parts, in a row whose other numbers have spaces between them.
_DECIMAL_COMMA = re.compile(r"(?<![\d,])\d+,\d+(?=,?\s)|(?<=\s)[+-]?\d+,\d+(?![\d,])")
_NUMBER = re.compile(
    r"[+-]?(?:(?:\d+(?:[.,']\d+| \d{3}(?!\d))*[.,]?|[.,]\d+)(?:[ed][+-]?\d+)?%?|nan|inf)", re.IGNORECASE
)


class _Row(NamedTuple):
    line: int
    cells: list[str]

    def error(self, problem: str) -> RestoreError:
        return RestoreError(f"line {self.line} {problem}")


def parse_matrix(text: str) -> tuple[Array, list[str]]:
    """The matrix, and a sentence about each title, header or column of labels that was passed over."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if failed := _SPREADSHEET_ERROR.search(text):
        raise _Row(text.count("\n", 0, failed.start()) + 1, []).error(f"holds {failed[0]}: mend that cell's formula")
    lines = ["" if _DISPLAY.fullmatch(line) else line for line in _COMMENT.sub("", text).split("\n")]
    # MATLAB shows a wide matrix a few columns at a time.
    starts = [0, *(n + 1 for n, line in enumerate(lines) if _BLOCK.match(line)), len(lines) + 1]
    notes: list[str] = []
    blocks = []
    for start, stop in pairwise(starts):
        if rows := _without_labels(_trimmed(_rows(lines[start : stop - 1], start + 1)), notes):
            blocks.append(_numbers(rows))
    if not blocks:
        raise RestoreError("it holds no matrix: write one row of numbers per line")
    if len({len(block) for block in blocks}) > 1:
        raise RestoreError("its blocks of columns differ in height: save the matrix with writematrix")
    return np.hstack(blocks), notes


def _rows(lines: list[str], first: int) -> list[_Row]:
    """Split the lines into cells."""
    if literal := _BRACKETED.fullmatch(text := "\n".join(lines)):
        first += text.count("\n", 0, literal.start(1))
        body = re.sub(r"\.\.\..*\n", " ", literal[1])
        # In NumPy's and JSON's nested brackets a row may run over several lines.
        row = r"\[([^\[\]]*)\]" if "[" in body else r"([^;\n]+)"
        rows = [_Row(first + body.count("\n", 0, found.start()), [found[1]]) for found in re.finditer(row, body)]
        for each in rows:
            if "." not in body and (pair := _DECIMAL_COMMA.search(each.cells[0].strip())):
                raise each.error(f"holds {pair[0].strip()}, which could be one number or two: use decimal points")
        return [_Row(line, cells[0].replace(",", " ").split()) for line, cells in rows]
    numbered = [(n, line) for n, line in enumerate(lines, first) if line.strip() and not re.match(r'"?sep=', line)]
    if not numbered:
        return []
    delimiter = _delimiter([line for _, line in numbered])
    if delimiter == ";" and len(numbered) == 1 and re.search(r"\d[, ]+\d", numbered[0][1]):
        raise _Row(first, []).error("could be one row or several: put [ ] around a matrix in MATLAB's notation")
    if delimiter == " ":
        return [_Row(n, [cell.strip("\"';") for cell in line.split()]) for n, line in numbered]
    split = ((n, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))) for n, line in numbered)
    return [_Row(n, [cell.strip().strip("'\"=;") for cell in cells]) for n, cells in split]


def _delimiter(lines: list[str]) -> str:
    """What separates the numbers, judged outside quotes and without titles."""
    numeric = [line for line in lines if not re.search(r"[^\W\d_eEdD]{2}", line)] or lines[-1:]
    bare = [re.sub(r'"[^"]*"', "0", line).strip().rstrip("; ") for line in numeric]
    text = "\n".join(bare)
    for mark in ";|":
        if mark in text:
            return mark
    if all("\t" in line for line in bare) and not re.search(r",\s", text):
        return "\t"
    words = text.split()
    if len(words) > len(bare) and all(re.fullmatch(r"[^,]+(,[^,]+)?", word) for word in words):
        return " "  # any commas are decimal
    return "," if "," in text else " "


def _trimmed(rows: list[_Row]) -> list[_Row]:
    """Without the empty rows and columns that a spreadsheet leaves around a table."""
    rows = [row for row in rows if any(row.cells)]
    left = min((next(n for n, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    ends = (max(n for n, cell in enumerate(row.cells) if cell) + 1 for row in rows)
    return [_Row(row.line, row.cells[left:end]) for row, end in zip(rows, ends, strict=True)]


def _is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def _is_word(cell: str) -> bool:
    return not _is_number(cell) and re.match(r"[\d+\-.]", cell) is None


def _without_labels(rows: list[_Row], notes: list[str]) -> list[_Row]:
    """Without titles and a header above the numbers, or labels to their left."""
    labelled = len(rows) > 1 and all(row.cells[1:] and _is_word(row.cells[0]) for row in rows)
    while rows and _is_heading(rows):
        notes.append(f"line {rows[0].line} was taken as a heading")
        # pandas and R leave the corner above their row numbers empty.
        labelled |= not rows[0].cells[0] and all(row.cells[0] for row in rows[1:])
        rows = _trimmed(rows[1:])
    if labelled and rows:
        notes.append("the first column was taken as labels")
        return _trimmed([_Row(row.line, row.cells[1:]) for row in rows])
    return rows


def _is_heading(rows: list[_Row]) -> bool:
    """Whether the first row is a title or a header. A row of numbers with one slip in it is neither."""
    cells, last = rows[0].cells, rows[-1].cells
    if len(rows) > 1 and cells[1:] == [str(n) for n in range(len(cells) - 1)] and not cells[0] and last[0]:
        return True
    if len(cells) > 1 and cells == [str(n) for n in range(len(cells))]:  # pandas numbers its columns
        return len(rows) > 1 and all(re.search(r"[.,e]", cell) for row in rows[1:] for cell in row.cells)
    words = sum(_is_word(cell) for cell in cells if cell)
    return (
        not any(map(_is_number, cells)) or words > 1 or (words == 1 and _is_word(cells[0]) and len(cells) != len(last))
    )


def _numbers(rows: list[_Row]) -> Array:
    for row in rows:
        for cell in row.cells:
            if not cell:
                raise row.error("has an empty cell: fill it in, with 0 if it is background")
            if not _is_number(cell):
                raise row.error(f"holds {cell[:30]!r}, which is not a number: mend or remove it")
    _check_not_one_column(rows)
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise row.error(
                f"has {len(row.cells)} numbers, but line {rows[0].line} has {len(rows[0].cells)}: even them out"
            )
    decimal = _decimal_mark(rows)
    return np.array([[_value(cell, decimal, row) for cell in row.cells] for row in rows])


def _check_not_one_column(rows: list[_Row]) -> None:
    """0,25 above 0,5 is more likely a column with decimal commas than a matrix, and so is 1,05."""
    if all(len(row.cells) <= 2 and "".join(row.cells).isdigit() for row in rows):
        pairs = [row for row in rows if len(row.cells) == 2]
        if pairs and (
            all(row.cells[0] == "0" for row in pairs) or any(re.match(r"0\d", row.cells[1]) for row in pairs)
        ):
            raise pairs[0].error(
                f"holds {','.join(pairs[0].cells)}, which could be one number or two: use decimal points"
            )


def _decimal_mark(rows: list[_Row]) -> str:
    """The point or the comma, from the first number that can be read in only one way."""
    marked = [(row, cell, marks) for row in rows for cell in row.cells if (marks := re.findall(r"[.,]", cell))]
    for _, cell, marks in marked:
        if len(marks) > 1 and len(set(marks)) == 1:  # it groups thousands
            return "," if marks[0] == "." else "."
        if not re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", cell):
            return marks[-1]
    # Programs that write 1.234 as a decimal give every entry its decimals; thousands stand beside whole numbers.
    whole = any(cell.isdigit() and int(cell) > 99 for row in rows for cell in row.cells)
    for row, cell, marks in marked:
        if marks == [","] or whole:
            raise row.error(f"holds {cell}, a decimal or thousands: use decimal points, and do not group thousands")
    return "."


def _value(cell: str, decimal: str, row: _Row) -> float:
    group = "," if decimal == "." else "."
    digits = re.sub(rf"(?<=\d)[{group}' ](?=\d{{3}}(?!\d))", "", cell) if re.match(r"[+-]?[1-9]", cell) else cell
    try:
        if group in digits:
            raise ValueError
        value = float(digits.rstrip("%").replace(decimal, ".").lower().replace("d", "e"))
    except ValueError:
        raise row.error(
            f"holds {cell}, where other numbers have {decimal!r} as their decimal mark: use one mark"
        ) from None
    return value / 100 if cell.endswith("%") else value
