"""Replacing a job's files in a folder that users know, and may keep files of their own in."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from restore.files.atomic import write_text
from restore.study.store import Record, Task


@contextmanager
def publishing(task: Task, stamp: Path) -> Iterator[Record]:
    """Delete the files that the last stamp lists, and write the new stamp last, with the record that the block fills.

    The stamp's name holds the job's digest, so the folder counts as done only for the inputs that filled it.
    """
    for older in stamp.parent.glob(".*.done"):
        files = read_stamp(str(older))["files"]
        older.unlink()
        for name in files:
            stamp.with_name(name).unlink(missing_ok=True)
    for partial in stamp.parent.glob(".partial-*"):
        partial.unlink()
    record: Record = {"files": [path.name for path in map(Path, task["outputs"]) if path.parent == stamp.parent]}
    yield record
    write_text(stamp, json.dumps(record))


def read_stamp(path: str) -> Record:
    return json.loads(Path(path).read_bytes())
