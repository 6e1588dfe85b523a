"""What the Snakefile and its rules call: Snakemake orders the jobs, and the tasks' keys decide which are needed."""

import logging
import re
import signal
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from restore.errors import RestoreError
from restore.execution import dates, effort, ending, jobs, notices, process
from restore.execution.batches import Batch, job_of
from restore.execution.internals import Internals
from restore.execution.lock import is_locked, lock_folder
from restore.report.plan import Plan
from restore.study.config import Config
from restore.study.plan.studies import Studies
from restore.study.tasks import stamps
from restore.study.tasks.task import Task

TaskOf = Callable[[Any], Task]  # from a job's wildcards

current: "Runner | None" = None  # that of the Snakefile that this process read last


class Runner:
    """The Snakefile makes one. Making it changes nothing outside .snakemake/."""

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        global current
        logging.getLogger("snakemake.logging").addFilter(_in_our_words)
        self.internals, self.config = Internals(workflow), Config.checked(config)
        self.plan = Plan(Studies(self.config))
        self.notices = notices.Notices(self.plan)
        self.seconds: dict[int, float] = {}  # the estimate for each job that is to run, by its number
        self.is_started = self.is_finished = self.is_interrupted = False
        self._tasks: dict[Path, Task] = {}  # those that the targets need
        current = self
        stamps.forget_code()
        for name in self.config.studies:
            self.plan.studies[name]  # a mistake in a name or a spec stops the run here
        if self.internals.is_main_process:
            if (folder := self.config.image_folder) and not Path(folder).is_dir():
                raise RestoreError(f"the image folder {folder} does not exist: correct --images or RESTORE_IMAGES")
            dates.renew()
            if is_locked():  # this only looks, or will be refused, and the run that is working keeps its hooks
                dates.note_hooks()

    def inputs(self, task_of: TaskOf) -> Callable[[Any], list[Any]]:
        """A rule's input function."""

        def files(wildcards: Any) -> list[Any]:
            self.internals.use_threads()  # Snakemake has no settings yet while it reads the Snakefile
            task = task_of(wildcards)
            self._tasks.update({each.output: each for each in (task, *getattr(task, "members", ()))})
            self.notices.needed(task, wildcards.get("name"))
            makers = dict.fromkeys(job_of(self.plan.computing, each) for each in task.inputs)
            return dates.inputs(task, list(makers), self.internals)

        return files

    def resources(self, task_of: TaskOf) -> dict[str, Callable[[Any], int]]:
        """A rule's resources."""
        return {
            "mem_mb": lambda wildcards: task_of(wildcards).size.megabytes,
            "runtime": lambda wildcards: task_of(wildcards).size.minutes,
        }

    def run(self, task: Task, log: Any) -> None:
        """Do a rule's job. A failed case fails it only if nothing would fail the run at its end."""
        if isinstance(task, Batch):
            made = jobs.make_batch(task, str(log), self.config, self.internals.forces_rules)
        else:
            made = jobs.make({task: str(log)})
        if self.is_interrupted:
            raise RestoreError("interrupted")
        for stamp in () if self.is_started or dates.is_hooked() else (stamp for stamp in made if stamp.failures):
            raise RestoreError(f"{' '.join(stamp.failures[0].split())} (see {stamp.log})")
        self.notices.made(task)

    def start(self) -> None:
        """Before the first job: take the lock, and say what lies ahead."""
        self._lock, self.is_started = lock_folder(), True
        dates.note_hooks()
        with suppress(ValueError):  # not in the main thread
            for stop in (signal.SIGINT, signal.SIGTERM):
                signal.signal(stop, self._interrupt)
        self.internals.drop_rate_limiter()
        stale = [output for output, task in self._tasks.items() if not task.is_current]
        numbers = self.internals.pending() or {output: n for n, output in enumerate(stale)}
        pending = [task for output, task in self._tasks.items() if output in numbers]
        self.seconds = {numbers[task.output]: effort.seconds(task.size) for task in pending}
        self.notices.begin(
            [each for task in pending for each in (task.unfinished() if isinstance(task, Batch) else [task])]
        )
        notices.say([f"{len(pending)} jobs to run."])

    def finish(self) -> None:
        """After the last job: print the results. It is an error if a case or the check failed."""
        self.is_finished = True
        if self.is_started:
            self._lock.release()
        else:
            self.notices.begin([])
        ending.conclude(self.plan, self._tasks)
        self.notices.end()

    def _interrupt(self, *_: object) -> None:
        if not self.is_interrupted:
            notices.say(["Interrupted. To go on from here, run the same command again."])
        self.is_interrupted = True
        process.stop_all()
        raise KeyboardInterrupt


def _in_our_words(record: logging.LogRecord) -> bool:
    """Snakemake wraps our errors, which are meant to be read, in tracebacks. After an interruption it has no news."""
    if record.levelno >= logging.ERROR and (found := re.search(r"\bRestoreError\b[^\n]*?:\s+(.+)", str(record.msg))):
        record.msg, record.args = f"error: {found[1]}", ()
    return not (current and current.is_interrupted)
