"""A table with named columns from a CSV file, as people type one and spreadsheets save it."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path

from restore.errors import RestoreError
from restore.files.formats.known import first_bytes
from restore.files.text import read_text

_NOTHING = re.compile(r"|[-–—−?/.×x]+|#?n\.?[/.]?\s?[ad]\.?|nan|null|none|missing", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?")


def _clean(cell: str) -> str:
    """Without the spaces, quotes and formula guards that end up around a value."""
    cell = "".join(c for c in unicodedata.normalize("NFC", cell) if unicodedata.category(c) != "Cf").strip()
    return re.sub(r'^="(.*)"$|^"(.*)"$|^\'(.*?)\'?$', lambda found: found[found.lastindex or 0], cell).strip()


def read_sheet(path: Path, required: Collection[str]) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header in small letters, and each row below it with its line. Titles, comments and blanks are passed over."""
    if first_bytes(path).startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise RestoreError(f"{path} is a workbook: save it as CSV")
    text = read_text(path)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, list(map(_clean, row))) for row in reader]
        except csv.Error as error:
            raise RestoreError(
                f"{path}, line {reader.line_num}: {error}: look for a quote that is not closed"
            ) from None
        for n, (_, cells) in enumerate(rows):
            if set(required) <= set(header := [cell.casefold() for cell in cells]):
                below = [(line, row) for line, row in rows[n + 1 :] if any(row) and not row[0].startswith("#")]
                return header, [(line, row) for line, row in below if [cell.casefold() for cell in row] != header]
    raise RestoreError(f"{path} has no header: one line must name the columns, at least {' and '.join(required)}")


def parse_number(cell: str) -> float | None:
    """A number with a decimal point or comma, and perhaps a ± spread, a unit or emphasis. None if there is none."""
    text = unicodedata.normalize("NFKC", cell).casefold().replace("−", "-")
    if _NOTHING.fullmatch(text):
        return None
    text = re.sub(r"^[*_\s]+|\s*((±|\+/?-)\s*[\d.,]+)?\s*(db)?[*_†‡\s]*$", "", text)
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
        raise RestoreError(f"{cell!r} is not a number: write one plain number, or leave the cell empty")
    return value
