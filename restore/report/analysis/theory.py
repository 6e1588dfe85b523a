"""Whether a theorem's conditions hold at the parameters used, and whether a long run converges."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from restore.study.spec.model import Condition, Theory

_SETTLED, _FALLEN = 1e-4, 1e-3


def _known(run: Any, name: str) -> dict[int, float]:
    """A named value by iteration, wherever it was computed."""
    pairs = zip(run.curves.get("iteration", ()), run.curves.get(name, ()), strict=False)
    return {iteration: value for iteration, value in pairs if not math.isnan(value)}


def _last(run: Any, name: str) -> float | None:
    value = run.parameters.get(name, [None, *_known(run, name).values()][-1])
    return value if isinstance(value, int | float) else None


def _late_change(run: Any, name: str) -> float | None:
    """The range of the values in the second half of the run, as a share of their size."""
    known = _known(run, name)
    late = [value for iteration, value in known.items() if iteration >= max(known) // 2]
    return (max(late) - min(late)) / (max(map(abs, late)) or 1) if len(late) > 1 else None


def _share_of_peak(run: Any, name: str) -> float | None:
    values = list(_known(run, name).values())
    return values[-1] / (max(values) or 1) if values else None


def _tests(theory: Theory, method: str) -> list[tuple[Condition, Callable[[Any, str], float | None]]]:
    usual = partial(Condition, method=method)
    return [
        *((condition, _last) for condition in theory.conditions if condition.method == method),
        (usual(name="objective", text="Objective: late change", below=_SETTLED), _late_change),
        (usual(name="primal", text="Primal residual: end ÷ peak", below=_FALLEN), _share_of_peak),
        (usual(name="dual", text="Dual residual: end ÷ peak", below=_FALLEN), _share_of_peak),
    ]


def conditions(runs: pd.DataFrame, theory: Theory) -> pd.DataFrame:
    """For each method and `condition`: the `lowest` and `highest` value found, and in how many `cases` it `holds`."""
    found = []
    for method in theory.methods:
        own = runs[runs.method == method]
        for condition, measure in _tests(theory, method):
            values = pd.Series([measure(run, condition.name) for run in own.itertuples()], dtype=float).dropna()
            holds = sum(map(condition.holds, values))
            found.append((own.label.iloc[0], condition, values.min(), values.max(), holds, len(own)))
    return pd.DataFrame(found, columns=["label", "condition", "lowest", "highest", "holds", "cases"])
