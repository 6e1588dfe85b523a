"""Every task of the workflow: those that compute, and one for each product that a study has."""

import itertools
import pkgutil
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path

from restore.errors import RestoreError, unknown
from restore.locations import HOME
from restore.report import products
from restore.report.formats.cells_file import reference_file
from restore.report.formats.verdict import STORED
from restore.report.products import diagnoses, front
from restore.report.products.base import Product
from restore.report.products.page import Page
from restore.report.products.verdicts import Verdicts
from restore.report.published import PublishedFile, published_file, read_published
from restore.report.render import Render
from restore.sources import File
from restore.study.plan.computing import ComputingPlan
from restore.study.plan.experiments import Experiment
from restore.study.plan.studies import Studies, Study
from restore.study.spec.loading import load, shipped_specs
from restore.study.spec.model import Spec

SMOKE = "SMOKE RUN on small stand-in images"
_AUDIT = "audit"


@cache
def kinds() -> list[type[Product]]:
    """Each product that a file in products/ defines."""
    names = (f"{products.__name__}.{found.name}" for found in pkgutil.iter_modules(products.__path__))
    defined = ((name, value) for name in names for value in vars(import_module(name)).values())
    return [
        kind
        for name, kind in defined
        if isinstance(kind, type) and issubclass(kind, Product) and kind.__module__ == name
    ]


class Plan:
    """Makes each task once, when it is first asked for. Making one changes nothing on disk."""

    def __init__(self, studies: Studies) -> None:
        self.studies, self.config, self.computing = studies, studies.config, ComputingPlan(studies, self.fit)
        self.root = self.config.root
        self._mark = SMOKE if self.config.smoke else ""
        self._renders: dict[tuple[Path, bool], Render] = {}

    @cache
    def published(self, study: Study) -> PublishedFile:
        """A study's published values, and its parents'. A mistake in them stops the run before any job."""
        found = PublishedFile()
        for spec_file in reversed(study.experiments[0].lineage) if study.in_full else ():
            path, is_own = published_file(spec_file), spec_file == study.experiments[0].lineage[0]
            files = filter(Path.is_file, (path, spec_file.parent.parent / path, HOME / path))
            if (file := next(files, None)) and isinstance(spec := study.in_full if is_own else load(spec_file), Spec):
                its = read_published(file, spec)
                found = PublishedFile(found.values | its.values, its.unmatched if is_own else [])
        return found

    @cache
    def products(self, study: Study) -> list[Product]:
        """Its tables, its figures and the files for a manuscript, in the order of its page."""
        return sorted((product for kind in kinds() for product in kind.of(study)), key=lambda product: product.place)

    def product(self, study: str, what: str, stem: str) -> Render:
        """The task for one "table", "figure" or "manuscript" of a study, by the stem of its file."""
        found = {product.stem: product for product in self.products(self.studies[study]) if product.what == what}
        if stem not in found:
            raise unknown(f"{what} of {study}", stem, found)
        return self._render(found[stem], self.config.evidence)

    def fit(self, experiment: Experiment, column: str) -> Render:
        output = self.computing.work(experiment, None, column) / "fitted.json"
        return self._render(diagnoses.Fit.writing(output, self.studies[experiment.study], column), False)

    def page(self, name: str, evidence: bool) -> Render:
        return self._page(name, evidence, _AUDIT in self.studies.wanted and name in self.studies.wanted)

    @cache
    def _page(self, name: str, evidence: bool, is_audited: bool) -> Render:
        """If the run makes the audit too, a paper's verdict rests on that and not on the reference run's."""
        study, is_shipped = self.studies[name], name in shipped_specs()
        parts = [each for each in self.products(study) if each.is_wanted(self.published(study).values, evidence)]
        page = Page.showing(parts, study, self.config, evidence, self.computing.outdated(study))
        is_audited &= is_shipped and bool(page.own and page.own.headline) and not self.config.smoke
        audit = self.product(_AUDIT, "table", "summary") if is_audited else None
        tests = (part for part in (audit.products if audit else parts) if isinstance(part, Verdicts))
        stored = File.of(STORED) if is_shipped and STORED.exists() else None
        page = replace(page, place=list(self.studies.files).index(name), fair_test=next(tests, None), stored=stored)
        return replace(self._made(page, evidence), audit=audit)

    @cache
    def report(self) -> Render:
        """Besides the studies that were asked for, the report keeps those whose pages are here and up to date."""
        wanted = [self.page(name, self.config.evidence) for name in self.studies.wanted]
        others = (name for name in self.studies.files if name not in self.studies.wanted)
        earlier = {name: self._current_page(name) for name in others if (self.root / "results/tables" / name).exists()}
        kept = list(filter(None, earlier.values()))
        pages = sorted((task.products[0] for task in (*wanted, *kept)), key=lambda page: page.place)
        made = front.of_the_run(self.computing, pages, [name for name, page in earlier.items() if not page])
        keys = [page.key for page in kept]
        return Render(
            self.root / front.INDEX, made, self._mark, self.root, parts=wanted, finished=kept, finished_keys=keys
        )

    def possible(self, name: str) -> list[Render]:
        """The tasks for all of a study's products, even those that a run makes only on request."""
        return [self._render(product, True) for product in self.products(self.studies[name])]

    def _current_page(self, name: str) -> Render | None:
        with suppress(RestoreError):
            was_audited = (self.root / "results/tables" / _AUDIT).exists()
            ways = itertools.product((False, True)[: 1 + was_audited], (False, True))
            pages = (self._page(name, evidence, is_audited) for is_audited, evidence in ways)
            return next((page for page in pages if page.is_current), None)
        return None

    def _render(self, product: Product, evidence: bool) -> Render:
        if (key := (product.outputs[0], evidence)) not in self._renders:
            self._renders[key] = self._made(product, evidence)
        return self._renders[key]

    def _made(self, product: Product, evidence: bool) -> Render:
        """With `evidence`, a product that shows why cells miss is given the rows of the diagnoses."""
        study, root = self.studies[product.study], Path() if isinstance(product, diagnoses.Fit) else self.root
        trials = diagnoses.trials(study) if product.explains else None
        needs = [*product.needs, *(diagnoses.needs(study) if trials and evidence else ())]
        is_stored = trials and not evidence and study.name in shipped_specs() and reference_file(False).exists()
        return Render(
            root / product.outputs[0],
            [product],
            self._mark,
            root,
            list(map(self.computing.selection, needs)),
            [self._render(part, evidence) for part in product.parts],
            self.published(study).values if product.parts or any(need.table for need in product.needs) else {},
            [text for each in study.experiments for text in each.spec.formula_words()],
            trials,
            File.of(reference_file(smoke=False)) if is_stored else None,
        )
