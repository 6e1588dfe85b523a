"""What a manuscript needs beside tables and figures: numbers.tex and references.bib."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import pandas as pd

from restore.catalogue import BUILT_IN, catalogue
from restore.files.atomic import write_text
from restore.locations import HOME
from restore.report.analysis import gains
from restore.report.analysis.cells import means
from restore.report.formats.escaping import latex
from restore.report.formats.grid import Number
from restore.report.given import Given
from restore.report.products.base import Product
from restore.report.products.tables import SpecTable
from restore.report.published import keys_of
from restore.sources import File
from restore.study.cases import CELL, digest
from restore.study.plan.studies import Study
from restore.study.spec.loading import shipped_specs
from restore.study.spec.model import Spec
from restore.study.spec.yaml_files import read_yaml

_MACROS = r"""% \result{KEY} prints a number. An unknown key is an error.
\providecommand{\result}[1]{\ifcsname result/\detokenize{#1}\endcsname\csname result/\detokenize{#1}\endcsname\else
  \PackageError{restore}{No result has the key \detokenize{#1}}{numbers.tex lists the keys.}\fi}
\providecommand{\setresult}[2]{\expandafter\gdef\csname result/\detokenize{#1}\endcsname{#2}}"""


@dataclass(frozen=True, eq=False)
class Manuscript(Product):
    """If the run has only a part of the `whole` study, the keys of the other cells print as ??.

    `cited` has the keywords of the wanted entries in the `library`, `credits` those of the images that it is tuned on,
    and `bibtex` the spec's own entries.
    """

    what = "manuscript"

    whole: Spec | None
    library: File
    cited: list[str]
    credits: list[str]
    bibtex: list[str]

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        if study.audit:
            return
        paper, spec = study.experiments[0], study.spec
        used = [spec.methods[method] for _, method in paper.runs if method in spec.methods]
        cited = {"software", *(f"study:{file.stem}" for file in paper.lineage)}
        cited |= {f"method:{entry.method}" for entry in used} | {"prefilter" for entry in used if entry.prefilter}
        cited |= {f"metric:{spec.metric(name).name}" for table in spec.tables.values() for name in table.metrics}
        trained_on = [spec.images[name].picture for name in spec.tuning.images if spec.images[name].picture]
        credits = {catalogue()[name].credit if name in catalogue() else BUILT_IN for name in trained_on}
        own = {file.stem: read_yaml(file) for file in paper.lineage if file not in shipped_specs().values()}
        bibtex = [data.get("bibtex") or _as_bibtex(name, data.get("citation")) for name, data in own.items()]
        whole, library = (
            study.in_full if any(map(spec.is_shrunk, spec.images)) else None,
            HOME / "data" / "references.bib",
        )
        tables = list(SpecTable.of(study))
        yield cls(study.name, "numbers", whole, File.of(library), sorted(cited), sorted(credits), bibtex, parts=tables)

    @property
    def outputs(self) -> tuple[Path, ...]:
        return tuple(Path("results/tables", self.study, name) for name in ("numbers.tex", "references.bib"))

    def write(self, given: Given) -> None:
        mark, dagger = ([f"% {given.mark}"], r"^\ddagger") if given.mark else ([], "")
        skipped = keys_of(self.whole) if self.whole else ()
        texts = {(*key, *end): r"\textbf{??}" for key in skipped for end in ((), ("published",))}
        for key, number in self._numbers(given.cells):
            if not pd.isna(number.value):
                digits = re.sub(r"e\+?(-?)0*(\d+)", r"\\times 10^{\1\2}{}", number.digits(number.value))
                texts[key] = r"\ensuremath{" + digits.replace("inf", r"\infty") + dagger + "}"
        lines = (rf"\setresult{{{'/'.join(map(_safe, (self.study, *key)))}}}{{{text}}}%" for key, text in texts.items())
        write_text(given.root / self.outputs[0], "\n".join([*mark, _MACROS, *lines, ""]))
        write_text(
            given.root / self.outputs[1],
            "\n\n".join([*mark, *dict.fromkeys(self._references({*self.credits, *given.rows.credit}))]) + "\n",
        )

    def _numbers(self, cells: pd.DataFrame) -> Iterator[tuple[tuple[str, ...], Number]]:
        """Each cell, each computed column's mean over a table, and each gain, with its key."""
        style = {table.name: table.style for table in self.parts if isinstance(table, SpecTable)}
        for cell in cells.itertuples():
            key = tuple(getattr(cell, name) for name in CELL[1:])
            for end, value in (((), cell.value), (("published",), cell.published)):
                yield (*key, *end), Number(value, cell.kind, style[cell.table](cell.metric))
        for column in means(cells[cells.role != "quoted"]).itertuples():
            number = Number(column.mean, column.kind, style[column.table](column.metric))
            yield (column.table, "mean", column.method, column.metric), number
        pairs, pair = gains.pairs(cells), ["method", "method_rival", "metric"]
        for by in (pair, [*pair, "source"]):
            for gain in gains.gains(pairs, by).itertuples():
                yield (key := ("gain", *(getattr(gain, name) for name in by))), Number(gain.ours, gain.kind)
                yield from (((*key, name), Number(getattr(gain, name), style="d")) for name in ("cases", "ahead"))
            for names, its in pairs.groupby(by, sort=False):
                key, test = ("gain", *names), gains.tested(its)
                yield from (
                    ((*key, end), Number(getattr(test.difference, end), its.kind.iloc[0])) for end in ("low", "high")
                )
                yield from (((*key, name), Number(getattr(test, name), style="d")) for name in ("wins", "images"))
                yield (*key, "p"), Number(test.p, style=".2g")

    def _references(self, credits: set[str]) -> Iterator[str]:
        for entry in re.findall(r"(?ms)^@.*?^\}", self.library.path.read_text(encoding="utf-8")):
            keywords = re.findall(r"keywords = \{(.*)\}", entry)[0].split(", ")
            sets = [word.removeprefix("images:") for word in keywords if word.startswith("images:")]
            if set(keywords) & set(self.cited) or any(name in credit for name in sets for credit in credits):
                yield entry
        yield from filter(None, map(str.strip, self.bibtex))


def _as_bibtex(key: str, citation: object) -> str:
    """An entry for a paper that a spec cites only in words, if it does."""
    return f"@misc{{{key},\n  key = {{{key}}},\n  note = {{{latex(str(citation))}}},\n}}" if citation else ""


def _safe(part: str) -> str:
    """A part of a key. One that holds characters with a meaning to TeX loses them, and gets a digest."""
    plain = re.sub(r"[^A-Za-z0-9.,:=+_() -]| {2,}", "-", part)
    return part if plain == part else f"{plain}-{digest(part)[:4]}"
