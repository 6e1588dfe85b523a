"""What the Snakefile and its rules call: Snakemake orders the jobs, and the tasks' keys decide which are needed."""

import errno
import logging
import os
import re
import signal
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import BaseFileLock

from restore.catalogue import listed
from restore.errors import RestoreError
from restore.execution import dates, effort, ending, jobs, notices, ownership, process
from restore.execution.batches import Batch, job_of
from restore.execution.internals import Internals
from restore.execution.lock import is_locked, lock_folder
from restore.files.atomic import write_text
from restore.report.plan import Plan
from restore.report.products import front
from restore.sources import checksums_to_keep, recall_checksums
from restore.study.config import Config
from restore.study.plan.studies import Studies
from restore.study.tasks import stamps
from restore.study.tasks.stamps import Stamp
from restore.study.tasks.task import Task

TaskOf = Callable[[Any], Task]  # from a job's wildcards

_CHECKSUMS = dates.NOW.with_name("checksums.json")
_NO_ROOM = "|".join(map(os.strerror, (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))))

current: "Runner | None" = None  # that of the Snakefile that this process read last


class Runner:
    """The Snakefile makes one. Making it changes nothing outside .snakemake/."""

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        global current
        logging.getLogger("snakemake.logging").addFilter(_in_our_words)
        logging.raiseExceptions = False  # on a full disk, each line of Snakemake's own log would print a traceback
        self.internals, self.config = Internals(workflow), Config.checked(config)
        recall_checksums(_CHECKSUMS)
        self.plan = Plan(Studies(self.config))
        self.notices = notices.Notices(self.plan)
        self.seconds: dict[int, float] = {}  # the estimate for each job that is to run, by its number
        self.is_started = self.is_finished = self.is_interrupted = False
        self._tasks: dict[Path, Task] = {}  # those that the targets need
        self._lock: BaseFileLock | None = None
        current = self
        stamps.forget_code()
        for name in self.config.studies:
            self.plan.studies[name]  # a mistake in a name or a spec stops the run here
        if self.internals.is_main_process:
            for folder in (folder for folder in listed(self.config.image_folder) if not Path(folder).is_dir()):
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
            if self.internals.will_execute and not task.is_current:
                self._claim(task)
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
        """Do a rule's job. Where no hook will end the run, a failed case fails the job, and the report accepts."""
        if isinstance(task, Batch):
            made = jobs.make_batch(task, str(log), self.config, self.internals.forces_rules)
        else:
            made = jobs.make({task: str(log)})
        if self.is_interrupted:
            raise RestoreError("interrupted")
        if is_report := task.output == self.plan.root / front.INDEX:
            ownership.prune(self.plan)
        if not (self.is_started or dates.is_hooked()):
            for stamp in (stamp for stamp in made if stamp.failures):
                raise RestoreError(f"{' '.join(stamp.failures[0].split())} (see {stamp.log})")
            if is_report:
                ending.accept(self.plan)
        self.notices.made(task)

    def start(self) -> None:
        """Before the first job: take the lock, and say what lies ahead."""
        self.is_started = True
        self._claim(*(task for task in self._tasks.values() if not task.is_current))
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
        process.release()
        if not self.is_started:
            self.notices.begin([])
        _keep_checksums(self._tasks if self._lock else ())
        if self._lock:
            self._lock.release()
        ending.conclude(self.plan, self._tasks)
        self.notices.end()

    def _claim(self, *tasks: Task) -> None:
        """Take the lock, and save the user's files before Snakemake deletes the outputs of these tasks."""
        self._lock = self._lock or lock_folder()
        for task in (each for job in tasks for each in getattr(job, "members", [job])):
            ownership.check_inputs(task)
            ownership.set_aside(task, task.outputs)

    def _interrupt(self, *_: object) -> None:
        if not self.is_interrupted:
            notices.say(["Interrupted. To go on from here, run the same command again."])
        self.is_interrupted = True
        process.stop_all()
        raise KeyboardInterrupt


def _keep_checksums(outputs: Iterable[Path]) -> None:
    """Snakemake has touched the files that were just made, so they are read once more now, and not by the next run."""
    for stamp in filter(None, map(Stamp.read, outputs)):
        stamp.is_intact()
    with suppress(OSError):
        if text := checksums_to_keep():
            write_text(_CHECKSUMS, text)


def _in_our_words(record: logging.LogRecord) -> bool:
    """Snakemake wraps our errors, which are meant to be read, in tracebacks. After an interruption it has no news."""
    if record.levelno >= logging.ERROR and (found := re.search(r"\bRestoreError\b[^\n]*?:\s+(.+)", str(record.msg))):
        record.msg, record.args = f"error: {found[1]}", ()
    elif record.levelno >= logging.ERROR and (found := re.search(_NO_ROOM, str(record.msg))):
        record.msg, record.args = f"error: {found[0]}: make room, and run the same command again", ()
    return not (current and current.is_interrupted)
