"""`python -m restore.execution.reference [DIRECTORY]`: make the run in a directory the checkout's reference run.

A full run renews the cells, tables, photograph-free plots and speeds of its studies, and the tables that the manual
quotes. A smoke run gives its cells, as smoke.csv.
"""

import re
import shutil
import sys
from collections.abc import Sequence
from contextlib import chdir
from itertools import compress
from pathlib import Path

import pandas as pd

from restore.errors import RestoreError
from restore.execution import effort
from restore.files.atomic import write_text
from restore.locations import HOME
from restore.report.formats import cells_file, verdict
from restore.report.formats.escaping import markdown
from restore.report.formats.plain import markdown_table, to_markdown
from restore.report.plan import Plan
from restore.report.products import agreement, gains
from restore.report.products.base import FigureProduct, Product, TableProduct
from restore.report.products.benchmarks import Benchmarks
from restore.report.products.page import Page
from restore.report.products.record import CELLS
from restore.study.cases import FAILED
from restore.study.config import Config
from restore.study.plan.studies import Studies
from restore.study.spec.loading import shipped_papers
from restore.study.tasks.stamps import Stamp

RESULTS, FIGURES = HOME / "results" / "reference", HOME / "figures" / "reference"
PAGES = [HOME / "README.md", *sorted((HOME / "docs").rglob("*.md"))]


def _replace(folder: Path, products: Sequence[Product]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    for file in (file for product in products for file in product.outputs):
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, folder / file.name)


def quoted(page: Path) -> str:
    """A page of the manual, with the reference run's table after each `<!-- table: STUDY/NAME -->`.

    After `<!-- table: NAME: COLUMN; COLUMN -->` it has only its headings and those columns. The lines after
    `<!-- verdicts -->` are those of all papers, and after `<!-- verdicts: STUDY -->` those of one.
    """

    def table(mark: re.Match[str]) -> str:
        name, _, wanted = mark[1].partition(": ")
        lines = (RESULTS / f"{name}.md").read_text(encoding="utf-8").splitlines()
        rows = [re.split(r"(?<!\\)\|", line) for line in lines if line.startswith("|")]
        kept = [
            not wanted or rule != "--:" or head.strip() in wanted.split("; ")
            for head, rule in zip(*rows[:2], strict=True)
        ]
        return f"<!-- table: {mark[1]} -->\n" + "".join("|".join(compress(row, kept)) + "\n" for row in rows)

    def verdicts(mark: re.Match[str]) -> str:
        papers = [mark[2]] if mark[2] else shipped_papers()
        found = {
            name: {k: a._replace(is_stored=False) for k, a in verdict.stored(verdict.STORED, name).items()}
            for name in papers
        }
        table = markdown_table(verdict.as_grid(found)).replace("--:", "---")
        reasons = [f"{f'- **{name}**: ' * (not mark[2])}{markdown(its['why'].text)}" for name, its in found.items()]
        if not mark[2]:
            table = re.sub(rf"(?m)^\| ({'|'.join(papers)}) ", r"| [\1](docs/papers/\1.md) ", table)
        return "\n\n".join(filter(None, [mark[1], verdict.overall(found), table, "\n".join(reasons), "<!-- end -->"]))

    text = re.sub(r"<!-- table: (.+) -->\n(?:\|.*\n)*", table, page.read_text(encoding="utf-8"))
    return re.sub(r"(?s)(<!-- verdicts(?:: (\S+))? -->).*?<!-- end -->", verdicts, text)


def _sum_up(cells: pd.DataFrame, studies: Studies) -> None:
    """Write the tables that cover all the papers."""
    first = {
        name: next(c for c in studies[name].spec.claims if c.text in studies[name].spec.headline)
        for name in shipped_papers()
    }
    papers = [(cells[cells.paper == name], claim.metric) for name, claim in first.items()]
    write_text(RESULTS / "gains.md", to_markdown(gains.by_paper(papers)))
    write_text(RESULTS / "scorecard.md", to_markdown(agreement.by_paper(cells[cells.paper.isin(list(first))])))


def keep() -> None:
    """Store the run in the working folder."""
    cells = cells_file.read(CELLS) if CELLS.is_file() else cells_file.parsed()
    if cells.empty or (cells.status == FAILED).any() or (cells.source == "user").any():
        raise RestoreError("this folder holds no finished run without failures or your own images: make one first")
    names = tuple(cells.paper.unique())
    smoke, full = (Plan(Studies(Config(studies=names, smoke=mode, evidence=not mode))) for mode in (True, False))
    if all(page.is_current for page in smoke.report().parts):
        shutil.copyfile(CELLS, RESULTS / "smoke.csv")
        return
    report = full.report()
    if not all(page.is_current for page in report.parts):
        raise RestoreError("the run is out of date, or lacks the departures and diagnoses: repeat it with --evidence")
    others = (stored := cells_file.read(RESULTS / "cells.csv"))[~stored.paper.isin(names)]
    cells_file.write(
        RESULTS / "cells.csv",
        cells := pd.concat([cells, others]).sort_values("paper", kind="stable", ignore_index=True),
    )
    _sum_up(cells, full.studies)
    for grid in (product.grid(report.given) for product in report.products if isinstance(product, Benchmarks)):
        if grid.places:
            write_text(RESULTS / "benchmarks.md", to_markdown(grid))
    for page in (task.products[0] for task in report.parts):
        plots = [part for part in page.parts if isinstance(part, FigureProduct) and not part.shows_images]
        _replace(RESULTS / page.study, [part for part in page.parts if isinstance(part, TableProduct)])
        _replace(FIGURES / page.study, plots)
    pages = {page.study: page for task in report.parts if isinstance(page := task.products[0], Page)}
    judged = {name: pages[name].verdict(report.given.studies[name]) for name in shipped_papers() if name in pages}
    verdict.store({name: judged.get(name) or verdict.stored(verdict.STORED, name) for name in shipped_papers()})
    effort.renew(stamp for stamp in Stamp.all_in(Path()) if stamp.log.startswith(Config().work))
    for path in PAGES:
        write_text(path, quoted(path))


if __name__ == "__main__":
    with chdir(Path(*sys.argv[1:2])):
        keep()
