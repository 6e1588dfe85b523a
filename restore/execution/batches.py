"""Batches, which let one job do the same step for many images. Snakemake's time grows faster than its jobs do."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from restore.errors import unknown
from restore.study.config import STAMPS
from restore.study.plan.computing import ComputingPlan
from restore.study.plan.experiments import Experiment
from restore.study.tasks.score import Score
from restore.study.tasks.task import Size, Task, upstream

_JOBS = 32  # for one step of one column, unless its images are large
_KILOSAMPLES = 8000  # a job of this size is long enough to make its overhead small


@dataclass(frozen=True, eq=False)
class Batch(Task):
    """Its output only lists its members. They keep their own files, keys and stamps, as if each were a job."""

    writes = False

    members: list[Task]

    @property
    def inputs(self) -> list[Task]:
        return [task for member in self.members for task in member.inputs]

    @cached_property
    def is_current(self) -> bool:
        """As any task, it is current without its files in the cache, but then its own output must be missing too."""
        return not self.unfinished() if self.output.exists() else all(task.is_current for task in self.members)

    def unfinished(self) -> list[Task]:
        """The members that are not current, or whose file has been deleted from the cache."""
        return [task for task in self.members if not (task.is_current and task.output.exists())]


def job_of(plan: ComputingPlan, task: Task) -> Task:
    """The batch that makes a task's files, or else the task itself."""
    path = task.size.kind.experiment
    return _by_member(plan, plan.studies.experiment(path)).get(task.output, task) if path else task


def batch(plan: ComputingPlan, experiment: Experiment, name: str) -> Batch:
    """The batch whose output has this stem."""
    found = {each.output.stem: each for each in dict.fromkeys(_by_member(plan, experiment).values())}
    if name not in found:
        raise unknown("batch", name, found)
    return found[name]


@cache
def _by_member(plan: ComputingPlan, experiment: Experiment) -> dict[Path, Batch]:
    if len(experiment.cases) <= _JOBS or experiment.fits:  # under a fit, one image waits for the scores of another
        return {}
    steps = defaultdict(list)
    for task in upstream(*(plan.score(experiment, *key) for key in experiment.runs)):
        if task.size.kind.experiment == experiment.path:
            steps[task.step, task.size.kind.column].append(task)
    found: dict[Path, Batch] = {}
    for (step, column), tasks in steps.items():
        # The list must not be lost with the cache unless the members' files are, or they would be computed again.
        folder = Path(STAMPS if isinstance(tasks[0], Score) else plan.config.work, "_batches")
        for n, members in enumerate(_parts(tasks), 1):
            output = folder / experiment.path / f"{'.'.join(filter(None, (step, column)))}.{n}.txt"
            if len(members) > 1:
                found |= dict.fromkeys((task.output for task in members), Batch(output, members, size=_size(members)))
    return found


def _parts(tasks: list[Task]) -> Iterator[list[Task]]:
    part: list[Task] = []
    for task in tasks:
        part.append(task)
        if len(part) >= math.ceil(len(tasks) / _JOBS) or _size(part).kilosamples >= _KILOSAMPLES:
            yield part
            part = []
    yield part


def _size(members: list[Task]) -> Size:
    megabytes, minutes, kilosamples, kinds = zip(*(task.size for task in members), strict=True)
    return Size(max(megabytes), sum(minutes), sum(kilosamples), kinds[0])
