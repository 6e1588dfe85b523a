"""Telling Snakemake which tasks are current, in the one language that it has: the dates of files.

Every job has one more input, NOW, which is newer than any output. For a task that is current, it and all other inputs
are `ancient`. Snakemake's own comparison of dates then runs exactly the tasks that are not current.
"""

import os
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from restore.execution.internals import Internals
from restore.files.atomic import write_text
from restore.study.tasks.task import Task

NOW = Path(".snakemake/restore/now")
_HOOKED = NOW.with_name("hooked")


def renew() -> None:
    write_text(NOW, secrets.token_hex())  # new content too, or Snakemake's checksum would excuse it


def note_hooks() -> None:
    """Tell the jobs, even on a cluster, that a hook will judge the run at its end."""
    write_text(_HOOKED, NOW.read_text())


def is_hooked() -> bool:
    """False as a Snakemake module, and with --no-hooks."""
    return _HOOKED.exists() and _HOOKED.read_bytes() == NOW.read_bytes()


def inputs(task: Task, makers: list[Task], internals: Internals) -> list[Any]:
    """The input files of a task's job. `makers` are the jobs that make its inputs."""
    if internals.is_main_process:
        _date_before_now(task)
        if not task.is_current:
            return [*_files_of(makers), NOW.as_posix()]
    if internals.forces_rules:
        return [*_files_of(makers), ancient(NOW.as_posix())]
    if all(path.exists() for path in task.outputs):  # it would be repeated if the cache were filled again
        makers = [each for each in makers if each.output.exists() or not each.is_current]
    return list(map(ancient, [*_files_of(makers), NOW.as_posix()]))


def _files_of(tasks: list[Task]) -> list[str]:
    return [path.as_posix() for task in tasks for path in task.outputs]


def _date_before_now(task: Task) -> None:
    """A file whose date lies in the future, as after a copy from another machine, would pass for newer than NOW."""
    now = NOW.stat().st_mtime
    for path in task.outputs:
        with suppress(FileNotFoundError):
            if path.stat().st_mtime >= now:
                os.utime(path, (now - 2, now - 2))
