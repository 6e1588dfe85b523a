"""Computing a job's tasks in a process of its own, so that a crash ends only one task. No shell takes part.

Where the platform allows, the process is forked from a server that has the libraries loaded: see docs/performance.md.
"""

import multiprocessing
import os
import pickle
import re
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from time import perf_counter
from typing import Any

from restore.errors import RestoreError, cause_of, ending_of
from restore.execution.recording import Recording, recording
from restore.study.tasks.stamps import Code, forget_code
from restore.study.tasks.task import Notes, Task

FORKS = sys.platform == "linux"  # elsewhere there is no fork, or the system's libraries do not survive one
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Logs are read as UTF-8. On Windows, Python's streams for a console fail once they are redirected to a file.
_PLAIN_STREAMS = {"PYTHONIOENCODING": "utf-8:backslashreplace", "PYTHONLEGACYWINDOWSSTDIO": "1"}
# glibc would hand each freed image back to the system, which must then clear fresh pages for the next.
_KEPT_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(256 << 20)}
_STARTING = threading.Lock()
_running: set[BaseProcess] = set()


@dataclass(frozen=True)
class Ending:
    """What a task's process reports. `crash` says why the task did not get to its end, if it did not."""

    notes: Notes
    crash: str = ""
    code: Code = field(default_factory=Code)
    seconds: float = 0
    megabytes: int | None = None


def peak_megabytes() -> int | None:
    """This process's peak memory, where Linux tells it."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) // 1024
    return None


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(jobs: list[tuple[bytes, str]], environment: dict[str, str], parent: Connection) -> None:
    """The job's process. It ends after a crash, and after running a user's code, which may keep state of its own."""
    threading.Thread(target=_die_with_parent, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.clear()
    os.environ.update(environment)
    with recording() as record:
        for pickled, log in jobs:
            parent.send(ending := _attempt(pickled, Notes(log), record))
            if ending.crash or not record.is_ours():
                return


def _attempt(pickled: bytes, notes: Notes, record: Recording) -> Ending:
    """The task is unpickled while imports are recorded, which covers the code of its fields."""
    started = perf_counter()
    try:
        with Path(notes.log).open("wb") as file:
            for descriptor, stream in enumerate((sys.stdout, sys.stderr), 1):
                stream.flush()
                os.dup2(file.fileno(), descriptor)
        task = pickle.loads(pickled)
        task.compute(notes)
        code = record.code(task.data_libraries)
        notes.failures += [f"{path} was edited during the run: run again" for path in record.edited()[:1]]
        return Ending(notes, "", code, perf_counter() - started, peak_megabytes())
    except (Exception, SystemExit) as error:
        with suppress(OSError):
            traceback.print_exc()
        return Ending(notes, " ".join(cause_of(error).split()))


def _start(process: BaseProcess, fork: bool) -> None:
    # multiprocessing runs the main script again in each child, unless that is a package's __main__.
    sys.modules["__main__"].__spec__ = ModuleSpec("restore.__main__", None)
    # A new interpreter must find the modules that this one does, and none in the working folder besides.
    starting = _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONSAFEPATH": "1"}
    starting |= _KEPT_MEMORY if fork else _PLAIN_STREAMS
    before = {name: os.environ[name] for name in starting if name in os.environ}
    os.environ.update(starting)
    try:
        process.start()
    finally:
        for name in starting:
            del os.environ[name]
        os.environ.update(before)


def compute(logs: dict[Task, str], fork: bool = FORKS) -> Iterator[Ending]:
    """Compute tasks in turn, in as few new processes as possible. Each one's output goes to its log."""
    context: Any = multiprocessing.get_context("forkserver" if fork else "spawn")
    if fork:
        context.set_forkserver_preload(["restore.execution.warm"])
    jobs = [(pickle.dumps(task), log) for task, log in logs.items()]
    while jobs:
        (receiver, sender), waiting = context.Pipe(duplex=False), len(jobs)
        with _STARTING:
            process = context.Process(target=_work, args=(jobs, os.environ | _ONE_THREAD, sender))
            _start(process, fork)
            _running.add(process)
        with receiver, sender:
            while jobs and wait([receiver, process.sentinel]) and receiver.poll():
                if len(jobs) == waiting:
                    forget_code()  # this process may have loaded newer code than the last
                del jobs[0]
                yield receiver.recv()
        process.join()
        if process not in _running:
            raise RestoreError("interrupted")
        _running.remove(process)
        if len(jobs) == waiting:  # a task that crashes after others is thus tried again, as the first of a process
            log = jobs.pop(0)[1]
            yield Ending(Notes(log), _cause_of_death(process.exitcode, log))


def _cause_of_death(status: int, log: str) -> str:
    with suppress(OSError):
        if re.search(rb"(?m)^Timeout \(.*\)!$", Path(log).read_bytes()):  # as faulthandler writes it
            return "the method was killed after its time_limit: the log shows where it was stuck"
    return f"the job's process {ending_of(status)}"


def stop_all() -> None:
    """Kill the processes that are computing."""
    while _running:
        _running.pop().kill()
