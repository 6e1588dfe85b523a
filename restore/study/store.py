"""The file that a job leaves: a ZIP of arrays, with one JSON record per case. It is written whole or not at all."""

import json
import sys
import traceback
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from restore.errors import RestoreError
from restore.files.atomic import atomic

if TYPE_CHECKING:
    from restore.arrays import Array

Record: TypeAlias = dict[str, Any]
Task: TypeAlias = dict[str, Any]

WHOLE = "*"  # the key of a record that is about the whole job


class UpstreamError(Exception):
    """An earlier job failed on this case. It carries that job's record."""


def failure_marker(output: Path) -> Path:
    """The file whose presence tells the next run to try this job again."""
    return output.with_suffix(".failed")


class Store:
    """Reads a job's file."""

    def __init__(self, path: str | Path) -> None:
        self.path = path
        self.records: dict[str, Record] = json.loads(self.bytes("records.json"))

    def peek(self, key: str) -> Record:
        """A case's record, which has "error" and "log" if it failed."""
        return self.records[key if key in self.records else WHOLE]

    def record(self, key: str) -> Record:
        """A case's record, if it did not fail."""
        if "error" in (record := self.peek(key)):
            raise UpstreamError(record)
        return record

    def array(self, key: str, name: str = "image") -> "Array":
        import numpy as np

        self.record(key)
        with zipfile.ZipFile(self.path) as archive, archive.open(f"{key}/{name}.npy") as member:
            return np.lib.format.read_array(member, allow_pickle=False)

    def bytes(self, name: str) -> bytes:
        with zipfile.ZipFile(self.path) as archive:
            return archive.read(name)


@contextmanager
def _recording(task: Task, record: Record) -> Iterator[None]:
    """Turn a failure into a record, so that the other cases and jobs go on."""
    try:
        yield
    except UpstreamError as error:
        record.update(error.args[0])
    except Exception as error:
        traceback.print_exc(file=sys.stderr)
        cause = str(error) if isinstance(error, RestoreError) else f"{type(error).__name__}: {error}"
        record.update(error=cause, log=task["log"])


def write(task: Task, output: Path, keys: Iterable[str], compute: Callable[[str], Record]) -> None:
    """Store `compute(key)` for each key. Arrays and bytes in a record become members of their own."""
    records: dict[str, Record] = {}
    with atomic(output) as partial, zipfile.ZipFile(partial, "w") as archive:
        for key in keys:
            record = records.setdefault(key, {})
            with _recording(task, record):
                record.update(compute(key))
            for name, value in list(record.items()):
                if isinstance(value, bytes):
                    archive.writestr(f"{key}/{name}", record.pop(name))
                elif getattr(value, "ndim", 0):
                    import numpy as np

                    with archive.open(f"{key}/{name}.npy", "w", force_zip64=True) as member:
                        np.lib.format.write_array(member, record.pop(name), allow_pickle=False)
        archive.writestr("records.json", json.dumps(records))
        if any("error" in record for record in records.values()):
            failure_marker(output).touch()
        else:
            failure_marker(output).unlink(missing_ok=True)
