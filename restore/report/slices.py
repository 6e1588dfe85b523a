"""Each reporting job's slice of its spec. A slice's `parts` list the images and scores that the job takes as input."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from restore.errors import RestoreError, unknown
from restore.locations import HOME, PACKAGE
from restore.sources import sha256
from restore.study import slices
from restore.study.cases import DEGRADED, TRUE, digest
from restore.study.code import code, code_of
from restore.study.experiments import Experiment, Run, cases_of, figure_runs, table_runs
from restore.study.spec import Gallery, OfCases, Panels
from restore.study.store import Record
from restore.study.studies import SUMMARY, Studies, Study

_STEPS = [f"restore.study.steps.{name}" for name in ("image", "user_image", "degrade", "detect", "prefilter", "score")]
_STEPS += [f"restore.report.{name}" for name in ("tables", "figures", "page")]


def _first_file(*paths: Path) -> dict[str, str]:
    """The first that exists, with its digest. A path within the working folder stays relative, as that may move."""
    for path in filter(Path.is_file, paths):
        near = Path(os.path.relpath(path)) if Path.cwd() in path.parents else path
        return {near.as_posix(): sha256(path)}
    return {}


def published(study: str) -> dict[str, str]:
    """A study's file of published values, if it has one."""
    path = Path("data", "published", f"{study}.csv")
    return _first_file(path, HOME / path)


def reference(smoke: bool) -> dict[str, str]:
    """The cells of the reference run."""
    return _first_file(HOME / "results" / "reference" / ("smoke.csv" if smoke else "cells.csv"))


def _templates() -> str:
    return digest([sha256(path) for path in sorted((PACKAGE / "report" / "templates").glob("[!.]*"))])


def _part(experiment: Experiment, runs: Iterable[Run], images: Iterable[str] = (), **sections: object) -> Record:
    """An experiment with only the images and methods of these runs, and with some sections of its spec replaced."""
    scores = sorted({(run.case.image, run.method) for run in runs})
    images = list(dict.fromkeys([*images, *(image for image, _ in scores)]))
    methods = {name: entry for name, entry in experiment.spec.methods.items() if any(name == m for _, m in scores)}
    spec = experiment.spec.model_copy(update={"images": {}, "methods": methods} | sections)
    about = {"path": experiment.path, "name": experiment.name, "draws": experiment.draws}
    return about | {"spec": spec.model_dump(mode="json"), "images": images, "scores": scores}


def _find(what: str, stem: str, study: Study, owners: dict[str, Experiment]) -> tuple[str, Experiment]:
    stems = {f"{what}-{name}": name for name in owners}
    if stem not in stems:
        raise unknown(f"{what} of {study.name}", stem, [*stems, *[SUMMARY] * study.summed_up])
    return stems[stem], owners[stems[stem]]


def table(study: Study, stem: str) -> Record:
    if stem == SUMMARY and study.summed_up:
        parts = [_part(each, each.table_runs(), figures={}, departures=[]) for each in study.experiments]
        return {"study": study.name, "parts": parts, "summary": True, "audit": study.audit and study.audit.model_dump()}
    name, experiment = _find("table", stem, study, study.tables)
    shown = experiment.spec.tables[name]
    sections = {"tables": {name: shown}, "figures": {}, "claims": [], "departures": []}
    part = _part(experiment, table_runs(shown, experiment.draws), (), **sections)
    return {"study": study.name, "parts": [part], "summary": False, "published": list(published(study.name).values())}


def figure(study: Study, stem: str) -> Record:
    if stem == SUMMARY and study.summed_up:
        caption = "Paired differences with 95% intervals." if study.audit else "Quality against time."
        return {"study": study.name, "parts": [], "pictures": [], "caption": caption}
    name, experiment = _find("figure", stem, study, study.figures)
    spec, runs, images, pictures = experiment.spec, [], [], []
    shown = spec.figures[name]
    if isinstance(shown, Gallery):
        used = {case.image for table in spec.tables.values() for case in cases_of(table.cases)}
        images = [image for image in spec.images if image in used and image not in experiment.yours]
    if isinstance(shown, OfCases):
        runs = list(figure_runs(spec, shown))
    if isinstance(shown, Panels):
        pictures = sorted({(run.case.image, method) for run in runs for method in shown.methods if method != TRUE})
    part = _part(experiment, runs, images, tables={}, figures={name: shown}, claims=[], departures=[])
    return {"study": study.name, "parts": [part], "pictures": pictures, "caption": shown.caption}


def state(study: Study) -> str:
    """A digest of all that a study's page depends on."""
    found: list[object] = [code(*_STEPS), _templates(), list(published(study.name).values()), study.title]
    found.append(study.audit and study.audit.model_dump())
    for experiment in study.experiments:
        found += [experiment.smoke, experiment.draws, experiment.spec.model_dump(mode="json")]
        found += [slices.image(experiment, image) for image in sorted(experiment.cases)]
        for method in sorted({method for _, method in experiment.runs} - {DEGRADED}):
            found += [code_of(step, experiment.spec.methods[method]) for step in ("tune", "solve")]
        found += [slices.tune(experiment, *search) for search in slices.searches(experiment)]
    return digest(found)


def page(study: Study, images: str | None) -> Record:
    stems = [*[SUMMARY] * study.summed_up, *(f"figure-{name}" for name in study.figures)]
    figures, smoke = {stem: figure(study, stem) for stem in stems}, any(each.smoke for each in study.experiments)
    parts = []
    for experiment in study.experiments:
        runs = experiment.table_runs()
        parts.append(_part(experiment, [*runs, *(Run(run.case, DEGRADED) for run in runs)], figures={}))
    kinds = {f"figure-{name}": owner.spec.figures[name] for name, owner in study.figures.items()}
    return {
        "study": study.name,
        "title": study.title,
        "audit": bool(study.audit),
        "smoke": smoke,
        "options": ["--smoke", *(["--images", images] if images else [])] if smoke else [],
        "parts": parts,
        "tables": [*[SUMMARY] * study.summed_up, *(f"table-{name}" for name in study.tables)],
        "captions": {stem: shown["caption"] for stem, shown in figures.items()},
        "plots": [stem for stem in stems if not isinstance(kinds.get(stem), Gallery | Panels)],
        "state": state(study),
    }


def front(studies: Studies) -> Record:
    """Besides the studies that were asked for, the report keeps those whose pages are here and up to date."""
    summaries = {}
    for name in studies.files:
        path = Path("results", "report", name, "summary.json")
        if name in studies.wanted:
            summaries[path.as_posix()] = ""
            continue
        with suppress(OSError, ValueError, KeyError, RestoreError):
            summary = json.loads(data := path.read_bytes())
            if not summary["failures"] and summary["state"] == state(studies[name]):
                summaries[path.as_posix()] = digest(data.decode())
    smoke = studies.config.smoke
    known = {"reference": list(reference(smoke).values()), "templates": _templates()}
    return {"summaries": summaries, "smoke": smoke} | known
