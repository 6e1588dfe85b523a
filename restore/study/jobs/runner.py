"""Running one job from its task file."""

import json
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from time import perf_counter

from restore.errors import RestoreError
from restore.sources import edited
from restore.study import store


def _megabytes() -> int | None:
    """This process's peak memory, where Linux tells it."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) // 1024
    return None


def _record_failure(task: store.Task, cause: str) -> None:
    """Leave a record in the place of a job's output, so that the tables can say what became of it."""

    def fail(_: str) -> store.Record:
        raise RestoreError(cause)

    output = Path(task["outputs"][0])
    if output.suffix != ".zip":  # a job that reports has no such record
        raise RestoreError(cause)
    store.write(task, output, [store.WHOLE], fail)


def run_job(task_file: str) -> None:
    """The last line of a job's log says what it used."""
    task = json.loads(Path(task_file).read_bytes())
    if changed := edited(task["code"]):  # its numbers would be kept under the name of the old code
        _record_failure(task, f"{changed[0]} was edited during the run: run again")
        return
    stage = import_module(task["module"])
    started = perf_counter()
    stage.run(task, Path(task["outputs"][0]))
    used = {"stage": task["module"].rpartition(".")[2], "seconds": perf_counter() - started, "megabytes": _megabytes()}
    print(json.dumps(used))


def record_crash(task_file: str) -> None:
    cause = "the job's process ended abnormally: it crashed, was killed, or ran out of memory or disk"
    _record_failure(json.loads(Path(task_file).read_bytes()), cause)
