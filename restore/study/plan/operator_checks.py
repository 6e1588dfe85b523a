"""Refusing, before any job starts, an image that one of its operators cannot take."""

from restore.errors import RestoreError
from restore.isolation import seeded
from restore.operators.base import Convolution
from restore.operators.chain import steps_of
from restore.operators.kernels import named, psf
from restore.operators.linear_map import objection
from restore.study.cases import OWN
from restore.study.plan.experiments import Experiment
from restore.study.spec.model import Spec
from restore.study.tasks.degrade import Degrade


def _is_blur(spec: Spec, text: str) -> bool:
    steps = () if text in (OWN, *spec.kernels) else steps_of(text)
    return all(step in spec.kernels or isinstance(named(step), Convolution) for step in steps)


def has_operators(spec: Spec) -> bool:
    """Whether any of its cases has an operator that is no blur."""
    blocks = (block for part in (*spec.tables.values(), *spec.figures.values()) for block in getattr(part, "cases", ()))
    return not all(_is_blur(spec, text) for block in blocks for text in block.blurs)


def check_operators(experiment: Experiment, image: str, task: Degrade) -> None:
    """Each operator that is no blur is tried on the image's shape, unless the task has already done its work."""
    cases = {case.blur: case for case in task.seeds if not _is_blur(experiment.spec, case.blur)}
    if not cases or task.is_current:
        return
    try:
        shape = task.image.foreseen_shape()
    except RestoreError:  # an image that cannot be read fails its own cases, and no others
        return
    for blur, case in cases.items():
        with seeded(task.seeds[case]):
            cause = objection(task.operator(case, dict.fromkeys(task.kernels, psf("none"))), shape)
        if cause:
            raise RestoreError(f"{experiment.lineage[0]}: the image {image} cannot go through {blur}: {cause}")
