"""`python -m restore.study.jobs TASK [--crashed]`: run one job of the workflow from its task file."""

import json
import sys
from importlib import import_module
from pathlib import Path

from restore.errors import RestoreError
from restore.study import store


def _crashed(key: str) -> store.Record:
    raise RestoreError("the job's process ended abnormally: it crashed, was killed, or ran out of memory or disk")


def main(task_file: str, *flags: str) -> None:
    task = json.loads(Path(task_file).read_bytes())
    output = Path(task["output"])
    if "--crashed" in flags:  # the shell's second command: leave a record, so that the tables can say so
        store.write(task, output, [store.WHOLE], _crashed)
    else:
        import_module(task["module"]).run(task, output)


if __name__ == "__main__":
    main(*sys.argv[1:])
