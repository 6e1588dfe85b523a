"""Keeping users' text as text in CSV, Markdown, LaTeX and Matplotlib. Jinja does the same for HTML."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache

from pylatexenc.latexencode import unicode_to_latex

_DIGITS = ".7g"  # of a number in a CSV file
# pdfLaTeX has these without any package. It would stop at half of the others that pylatexenc knows.
_PRINTABLE = re.compile(r"(?![«»ÐÞðþĄąĐđĘęĮįŉŊŋŲųΐ‑‚„∁∄∅])[ -~\xa0-ſΆ-ώϑϕϵ‐-‰⁰-₉ℓ←-↔∀-∉∑-∓∗-√∞≈≠≤≥]")
_SIGNS = {"[": "{[}", "]": "{]}", "*": "{*}", "-": "{-}", "`": r"\`{}", "|": r"\textbar{}", '"': r"\texttt{\char34}"}


@cache
def _latex_character(character: str) -> str:
    code = _SIGNS.get(character) or unicode_to_latex(
        character, replacement_latex_protection="braces-after-macro", unknown_char_warning=False
    )
    return code if _PRINTABLE.match(character) and code.isascii() else f"{{[}}U+{ord(character):04X}{{]}}"


def formulas_in(labels: Iterable[str]) -> list[str]:
    """The mathematics between dollar signs in some labels. What Matplotlib cannot read as such stays text."""
    found = []
    for formula in dict.fromkeys(
        formula for label in labels for formula in re.findall(r"\$(?! )[ -#%-~]+(?<! )\$(?!\d)", label)
    ):
        from matplotlib.mathtext import MathTextParser

        with suppress(ValueError):
            MathTextParser("path").parse(formula)
            found += [] if re.search(r"(?<!\\)[%#&]", formula) else [formula]
    return found


def _around(formulas: Sequence[str], text: str, escape: Callable[[str], str]) -> str:
    pieces = re.split(f"({'|'.join(map(re.escape, formulas))})", text) if formulas else [text]
    return "".join(piece if n % 2 else escape(piece) for n, piece in enumerate(pieces))


def latex(text: str, formulas: Sequence[str] = ()) -> str:
    """Plain ASCII LaTeX that prints the text, with any of these `formulas` in it as mathematics."""
    return _around(formulas, text, lambda piece: "".join(map(_latex_character, unicodedata.normalize("NFC", piece))))


def markdown(text: str) -> str:
    """Markdown that shows the text within one table cell."""
    return re.sub(r"([\\`*_\[\]<>|&~$#])", r"\\\1", " ".join(text.splitlines()))


def plotted(text: str, formulas: Sequence[str] = ()) -> str:
    """A label in which Matplotlib will read only these `formulas` as mathematics."""
    return _around(formulas, text, lambda piece: piece.replace("$", r"\$"))


def _inert(value: object) -> object:
    """Spreadsheets run text that begins like a formula; an apostrophe before it stops that."""
    if isinstance(value, str):  # some also start a cell after a semicolon, a tab or a carriage return
        return re.sub(r"(^|[;\t\r])(?=\s*[=+\-@])", r"\1'", value)
    if isinstance(value, bool):
        return "yes" if value else ""
    return ("" if math.isnan(value) else format(value, _DIGITS)) if isinstance(value, float) else value


def as_stored(value: float) -> float:
    """A number as it comes back from `as_csv`."""
    return float(format(value, _DIGITS))


def from_csv(text: str) -> str:
    """A field of `as_csv`, without the apostrophes that it added."""
    return re.sub(r"(^|[;\t\r])'(?=\s*[=+\-@])", r"\1", text)


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    """CSV in which no cell is a formula. Give numbers as numbers; None and NaN are empty cells."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([map(_inert, row) for row in rows])
    return text.getvalue()
