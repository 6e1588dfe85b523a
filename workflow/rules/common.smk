"""From a job's wildcards to its task."""

import re
from functools import cache

from restore.errors import RestoreError
from restore.execution import batches, effort
from restore.study.cases import DEGRADED
from restore.study.plan.experiments import SHARED

PLAN, COMPUTING, STUDIES, CONFIG = RUNNER.plan, RUNNER.plan.computing, RUNNER.plan.studies, RUNNER.config


wildcard_constraints:
    study=r"[A-Za-z0-9][^/]*(/[^/]+)?",  # the audit has a folder for each paper
    name=r"[A-Za-z0-9][^/]*",
    image=r"[^/]+",
    method=r"[^/]+",
    case=r"[^/]+_[^/]+",
    stem=r"[^/]+",


def work(pattern):
    return f"{CONFIG.work}/{pattern}"


def pictures(pattern):
    return f"{CONFIG.pictures}/{pattern}"


def placed(pattern):
    return (PLAN.root / pattern).as_posix()


def logs(pattern):
    return f"{CONFIG.work}/_logs/{pattern}"


def named(wildcards):
    """The experiment and the image that a job's folders stand for, and the method if it has one."""
    experiment = STUDIES.experiment(wildcards.study)
    image = None if wildcards.image == SHARED else experiment.image_in(wildcards.image)
    if not wildcards.get("method"):
        return experiment, image
    method = experiment.method_in(wildcards.method)
    if image and (image, method) not in experiment.runs:
        raise RestoreError(f"no table or figure of {experiment.path} runs {method} on {image}")
    return experiment, image, method


fetch_task = lambda wildcards: COMPUTING.fetch(wildcards.picture)
image_task = lambda wildcards: COMPUTING.image(*named(wildcards))
degrade_task = lambda wildcards: COMPUTING.degrade(*named(wildcards))
detect_task = lambda wildcards: COMPUTING.detect(*named(wildcards))
prefilter_task = lambda wildcards: COMPUTING.prefilter(*named(wildcards))
tune_task = lambda wildcards: COMPUTING.tune(*named(wildcards), bool(wildcards.get("afresh")))
solve_task = lambda wildcards: COMPUTING.solve(*named(wildcards))
score_task = lambda wildcards: COMPUTING.score(*named(wildcards))
batch_task = lambda wildcards: batches.batch(COMPUTING, STUDIES.experiment(wildcards.study), wildcards.batch)
png_task = lambda wildcards: COMPUTING.png_file(*named(wildcards), stem=wildcards.get("case"))
parameters_task = lambda wildcards: COMPUTING.parameters(STUDIES[wildcards.name], bool(wildcards.folder))
fit_task = lambda wildcards: PLAN.fit(*named(wildcards)[::2])
table_task = lambda wildcards: PLAN.product(wildcards.name, "table", wildcards.stem)
figure_task = lambda wildcards: PLAN.product(wildcards.name, "figure", wildcards.stem)
manuscript_task = lambda wildcards: PLAN.product(wildcards.name, "manuscript", "numbers")
page_task = lambda wildcards: PLAN.page(wildcards.name, CONFIG.evidence)
report_task = lambda wildcards: PLAN.report()


def targets(*tasks):
    """The outputs of some tasks. Taking their keys raises any mistake here, where Snakemake cannot pass over it."""
    return [path.as_posix() for task in tasks if task.key for path in task.outputs]


def everything(wildcards):
    if not CONFIG.case:
        return targets(PLAN.report())
    experiment, run = STUDIES.case
    return targets(COMPUTING.score(experiment, run.case.image, run.method))


def parameter_files(wildcards):
    return targets(*(COMPUTING.parameters(STUDIES[name]) for name in STUDIES.wanted))


@cache
def solving_seconds(experiment):
    return sum(effort.seconds(COMPUTING.solve(experiment, *key).size) for key in experiment.runs if key[1] != DEGRADED)


def solve_priority(wildcards):
    """Below all other rules. Quick studies come first, and within a study the longest jobs."""
    return effort.seconds(solve_task(wildcards).size) - 10 * solving_seconds(named(wildcards)[0])


def caption(wildcards):
    """It goes through reStructuredText, and must stay text there."""
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(figure_task(wildcards).products[0].caption.split()))
