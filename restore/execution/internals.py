"""The few attributes of Snakemake that it does not document. Without any of them a run is slower, but never wrong."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")


def _optional(read: Callable[[], T], default: T) -> T:
    with suppress(AttributeError):
        return read()
    return default


class Internals:
    """A view of the Snakefile's `workflow` object."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    @property
    def is_main_process(self) -> bool:
        """False in the Snakemake that a cluster starts for one job, which need not ask what is current."""
        return _optional(lambda: self._workflow.is_main_process, True)

    @property
    def forces_rules(self) -> bool:
        """Whether --forcerun or --forceall was given, which are meant to reach every file downstream."""
        return bool(_optional(lambda: (given := self._workflow.dag_settings).forcerun or given.forceall, True))

    @property
    def will_execute(self) -> bool:
        """Whether jobs will run. It serves where no hook is called before them: as a module, or with --no-hooks."""
        settings = _optional(lambda: self._workflow.executor_plugin.common_settings, None)
        return bool(settings and self.is_main_process and not (settings.dryrun_exec or settings.touch_exec))

    @property
    def has_executed(self) -> bool:
        """Whether Snakemake was asked to make files, and not only to show them. It decides what is printed."""
        return bool(_optional(lambda: self._workflow.scheduler and not self._workflow.dryrun, False))

    def pending(self) -> dict[Path, int] | None:
        """The number of each job that is about to run, by its outputs. It only serves the estimates."""
        return _optional(
            lambda: {Path(file): job.jobid for job in self._workflow.dag.needrun_jobs() for file in job.output}, None
        )

    def use_threads(self) -> None:
        """A `run:` block only waits for its task's process, and needs no Snakemake of its own."""
        with suppress(AttributeError):
            self._workflow.execution_settings.use_threads = True

    def drop_rate_limiter(self) -> None:
        """It leaves a timer ticking for every local job, which soon takes a core."""
        with suppress(AttributeError):
            if self._workflow.local_exec:
                self._workflow.scheduler.job_rate_limiter = None
