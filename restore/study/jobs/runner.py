"""Running one job from its task file."""

import json
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from time import perf_counter

from restore.errors import RestoreError
from restore.study import store


def _megabytes() -> int | None:
    """This process's peak memory, where Linux tells it."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) // 1024
    return None


def run_job(task_file: str) -> None:
    """The last line of a job's log says what it used."""
    task = json.loads(Path(task_file).read_bytes())
    stage = import_module(task["module"])
    started = perf_counter()
    stage.run(task, Path(task["output"]))
    used = {"stage": task["module"].rpartition(".")[2], "seconds": perf_counter() - started, "megabytes": _megabytes()}
    print(json.dumps(used))


def record_crash(task_file: str) -> None:
    """Leave a record in the place of a job's output, so that the tables can say what became of it."""

    def crashed(_: str) -> store.Record:
        raise RestoreError("the job's process ended abnormally: it crashed, was killed, or ran out of memory or disk")

    task = json.loads(Path(task_file).read_bytes())
    store.write(task, Path(task["output"]), [store.WHOLE], crashed)
