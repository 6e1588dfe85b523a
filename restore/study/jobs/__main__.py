"""`python -m restore.study.jobs TASK [--crashed]`: run one job of the workflow from its task file."""

import json
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from time import perf_counter

from restore.errors import RestoreError
from restore.study import store


def _crashed(key: str) -> store.Record:
    raise RestoreError("the job's process ended abnormally: it crashed, was killed, or ran out of memory or disk")


def _megabytes() -> int | None:
    """This process's peak memory, where Linux tells it."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) // 1024
    return None


def main(task_file: str, *flags: str) -> None:
    task = json.loads(Path(task_file).read_bytes())
    output = Path(task["output"])
    if "--crashed" in flags:  # the shell's second command: leave a record, so that the tables can say so
        store.write(task, output, [store.WHOLE], _crashed)
        return
    stage = import_module(task["module"])
    started = perf_counter()
    stage.run(task, output)
    used = {"stage": task["module"].rpartition(".")[2], "seconds": perf_counter() - started, "megabytes": _megabytes()}
    print(json.dumps(used))


if __name__ == "__main__":
    main(*sys.argv[1:])
