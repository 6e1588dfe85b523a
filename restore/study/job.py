"""A job of the workflow. Its output's name holds a digest of all that decides its content, so none can go stale."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path

from restore.files.atomic import write_text
from restore.sources import fingerprint, module_file, versions
from restore.study.cases import digest
from restore.study.store import Task, failure_marker


def code(*modules: str) -> list[Path]:
    """The files of some of this package's modules."""
    return [path for module in modules if (path := module_file(module))]


def slug(text: str) -> str:
    """Text cut down to what is safe in any file name and any shell."""
    return re.sub(r"[^A-Za-z0-9_.-]+", "_", text).strip("._-")[:40] or "_"


@cache
def _libraries() -> list[str]:
    return [version(name) for name in ("numpy", "scipy", "numba")]


@dataclass(eq=False)
class Job:
    """`task`, which names the input files, and the code decide the output. `aside` reaches the job, but not the digest.

    The output is `stem`-digest with `suffix`. `files` are further outputs, under names that users know.
    """

    stage: str
    module: str
    stem: Path
    task: Task
    inputs: list["Job"] = field(default_factory=list)
    aside: Task = field(default_factory=dict)
    more_code: list[Path] = field(default_factory=list)
    suffix: str = ".zip"
    files: list[Path] = field(default_factory=list)
    samples: int = 0  # in its largest image
    work: float = 0  # samples times solves

    @cached_property
    def output(self) -> Path:
        source = fingerprint(*code(self.module), *self.more_code)
        name = digest(self.task, source, _libraries())
        return self.stem.with_name(f"{self.stem.name}-{name}{self.suffix}")

    def __str__(self) -> str:
        return self.output.as_posix()

    @property
    def outputs(self) -> list[str]:
        return [str(self), *(path.as_posix() for path in self.files)]

    @property
    def task_file(self) -> Path:
        return self.output.with_suffix(".json") if self.suffix == ".zip" else self._bookkeeping(".json")

    @property
    def log(self) -> Path:
        return self.output.with_suffix(".log") if self.suffix == ".zip" else self._bookkeeping(".log")

    def _bookkeeping(self, suffix: str) -> Path:
        return Path("results/work", self.stage, f"{self.stem.parent.name}-{self.output.stem[-12:]}{suffix}")

    def write_task(self) -> None:
        """Jobs read their instructions from a file, so no name of a user's ever passes through a shell."""
        extra: Task = {"module": self.module, "outputs": self.outputs, "log": self.log.as_posix()}
        extra["code"] = versions(*code(self.module), *self.more_code)
        write_text(self.task_file, json.dumps(self.task | self.aside | extra))

    @cached_property
    def tainted(self) -> bool:
        """Whether the last run recorded a failure in this job or in one that it depends on."""
        return failure_marker(self.output).exists() or any(job.tainted for job in self.inputs)


def with_ancestors(jobs: Iterable[Job]) -> Iterator[Job]:
    """The jobs and all that they depend on, each once."""
    seen: set[Job] = set()
    pending = list(jobs)
    while pending:
        if (job := pending.pop()) not in seen:
            seen.add(job)
            pending += job.inputs
            yield job
