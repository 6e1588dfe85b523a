"""Replacing the contents of an output folder."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from restore.files.atomic import write_text
from restore.study.store import Record


@contextmanager
def publishing(stamp: Path, *patterns: str) -> Iterator[Record]:
    """Delete the last job's files beside `stamp`, and write the stamp last, with the record that the block fills.

    The stamp's name holds the job's digest, so the folder counts as done only for the inputs that filled it.
    """
    stamp.parent.mkdir(parents=True, exist_ok=True)
    for pattern in (".*.done", ".partial-*", *patterns):
        for path in stamp.parent.glob(pattern):
            path.unlink()
    record: Record = {}
    yield record
    write_text(stamp, json.dumps(record))


def read_stamp(path: str) -> Record:
    return json.loads(Path(path).read_bytes())
