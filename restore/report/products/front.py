"""The report's first page, and the lines that end a run in the terminal."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from textwrap import fill
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from restore.files.atomic import write_text
from restore.metrics.psnr import Psnr
from restore.report.analysis import agreement
from restore.report.analysis.kinds import in_decibels
from restore.report.formats import cells_file, html, verdict
from restore.report.formats.comparison import WIDTH
from restore.report.formats.grid import Grid
from restore.report.formats.plain import to_lines
from restore.report.formats.wording import whence
from restore.report.given import Given
from restore.report.products import agreement as scorecard
from restore.report.products.base import Product
from restore.report.products.benchmarks import Benchmarks
from restore.report.products.check import Check
from restore.report.products.gains import finding
from restore.report.products.page import Page, failures
from restore.report.products.record import Record
from restore.report.products.yours import YourImages
from restore.report.provenance import provenance, repository
from restore.report.published import published_file
from restore.sources import File
from restore.study.cases import digest
from restore.study.plan.computing import ComputingPlan
from restore.study.spec.loading import shipped_papers

INDEX, SCORECARD = html.FOLDER / "index.html", html.FOLDER / "scorecard.txt"
_SHORT = {  # the scorecard's columns in the terminal
    "Agree on originals": scorecard.WITHIN,
    **{f"Within {size} dB": f"{size} dB" for size in reversed(agreement.CLOSER)},
    **{"Agree in SSIM": "SSIM", "Unexplained": "unexplained", "Not tested": "untested", "Calibrated": "calibrated"},
    "Agree on substitutes": "substitutes",
}


def of_the_run(plan: ComputingPlan, pages: list[Any], left_out: list[str]) -> list[Product]:
    """The products that cover all these pages. `left_out` names the studies whose earlier pages are out of date."""
    specs = {(page.study, path): spec for page in pages for path, spec in page.specs.items()}
    tolerances: dict[str, dict[str, float]] = {page.study: {} for page in pages}
    for (study, _), spec in specs.items():
        tolerances[study] |= {name: each.tolerance for name, each in spec.metrics.items() if each.tolerance is not None}
    dumped = {path: spec.model_dump(include={"conventions", "scoring", "kernels"}) for (_, path), spec in specs.items()}
    rules = {path: {name: digest(part) for name, part in parts.items()} for path, parts in dumped.items()}
    wanted = (study for study in map(plan.studies.__getitem__, plan.studies.wanted) if not study.audit)
    typed = [path for study in wanted for file in study.experiments[0].lineage for path in (file, published_file(file))]
    check, reference = Check.planned(plan, tolerances), cells_file.reference_file(smoke=False)
    absent = [name for name in shipped_papers() if name not in (*tolerances, *left_out)]
    stored = File.of(reference) if plan.config.smoke and reference.exists() else None
    images = (image for page in pages for each in plan.studies[page.study].experiments for image in each.yours)
    yours = YourImages("", "yours", pages, list(dict.fromkeys(images)))
    front = Front("", "index", pages, check, yours, left_out, absent, repository(), stored)
    return [
        front,
        yours,
        check,
        Record("", "run", rules, tolerances, list(map(File.of, typed))),
        Benchmarks("", "benchmarks", pages),
    ]


class Card(NamedTuple):
    """What the first page shows of one study."""

    page: Page
    cells: pd.DataFrame
    finding: str


@dataclass(frozen=True, eq=False)
class Front(Product):
    """`absent` names the papers that were not run. A smoke run shows the `reference` run's cards of the papers."""

    pages: list[Page] = field(compare=False)
    check: Check
    yours: YourImages
    left_out: list[str]
    absent: list[str]
    repository: str
    reference: File | None

    @property
    def outputs(self) -> tuple[Path, ...]:
        return INDEX, SCORECARD

    def write(self, given: Given) -> None:
        shown, carded = self._shown(given), [page for page in self.pages if _has_card(page)]
        cards = [
            Card(p, shown[shown.paper == p.study], "") for p in carded if not given.mark or p.study in set(shown.paper)
        ]
        verdicts = {page.study: its for page in self.pages if (its := page.verdict(given.studies[page.study]))}
        cards = [c if c.page.study in verdicts else c._replace(finding=finding(c.cells, c.page.claimed)) for c in cards]
        headlines = {page.study: "" if given.mark else page.headline(given.studies[page.study]) for page in self.pages}
        notices = [*filter(None, [self._left_out()]), *(sentence for page in self.pages for sentence in page.outdated)]
        compared = given.cells[given.cells.difference.notna()].assign(variant_of="")
        credits = given.rows[["origin", "credit", "sha256"]][given.rows.origin != ""]
        html.render(
            "front.html",
            given.root / INDEX,
            front=self,
            mark=given.mark,
            cards=cards,
            verdicts=verdicts,
            overall=verdict.overall(verdicts),
            footnote=verdict.footnote(verdicts),
            headlines=headlines,
            whence=whence(given.cells),
            exact=[
                (name, its.table.iloc[0], agreement.total(its)) for name, its in compared.groupby("paper") if given.mark
            ],
            failures=failures(given),
            check=self.check.verdict(given.cells),
            left_out=self._left_out(),
            provenance={"Your repository": self.repository} | provenance(),
            credits=sorted(set(credits.itertuples(index=False))),
            agreement=agreement,
            tolerances=scorecard.tolerances(),
            widths=[*agreement.CLOSER, Psnr.tolerance],
            scatter=_scatter,
        )
        found = [f"{card.page.study}: {card.finding}" for card in cards if card.finding]
        summary = [*found, *([] if given.mark else _scorecard(shown)), *_verdicts(verdicts)]
        summary = summary[summary[:1] == [""] :]
        lines = _of_smoke_run(compared, summary) if given.mark else [*summary, *_remarks(given.cells, headlines)]
        for image, link in self.yours.links.items() if not given.mark else ():
            if sentences := self.yours.sentences(image, given):
                lines += [
                    "",
                    f"Your image {image} ({(given.root / html.FOLDER / link).as_posix()}):",
                    *(f"  {s}." for s in sentences),
                ]
        text = "\n".join(line if line.startswith(" ") else fill(line, WIDTH) for line in ["", *lines])
        write_text(given.root / SCORECARD, text + "\n" + "".join(f"\n{sentence}\n" for sentence in notices))

    def _shown(self, given: Given) -> pd.DataFrame:
        """The cells that the cards count: this run's, or in a smoke run the reference run's of its papers."""
        if not given.mark:
            return given.cells
        stored = cells_file.read(self.reference.path) if self.reference else cells_file.parsed()
        papers = stored.paper[stored.difference.notna() & (stored.role == "proposed")]
        return stored[stored.paper.isin(set(papers) & set(given.studies))]

    def _left_out(self) -> str:
        command = shlex.join(
            ["restore", "reproduce", *self.left_out, *(["--smoke"] if self.check.config.smoke else [])]
        )
        return (
            f"The report leaves out the earlier results of {', '.join(self.left_out)}, which are out of date or "
            f"incomplete. To bring them back, run: {command}"
        ) * bool(self.left_out)


def _has_card(page: Page) -> bool:
    """An audit and a ranking get a line instead, unless they have gains too."""
    stems = {part.stem for part in page.parts}
    return "gains" in stems or "summary" not in stems


def _scatter(cells: pd.DataFrame) -> tuple[int, int, list[Any]] | None:
    """The ends in dB of a plot of ours against published, and its cells with their x and y in hundredths."""
    points = cells[in_decibels(cells) & np.isfinite(cells.difference) & (cells.variant_of == "")]
    if points.empty:
        return None
    low, high = (
        int(points[["value", "published"]].min(axis=None)) - 1,
        int(points[["value", "published"]].max(axis=None)) + 2,
    )
    points = points.assign(
        x=(points.published - low) * 100 / (high - low), y=(high - points.value) * 100 / (high - low)
    )
    return low, high, sorted(points.round({"x": 1, "y": 1}).itertuples(), key=lambda cell: cell.role == "proposed")


def _scorecard(cells: pd.DataFrame) -> list[str]:
    """After an empty line, how many cells agree."""
    whole, short = scorecard.by_paper(cells), Grid("", "", ["", ""])
    for row, places in whole.places.items():
        short.put_row(row, {word: places[name,] for name, word in _SHORT.items() if (name,) in places})
    heading = "Published PSNR and SNR values that ours come near, on the papers' own images, without variants:"
    return ["", heading, *to_lines(short), *filter(None, [scorecard.others_unexplained(cells)])] if short.places else []


def _verdicts(verdicts: dict[str, verdict.Verdict]) -> Iterator[str]:
    for paper, its in verdicts.items():
        yield from ("", f"{paper}: {its['why'].text if 'why' in its else ''}")
        for part, question in verdict.QUESTIONS.items():
            answer = its.get(part, verdict.UNANSWERED)
            yield f"  {question:35}{answer.marked:18}{answer.text}".rstrip()
    yield from ("", *filter(None, [verdict.overall(verdicts), verdict.footnote(verdicts)])) if verdicts else ()


def _remarks(cells: pd.DataFrame, headlines: dict[str, str]) -> list[str]:
    count = agreement.total(cells)["stand_ins"]
    stand_ins = f"{count} PSNR or SNR cells are on stand-ins for missing images, and were not compared." * bool(count)
    return [
        *filter(None, [whence(cells), stand_ins]),
        *(f"{name}: {line}." for name, line in headlines.items() if line),
    ]


def _of_smoke_run(compared: pd.DataFrame, summary: list[str]) -> list[str]:
    lines = ["The smoke run is done. It tried each study on small images, whose numbers say nothing about the methods."]
    if (counts := agreement.total(compared))["compared"]:
        papers, images = (", ".join(compared[name].unique()) for name in ("paper", "image"))
        lines.append(
            f"It also recomputed {counts['compared']} PSNR values that the paper {papers} prints, on the image "
            f"{images} at full size, variants included: {counts['agree']} of ours are {scorecard.WITHIN} of the "
            "printed value."
        )
    last = "To compute those yourself, run `make reproduce`, or `restore reproduce`."
    return (
        [*lines, "", "For comparison, the stored full run found the following.", *summary, last] if summary else lines
    )
