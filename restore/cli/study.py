"""`restore.Study` and `restore.load`: the workflow from Python."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike
from rich.console import Console
from rich.progress import track

from restore.arrays import Array
from restore.errors import RestoreError, unknown
from restore.execution.in_process import InProcess
from restore.methods import registry
from restore.methods.base import Method
from restore.methods.function import is_function, name_of
from restore.operators.chain import Chain
from restore.plugins import is_built_in
from restore.report.analysis.cells import cells
from restore.report.formats import cells_file
from restore.report.formats.wording import column_label
from restore.report.published import as_table
from restore.study.cases import CELL, DEGRADED, NOISE, Run
from restore.study.measurements import Need
from restore.study.plan.experiments import Experiment
from restore.study.spec.loading import spec_files
from restore.study.spec.model import Entry
from restore.study.tasks.columns.base import Column
from restore.study.tasks.columns.function import FunctionColumn, chain_for
from restore.study.tasks.columns.method import MethodColumn
from restore.study.tasks.observation import Observation
from restore.study.tasks.score import Scores

_YOURS = "yours"


def load(folder: str | Path = ".") -> pd.DataFrame:
    """The cells of the run in a working folder."""
    if not (path := Path(folder, "results", "cells.csv")).is_file():
        raise RestoreError(f"{folder} holds no results/cells.csv: run `restore reproduce` there first")
    return cells_file.public(cells_file.read(path))


@dataclass(frozen=True)
class Case:
    """One draw of one of a study's cases. Its arrays are made when they are asked for, and are the caller's own."""

    image: str
    blur: str
    noise: str
    draw: int
    _plan: InProcess = field(repr=False)
    _experiment: Experiment = field(repr=False)
    _run: Run = field(repr=False)

    def _given(self) -> Observation:
        observations = self._plan.solve(self._experiment, self.image, _YOURS).observations
        self._plan.make(observations.degraded)
        return observations.read(self._run.case)

    @property
    def true(self) -> Array:
        return self._given().true

    @property
    def observed(self) -> Array:
        return self._given().observed

    @property
    def sigma(self) -> float:
        return self._given().sigma

    @property
    def operator(self) -> Chain:
        return chain_for(self._given(), self._experiment.spec.conventions.boundary)

    def score(self, result: ArrayLike) -> dict[str, float]:
        """The study's metrics of a restoration of this case."""
        task, run = self._plan.score(self._experiment, self.image, _YOURS), self._run
        assert task.restored
        column = FunctionColumn(lambda *_: result, self._experiment.spec.conventions.boundary)
        solve = replace(task.restored, column=column, runs={run: task.restored.runs[run]})
        self._plan.make(task := replace(task, restored=solve, stems={run: task.stems[run]}))
        if not isinstance(scores := task.read(run), Scores):
            raise RestoreError(scores.error)
        return scores.values


class Study:
    """A study, by its name or the path of its spec. The options are those of `restore reproduce`."""

    def __init__(
        self, study: str | Path, *, images: str | Path | None = None, smoke: bool = False, draws: int | None = None
    ) -> None:
        self._plan = InProcess(study, images=images and str(images), smoke=smoke, draws=draws)
        self.name, self._spec = self._plan.study.name, self._plan.study.spec

    @cached_property
    def cases(self) -> list[Case]:
        """Each draw of each case of its tables."""
        experiment = self._with_function(_YOURS, lambda *_: None, {})
        runs = dict.fromkeys(chain(*experiment.table_runs.values()))
        return [Case(*run.case, self._plan, experiment, run) for run in runs]

    def evaluate(self, method: str | type[Method] | Callable[..., ArrayLike], **parameters: Any) -> pd.DataFrame:
        """The cells of one method on all the cases, computed in this process. Nothing is written to results/.

        It is a column of the study, a method's name or class, or a `function(observed, operator, **parameters)`.
        One that has a parameter `sigma` gets each case's noise level.
        """
        with self._experiment(method, parameters) as experiment:
            needs = (Need(self.name, table) for table in experiment.spec.tables)
            selections = [self._plan.selection_in(experiment, need) for need in needs]
            bar = partial(track, description=self.name, console=Console(stderr=True), transient=True)
            self._plan.make(*(task for each in selections for task in each.scores.values()), track=bar)
        rows = pd.concat([each.frame for each in selections], ignore_index=True)
        return cells_file.public(cells(rows, as_table(self.name, self._plan.published)))

    def table(self, cells: pd.DataFrame, name: str | int | None = None) -> pd.DataFrame:
        """One of its tables, by default the first, with these cells' columns beside the published ones."""
        if (name := str(name or next(iter(cells.table), ""))) not in self._spec.tables:
            raise unknown("table", name, self._spec.tables)
        printed = as_table(self.name, self._plan.published).rename(columns={"published": "value"})
        printed["label"] = [f"{self._spec.label(method)} (published)" for method in printed.method]
        ours = cells[(cells.paper == self.name) & cells.value.notna()]
        both = pd.concat([printed, ours.assign(label=list(map(column_label, ours.label, ours.role)))])
        shown = both[(both.table == name) & ~both.image.isin(self._spec.tables[name].hidden)]
        axes = [axis for axis in CELL[2:] if axis != "method"]
        return shown.pivot_table("value", axes, "label", "first", sort=False).rename_axis(columns=None)

    def run(self) -> pd.DataFrame:
        """Run the workflow for it in the current folder, and return its cells."""
        config, file = self._plan.config, self._plan.study.experiments[0].lineage[0]
        if not file.samefile(spec_files().get(self.name, ".")):
            raise RestoreError(f"the workflow reads only the specs in studies/: move {file} there")
        words = ["--smoke"] * config.smoke
        words += [f"--{key}={value}" for key in ("images", "draws") if (value := getattr(config, key))]
        if subprocess.run([sys.executable, "-m", "restore", "reproduce", self.name, *words]).returncode:
            raise RestoreError(f"the run of {self.name} failed: its messages say why")
        return (found := load(config.root))[found.paper == self.name].reset_index(drop=True)

    @contextmanager
    def _experiment(self, method: Any, parameters: dict[str, Any]) -> Iterator[Experiment]:
        if is_function(method):
            yield self._with_function(self._free(name_of(method)), method, parameters)
        elif method in (*self._spec.methods, DEGRADED) and not parameters:
            yield self._plan.with_column(method)
        else:
            kind = registry.find(method) if isinstance(method, str) else method
            name, column = getattr(kind, "name", kind.__name__), None
            given = ({"sigma": NOISE} if "sigma" in kind.model_fields else {}) | parameters
            if not is_built_in(kind):  # a class from a notebook has no file
                column = MethodColumn(name, self._spec.conventions.boundary, (Path(),), (), (Path(),), None, {})
            registry.METHODS.lent |= {name: kind} if column else {}
            try:
                yield self._with(self._free(name), column, method=name, parameters=given)
            finally:
                registry.METHODS.lent.pop(name, None)

    def _free(self, name: str) -> str:
        """A column's name that the study does not have, so that it is not taken for a published one."""
        return f"{name} (yours)" if name in (*self._spec.methods, DEGRADED) else name

    def _with_function(self, name: str, function: Callable[..., Any], parameters: dict[str, Any]) -> Experiment:
        return self._with(name, FunctionColumn(function, self._spec.conventions.boundary), parameters=parameters)

    def _with(self, name: str, column: Column | None, **entry: Any) -> Experiment:
        return self._plan.with_column(name, Entry.model_construct(**entry), column)
