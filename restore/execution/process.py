"""Running a rule's function in a process of its own, so that a crash ends only that job. No shell takes part.

Where the platform allows, the process is forked from a server that has the libraries loaded: see docs/performance.md.
"""

import multiprocessing
import os
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from time import perf_counter
from typing import Any

from restore.errors import cause_of
from restore.execution import receipts
from restore.study.job import Job
from restore.study.store import Record

FORKS = sys.platform == "linux"  # elsewhere there is no fork, or the system's libraries do not survive one
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Logs are read as UTF-8. On Windows, Python's streams for a console fail once they are redirected to a file.
_PLAIN_STREAMS = {"PYTHONIOENCODING": "utf-8:backslashreplace", "PYTHONLEGACYWINDOWSSTDIO": "1"}
_STARTING = threading.Lock()


def peak_megabytes() -> int | None:
    """This process's peak memory, where Linux tells it."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) // 1024
    return None


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(module: str, job: Job, facts: Record, environment: dict[str, str]) -> None:
    """The job's process. If it fails, the last line of its log says why."""
    threading.Thread(target=_die_with_parent, daemon=True).start()
    os.environ.clear()
    os.environ.update(environment)
    with Path(job.log).open("wb") as log:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log.fileno(), stream.fileno())
    try:
        step, started = import_module(module), perf_counter()
        step.run(job)
        receipts.write(job, facts | {"seconds": perf_counter() - started, "megabytes": peak_megabytes()})
    except Exception as error:
        traceback.print_exc()
        print(" ".join(cause_of(error).split()), file=sys.stderr)


def run(module: str, job: Job, facts: Record, fork: bool = FORKS) -> None:
    """Call `module.run(job)` in a new process, which leaves a receipt with these facts if it gets to its end."""
    context: Any = multiprocessing.get_context("forkserver" if fork else "spawn")
    if fork:
        context.set_forkserver_preload(["restore.execution.warm"])
    with _STARTING:
        before = dict(os.environ)
        process = context.Process(target=_work, args=(module, job, facts, before | _ONE_THREAD))
        # multiprocessing runs the main script again in each child, unless that is a package's __main__.
        sys.modules["__main__"].__spec__ = ModuleSpec("restore.__main__", None)
        # A new interpreter must find the modules that this one does, and none in the working folder besides.
        starting = _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONSAFEPATH": "1"}
        starting |= {} if fork else _PLAIN_STREAMS
        os.environ.update(starting)
        try:
            process.start()
        finally:
            for name in starting:
                del os.environ[name]
            os.environ.update({name: before[name] for name in starting if name in before})
    process.join()
