"""The workflow's own tasks, computed in the caller's process and in a folder that is not kept."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from restore.errors import RestoreError
from restore.execution import notices
from restore.report.plan import Plan
from restore.study.cases import DEGRADED
from restore.study.config import Config
from restore.study.plan.computing import ComputingPlan
from restore.study.plan.experiments import Experiment
from restore.study.plan.studies import Studies
from restore.study.spec.model import Entry
from restore.study.tasks.columns.base import Column
from restore.study.tasks.fetch import Fetch
from restore.study.tasks.task import Notes, Task, upstream


class _Scratch(Config):
    folder: Path

    @property
    def work(self) -> str:
        return str(self.folder / "work")

    @property
    def pictures(self) -> str:
        return str(self.folder / "images")

    @property
    def originals(self) -> Path:
        return self.folder / "originals"


class InProcess(ComputingPlan):
    """The plan of one study, named or in a file, to which columns can be added."""

    def __init__(self, study: str | Path, **config: Any) -> None:
        self._folder = TemporaryDirectory(prefix="restore-")
        studies = Studies(_Scratch.checked(config | {"folder": self._folder.name}))
        if is_file := Path(study).suffix.lower() in (".yaml", ".yml"):
            if not Path(study).is_file():
                raise RestoreError(f"{study} does not exist: give a study's name, or the path of its spec")
            studies.files[Path(study).stem] = Path(study)
        self.study, whole = studies[Path(study).stem if is_file else str(study)], Plan(studies)
        if self.study.audit:
            raise RestoreError("an audit has no cases of its own: give one of the papers")
        super().__init__(studies, whole.fit)
        self.published = whole.published(self.study).values
        self._given: dict[Experiment, Column] = {}
        self._done: set[Task] = set()
        self._numbers = count()

    def with_column(self, name: str, entry: Entry | None = None, column: Column | None = None) -> Experiment:
        """The study with this one column in its tables. An `entry` adds it, and a `column` says how that restores."""
        paper = self.study.experiments[0]
        shown = {key: table for key, table in paper.spec.tables.items() if entry or name in (*table.methods, DEGRADED)}
        tables = {key: table.model_copy(update={"methods": [name]}) for key, table in shown.items() if table.metrics}
        methods = paper.spec.methods | ({name: entry} if entry else {})
        spec = paper.spec.model_copy(update={"tables": tables, "methods": methods, "figures": {}})
        experiment = replace(paper, spec=spec, path=f"{paper.path}/{next(self._numbers)}")
        self._given |= {experiment: column} if column else {}
        return experiment

    def _column(self, experiment: Experiment, method: str, image: str | None = None) -> Column:  # type: ignore[override]
        return self._given.get(experiment) or super()._column(experiment, method, image)

    def make(self, *tasks: Task, track: Callable[[list[Task]], Iterable[Task]] = iter) -> None:
        """Compute these tasks and all that they need. An error in any case is raised."""
        pending = [task for task in upstream(*tasks) if task not in self._done]
        for task in track(pending):
            task.compute(Notes(raises=True))
            self._done.add(task)
        notices.say(notices.stand_ins(task for task in pending if isinstance(task, Fetch)))
