"""A run replaces and removes only what a run wrote, as the stamps tell. Any other file is the user's."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from restore.errors import RestoreError
from restore.report.plan import Plan
from restore.sources import sha256
from restore.study.config import STAMPS
from restore.study.tasks.stamps import CACHE, Stamp, withdraw
from restore.study.tasks.task import Task, upstream

_REPORT, _PICTURES = "results/report", "results/images"
_AREAS = ("results/tables", "figures", _PICTURES, _REPORT)  # each has a folder for each study

_copies: dict[Path, Path] = {}  # of the user's files that are in a task's way


def check_inputs(task: Task) -> None:
    """Refuse an input that lies where a run writes its pictures."""
    for file in task.files:
        if (
            f"/{_PICTURES}/" in (real := Path(os.path.realpath(file.path))).as_posix()
            and Path(_PICTURES).resolve() in real.parents
        ):
            raise RestoreError(f"{file.path} is an input, but runs write to {_PICTURES}/: move it elsewhere")


def set_aside(task: Task, paths: Iterable[Path]) -> None:
    """Copy those of a task's files that it did not write, or that were changed since, to names beside them."""
    present = [path for path in paths if task.writes and not path.as_posix().startswith(CACHE) and path.is_file()]
    stamp = Stamp.read(task.output) if present else None
    for path in (path for path in present if not (stamp and stamp.has_written(path))):
        if any(file.path.exists() and path.samefile(file.path) for each in upstream(task) for file in each.files):
            raise RestoreError(f"{path} is an input, and would be replaced by an output: move it elsewhere")
        names = (path.with_stem(f"{path.stem}.kept-{n}") for n in count(1))
        _copies[path] = next(name for name in names if not name.exists() or sha256(name) == sha256(path))
        if not _copies[path].exists():
            shutil.copy2(path, _copies[path])


def clear(task: Task) -> None:
    """Make way for a task: remove its stamp, and the files that it last wrote besides its outputs."""
    set_aside(task, (*task.outputs, *task.extras))
    for path in _copies.keys() & {*task.extras}:
        path.unlink(missing_ok=True)
    if stamp := Stamp.read(task.output):
        _remove(stamp, {path.as_posix() for path in task.outputs})
    withdraw(task.output)


def moved(task: Task) -> Iterator[str]:
    """After a task has run, a sentence on each file that was set aside. One that it wrote again is not kept twice."""
    for path in sorted(_copies.keys() & {*task.outputs, *task.extras}):
        if sha256(copy := _copies.pop(path)) == sha256(path):
            copy.unlink()
        else:
            yield f"{path.as_posix()} was not written by a run here, or was edited since. It is now {copy.as_posix()}."


def prune(plan: Plan) -> None:
    """After the report is made, remove what earlier runs wrote and nothing needs now.

    A study that the report leaves out loses only its page. One that is in it keeps whatever is still up to date.
    """
    report = plan.report()
    needed = {task.output for task in upstream(report, *report.finished)}
    covered = {page.products[0].study for page in (*report.parts, *report.finished)}
    unneeded = []
    for area, study, output in (found for found in _stamped(plan.root) if found[2] not in needed):
        if area == _REPORT or study not in plan.studies.files or study in covered:
            unneeded.append((study, output))
    for study in covered & {study for study, _ in unneeded}:
        with suppress(RestoreError):
            needed |= {task.output for task in upstream(*plan.possible(study)) if task.is_current}
    if obsolete := [output for _, output in unneeded if output not in needed]:
        kept = {name for output in needed if (stamp := Stamp.read(output)) for name in stamp.files}
        for output in obsolete:
            if stamp := Stamp.read(output):
                _remove(stamp, kept, with_folders=True)
            withdraw(output)


def _stamped(root: Path) -> Iterator[tuple[str, str, Path]]:
    """The area, the study and the output of each stamp."""
    for area in _AREAS:
        for path in (folder := STAMPS / root / area).glob("*/**/*.json"):
            yield area, path.relative_to(folder).parts[0], path.relative_to(STAMPS).with_suffix("")


def _remove(stamp: Stamp, kept: set[str], with_folders: bool = False) -> None:
    for file in map(Path, stamp.files.keys() - kept):
        if file.parts[0] in ("results", "figures") and ".." not in file.parts and stamp.has_written(file):
            file.unlink()
            with suppress(OSError):
                for folder in file.parents[:-2] if with_folders else ():
                    folder.rmdir()
