"""The lock on a working folder. The operating system frees it if the run is killed."""

from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from restore.errors import RestoreError
from restore.execution.notices import say

_FILE = Path("results/.lock")


def _lock() -> BaseFileLock:
    """A marker file could serve where there are no locks, but a killed run would leave it and block the next."""
    return FileLock(_FILE, timeout=0, thread_local=False, fallback_to_soft=False)


def lock_folder() -> BaseFileLock:
    """The lock, which is held until it is released."""
    _FILE.parent.mkdir(exist_ok=True)
    try:
        (lock := _lock()).acquire()
    except Timeout:
        remedy = "wait for it, or choose another --directory"
        raise RestoreError(f"another run is already working in {Path.cwd()}: {remedy}") from None
    except (OSError, NotImplementedError):
        say(["This file system has no locks, so nothing stops a second run in this folder. Do not start one."])
    return lock


def is_locked() -> bool:
    """Whether a run is working in this folder."""
    with suppress(OSError, NotImplementedError):  # a folder that is read-only, or has no locks
        try:
            if _FILE.exists():
                _lock().acquire().lock.release()
        except Timeout:
            return True
    return False
