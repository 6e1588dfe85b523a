"""Importing NumPy, SciPy and Numba once for a whole local run, instead of for a second in each of hundreds of jobs.

Each job is still a process of its own, forked from this one. Off Linux, on a cluster, or if this server is gone,
a job simply does its own imports.
"""

import atexit
import gc
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from restore.study.jobs.handover import ACCEPTED, ADDRESS, SUCCEEDED
from restore.study.jobs.runner import run_job

_PRELOADED = ("study.jobs.solve", "study.jobs.score", "study.jobs.image", "study.jobs.degrade", "metrics.ssim")
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def start() -> None:
    """Start a server that lives as long as this process, and tell the jobs where it is."""
    if sys.platform != "linux":
        return
    folder = tempfile.mkdtemp(prefix="restore-")  # only its owner may enter it
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address := str(Path(folder, "jobs")))
        listener.listen()
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            pass_fds=[listener.fileno()],
            stdin=subprocess.PIPE,  # closed when this process ends, however it ends
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
        )
        atexit.register(server.communicate)
        os.environ[ADDRESS] = address


def _serve(listener: socket.socket) -> None:
    import numpy as np

    for module in _PRELOADED:
        import_module(f"restore.{module}")
    import_module("restore.operators.spectral").advance(*np.zeros((2, 1, 1), np.float32))  # wakes Numba
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as connection:
            if os.fork() == 0:
                listener.close()
                _work(connection)


def _work(connection: socket.socket) -> None:
    """Run one job, and die with the process that Snakemake started for it."""

    def die_with_client() -> None:
        with suppress(OSError):
            connection.recv(1)
        os._exit(1)

    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        task_file, (log,), *_ = socket.recv_fds(connection, 4096, 1)
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log, stream.fileno())
        connection.sendall(ACCEPTED)
        threading.Thread(target=die_with_client, daemon=True).start()
        run_job(os.fsdecode(task_file))
        sys.stdout.flush()
        connection.sendall(SUCCEEDED)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(0)


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
