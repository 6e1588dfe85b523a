"""What a user has brought to a run. A cell that rests on it is not expected to repeat numbers made without it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from restore.catalogue import catalogue
from restore.methods import registry
from restore.plugins import is_built_in
from restore.study.cases import Run
from restore.study.plan.computing import ComputingPlan
from restore.study.plan.experiments import Experiment
from restore.study.plan.identities import search_digest
from restore.study.plan.studies import Study
from restore.study.spec import loading


def brought(study: Study, plan: ComputingPlan) -> dict[tuple[str, ...], str]:
    """For each table, image, blur, noise and method of a study that rests on something of the user's, what that is."""
    found, config, shipped = dict[tuple[str, ...], str](), plan.config, set(loading.shipped_specs())
    for name, experiment in study.tables.items():
        table, stated = experiment.spec.tables[name], replace(experiment, draws=())
        for (line, cases), method in product(table.lines().items(), table.methods):
            reasons: list[str] = []
            for case in cases:
                run = Run(case, method)
                if study.name in shipped:
                    reasons += _files(experiment, run, plan) if experiment.name in shipped else ["a file in studies/"]
                if config.draws and not study.audit and experiment.draws_in(name, case) != stated.draws_in(name, case):
                    reasons.append(f"--draws {config.draws}")
                if config.images and config.smoke and _uses_catalogue(experiment, run):
                    reasons.append("--images")  # in a full run, those files are verified to be the usual ones
            if reasons:
                found[name, *line[:3], method] = " and ".join(dict.fromkeys(reasons))
    return found


def _files(experiment: Experiment, run: Run, plan: ComputingPlan) -> Iterator[str]:
    """The user's files that enter a run of a shipped study."""
    entry = experiment.spec.methods.get(run.method)
    if run.case.image in experiment.yours:
        yield "an image of yours"
    elif entry and entry.method and not is_built_in(registry.find(entry.method)):
        yield "a method of yours"
    elif experiment.is_tuned(run) and plan.stored.is_users(search_digest(experiment, run.method, run.case)):
        yield "a file in parameters/"


def _uses_catalogue(experiment: Experiment, run: Run) -> bool:
    """Whether a catalogued file is the run's image or kernel, or one that the run is tuned on."""
    spec, tuned_on = experiment.spec, experiment.tuning(run.method).images if experiment.is_tuned(run) else []
    images = [spec.images[name] for name in (run.case.image, *tuned_on)]
    origins = [*images, *(part for image in images for part in image.parts().values()), spec.kernels.get(run.case.blur)]
    return any(origin and origin.picture in catalogue() for origin in origins)
