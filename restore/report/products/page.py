"""One study's page of the report. Its folder holds all that it shows."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from restore.files.atomic import write_text
from restore.report.formats import html, verdict
from restore.report.formats.dialog import Dialogs
from restore.report.formats.verdict import Verdict
from restore.report.formats.wording import whence
from restore.report.given import Given
from restore.report.products import judging
from restore.report.products.agreement import tolerances
from restore.report.products.base import FigureProduct, Product, TableProduct, Written
from restore.report.products.gains import finding
from restore.report.products.verdicts import Verdicts
from restore.sources import File
from restore.study.cases import CASE, FAILED
from restore.study.config import Config
from restore.study.plan.studies import Study
from restore.study.spec.model import Spec


@dataclass(frozen=True, eq=False)
class Page(Product):
    """`specs` has each experiment's, and `own` the study's unless it is an audit.

    `options` are those that the command for one case needs. `lacks_evidence` says that --evidence would add to it.
    `fair_test` is the table that tests its claims, and `stored` has the reference run's verdicts.
    """

    explains = True

    title: str
    specs: dict[str, Spec]
    own: Spec | None
    options: list[str]
    lacks_evidence: bool
    outdated: list[str]
    templates: list[File]
    fair_test: Verdicts | None = None
    stored: File | None = None

    @classmethod
    def showing(cls, parts: list[Product], study: Study, config: Config, evidence: bool, outdated: list[str]) -> Self:
        options = ["--smoke", *(["--images", config.images] if config.images else [])] if config.smoke else []
        options += ["--draws", str(config.draws)] if config.draws else []
        specs, own = {each.path: each.spec for each in study.experiments}, None if study.audit else study.spec
        lacks = bool(study.evidence) and not evidence
        return cls(
            study.name, "index", study.title, specs, own, options, lacks, outdated, html.templates(), parts=parts
        )

    @property
    def outputs(self) -> tuple[Path, ...]:
        return html.FOLDER / self.study / "index.html", html.FOLDER / self.study / "cases.js"

    @property
    def _shown(self) -> list[Path]:
        return [path for part in self.parts for path in (*part.outputs, *part.extras)]

    @property
    def extras(self) -> list[Path]:
        return [html.FOLDER / self.study / _copied(path) for path in self._shown]

    @property
    def claimed(self) -> str:
        """The metric of its first claim, if it has one."""
        return self.own.claims[0].metric if self.own and self.own.claims else ""

    def verdict(self, given: Given) -> Verdict:
        """Empty unless its spec names a headline."""
        if not (self.own and self.own.headline):
            return {}
        findings = self.fair_test.about(self.study, given.audit or given) if self.fair_test else None
        stored = verdict.stored(self.stored.path, self.study) if self.stored else {}
        return judging.verdict(given, self.own, findings, stored)

    def headline(self, given: Given) -> str:
        return ". ".join(filter(None, (part.headline(given) for part in reversed(self.parts))))

    def write(self, given: Given) -> Written:
        folder, cells = given.root / self.outputs[0].parent, given.cells
        (folder / "views").mkdir(parents=True, exist_ok=True)
        dialogs = Dialogs(folder, self.options, dict(self.specs))
        dialogs.add(given.rows, cells[~cells.hidden])
        data = json.dumps([dialogs.runs, dialogs.scenes], separators=(",", ":"))
        write_text(given.root / self.outputs[1], f"const [CASES, SCENES] = {data};\n")
        copies = [shutil.copyfile(given.root / path, folder / _copied(path)) for path in self._shown]
        html.render(
            "page.html",
            given.root / self.outputs[0],
            page=self,
            spec=self.own,
            mark=given.mark,
            proposed=list(cells.label[cells.role == "proposed"].unique()),
            whence=whence(cells),
            verdict=(judged := self.verdict(given)),
            footnote=verdict.footnote({self.study: judged}),
            finding="" if given.mark or judged else finding(cells, self.claimed),
            figures={part.stem: part for part in self.parts if isinstance(part, FigureProduct)},
            grids={part.stem: part.grid(given) for part in self.parts if isinstance(part, TableProduct)},
            compared=cells.difference.notna().any(),
            failures=failures(given),
            tolerances=tolerances(),
        )
        return Written([*sorted(dialogs.views), *copies])


def _copied(path: Path) -> str:
    """A plot's data must not take the name of the table that it shows."""
    return f"{path.stem}-plot.csv" if path.parts[0] == "figures" and path.suffix == ".csv" else path.name


def failures(given: Given) -> list[object]:
    """A row of each case and method that failed in a table."""
    failed = given.rows[(given.rows.status == FAILED) & (given.rows.table != "")]
    return list(failed.drop_duplicates(["paper", *CASE, "method"]).itertuples())
