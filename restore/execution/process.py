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
from multiprocessing import util
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from restore import plugins
from restore.errors import RestoreError, cause_of, ending_of
from restore.execution.recording import Recording, recording
from restore.execution.server import FORKS, ONE_THREAD, STARTING, start_server, start_with
from restore.isolation import path_for_jobs
from restore.study.tasks.stamps import Code, forget_code
from restore.study.tasks.task import Notes, Task

_running: set[BaseProcess] = set()
_idle: list["_Worker"] = []


class _Worker(NamedTuple):
    plug_ins: tuple[Path, ...]
    process: BaseProcess
    connection: Connection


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


def _work(plug_ins: tuple[Path, ...], environment: dict[str, str], search_path: list[str], parent: Connection) -> None:
    """A worker. It loads the user's `plug_ins` once, and then forks for each job, so that none sees another's state.

    Without any, or if they have started threads, as a GPU's driver does, it does one job itself and ends.
    """
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:] = search_path
    with recording() as record, suppress(EOFError):
        jobs = parent.recv()
        for path in plug_ins:
            with suppress(RestoreError, OSError):  # the job meets it again
                _log_to(jobs[0][1])
                plugins.load(path)
        while plug_ins and len(list(Path("/proc/self/task").iterdir())) == 1 and (child := os.fork()):
            parent.send(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
            jobs = parent.recv()
        threading.Thread(target=_die_with_parent, daemon=True).start()
        for pickled, log in jobs:  # it ends after a crash, and after a user's code, which may keep state of its own
            parent.send(ending := _attempt(pickled, Notes(log), record))
            if ending.crash or not record.is_ours():
                return


def _log_to(log: str) -> None:
    with Path(log).open("ab") as file:
        for descriptor, stream in enumerate((sys.stdout, sys.stderr), 1):
            stream.flush()
            os.dup2(file.fileno(), descriptor)


def _attempt(pickled: bytes, notes: Notes, record: Recording) -> Ending:
    """The task is unpickled while imports are recorded, which covers the code of its fields."""
    started = perf_counter()
    try:
        _log_to(notes.log)
        task = pickle.loads(pickled)
        task.compute(notes)
        code = record.code(task.data_libraries)
        notes.failures += [f"{path} was edited during the run: run again" for path in record.edited()[:1]]
        return Ending(notes, "", code, perf_counter() - started, peak_megabytes())
    except (Exception, SystemExit) as error:
        with suppress(OSError):
            traceback.print_exc()
        return Ending(notes, " ".join(cause_of(error).split()))


def _worker(plug_ins: tuple[Path, ...], fork: bool) -> _Worker:
    """One that is idle and has loaded these files, or else a new one."""
    context: Any = multiprocessing.get_context("forkserver" if fork else "spawn")
    if fork:
        start_server()
    with STARTING:
        if found := next((each for each in _idle if each.plug_ins == plug_ins), None):
            _idle.remove(found)
            return found
        for spare in _idle[: -2 * (os.cpu_count() or 1)]:  # each may hold a large network
            _idle.remove(spare)
            spare.connection.close()
        ours, theirs = context.Pipe()
        with theirs:
            process = context.Process(target=_work, args=(plug_ins, os.environ | ONE_THREAD, path_for_jobs(), theirs))
            start_with(process.start, fork)
        return _Worker(plug_ins, process, ours)


def compute(logs: dict[Task, str], fork: bool = FORKS) -> Iterator[Ending]:
    """Compute tasks in turn, in as few new processes as possible. Each one's output goes to its log."""
    jobs, plug_ins = (
        [(pickle.dumps(task), log) for task, log in logs.items()],
        next(iter(logs)).plug_ins if logs else (),
    )
    while jobs:
        worker, waiting, status = _worker(plug_ins if fork else (), fork), len(jobs), None
        _running.add(worker.process)
        for _, log in jobs:
            Path(log).write_bytes(b"")
        with suppress(EOFError, ConnectionError):
            worker.connection.send(jobs)
            while wait([worker.connection, worker.process.sentinel]) and worker.connection.poll():
                if isinstance(message := worker.connection.recv(), int):
                    status = message
                    break
                if len(jobs) == waiting:
                    forget_code()  # this process may have loaded newer code than the last
                del jobs[0]
                yield message
        if status is None:
            worker.connection.close()
            worker.process.join()
        if worker.process not in _running:
            raise RestoreError("interrupted")
        _running.remove(worker.process)
        if status is not None:
            _idle.append(worker)
            util.Finalize(None, release, exitpriority=0)  # or Python would wait for it as it exits
        if len(jobs) == waiting:  # a task that crashes after others is thus tried again, as the first of a process
            log = jobs.pop(0)[1]
            yield Ending(Notes(log), _cause_of_death(worker.process.exitcode or 0 if status is None else status, log))


def release() -> None:
    """End the idle workers. The files that they have loaded may change before the next run."""
    while _idle:
        _idle.pop().connection.close()


def _cause_of_death(status: int, log: str) -> str:
    with suppress(OSError):
        if re.search(rb"(?m)^Timeout \(.*\)!$", Path(log).read_bytes()):  # as faulthandler writes it
            return "the method was killed after its time_limit: the log shows where it was stuck"
    return f"the job's process {ending_of(status)}"


def stop_all() -> None:
    """Kill the processes that are computing."""
    while _running:
        _running.pop().kill()
