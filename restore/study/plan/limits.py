"""Refusing a study that is too large to plan. Its size is counted without listing its cases."""

from pathlib import Path

from restore.errors import RestoreError
from restore.study.plan.experiments import Experiment
from restore.study.spec.model import Cases, OfCases, Sweep

_MOST_RESULTS = 1_000_000


def _count(blocks: list[Cases]) -> int:
    return sum(len(block.images) * len(block.blurs) * len(block.noises) for block in blocks)


def check_limits(experiment: Experiment, file: Path) -> None:
    """Raise an error, which names the largest table or figure, if all of them together need too many results."""
    spec, sizes = experiment.spec, {}
    for name, table in spec.tables.items():
        sizes[f"tables.{name}"] = _count(table.cases), len(table.methods) or 1, len(experiment.draws_of(name)), "draws"
    if spec.theory:
        sizes["theory"] = _count(spec.theory.cases), len(spec.theory.methods), 1, "run"
    for name, figure in spec.figures.items():
        if isinstance(figure, OfCases):
            values = len(figure.points()) if isinstance(figure, Sweep) else 0
            sizes[f"figures.{name}"] = _count(figure.cases), len(figure.methods), values or 1, "values"
    results = {key: cases * methods * repeats for key, (cases, methods, repeats, _) in sizes.items()}
    if sum(results.values()) > _MOST_RESULTS:
        cases, methods, repeats, what = sizes[key := max(results, key=results.__getitem__)]
        raise RestoreError(
            f"{file}: {key}: {cases:,} cases × {methods} methods × {repeats} {what} bring the study to "
            f"{sum(results.values()):,} results, and the limit is {_MOST_RESULTS:,}: split it into several studies"
        )
