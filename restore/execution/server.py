"""Starting interpreters for jobs. It imports little, so that the fork server can begin to load at once."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from multiprocessing import forkserver

FORKS = sys.platform == "linux"  # elsewhere there is no fork, or the system's libraries do not survive one
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Logs are read as UTF-8. On Windows, Python's streams for a console fail once they are redirected to a file.
_PLAIN_STREAMS = {"PYTHONIOENCODING": "utf-8:backslashreplace", "PYTHONLEGACYWINDOWSSTDIO": "1"}
# glibc would hand each freed image back to the system, which must then clear fresh pages for the next.
_KEPT_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(256 << 20)}
STARTING = threading.Lock()


def start_with(start: Callable[[], None], fork: bool) -> None:
    """Call what starts a new interpreter, in the environment that a job needs."""
    # multiprocessing runs the main script again in each child, unless that is a package's __main__.
    sys.modules["__main__"].__spec__ = ModuleSpec("restore.__main__", None)
    # A new interpreter must find the modules that this one does, and none in the working folder besides.
    starting = ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONSAFEPATH": "1"}
    starting |= _KEPT_MEMORY if fork else _PLAIN_STREAMS
    before = {name: os.environ[name] for name in starting if name in os.environ}
    os.environ.update(starting)
    try:
        start()
    finally:
        for name in starting:
            del os.environ[name]
        os.environ.update(before)


def start_server(*more: str) -> None:
    """Let the fork server load its libraries, and `more` modules, while this process does something else."""
    if FORKS:
        multiprocessing.get_context("forkserver").set_forkserver_preload([*more, "restore.execution.warm"])
        with STARTING:
            start_with(forkserver._forkserver.ensure_running, fork=True)
