"""The file that a computing job leaves: one record for each case, as JSON, or with arrays as an .npz archive."""

import json
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from restore.arrays import Array
from restore.files.atomic import atomic, write_text

Record: TypeAlias = dict[str, Any]

WHOLE = "all"  # the key of a record that is about the whole job
ABOUT = "about"  # the key of the record that says where an image comes from


class UpstreamError(Exception):
    """An earlier job failed on this case. It carries that job's record."""


class Store:
    """Reads a job's file."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self.records: dict[str, Record]
        if self.path.suffix == ".json":
            self.records = json.loads(self.path.read_bytes())
        else:
            with zipfile.ZipFile(self.path) as archive:
                self.records = json.loads(archive.read("records.json"))

    def peek(self, key: str) -> Record:
        """A case's record, which has "error" and "log" if it failed."""
        return self.records[key if key in self.records else WHOLE]

    def record(self, key: str) -> Record:
        """A case's record, if it did not fail."""
        if "error" in (record := self.peek(key)):
            raise UpstreamError(record)
        return record

    def has(self, key: str, name: str) -> bool:
        with zipfile.ZipFile(self.path) as archive:
            return f"{key}/{name}.npy" in archive.namelist()

    def array(self, key: str, name: str = "image") -> Array:
        self.record(key)
        with zipfile.ZipFile(self.path) as archive, archive.open(f"{key}/{name}.npy") as member:
            return np.lib.format.read_array(member, allow_pickle=False)


def truth_for(true: Array, observation: Record) -> Array:
    """The part of the true image that an observation shows."""
    return true[tuple(slice(*ends) for ends in observation.get("window", ()))]


def write(path: Path, records: Iterable[tuple[str, Record]]) -> None:
    """Store records, whole or not at all. Each one's arrays are written before the next is asked for."""
    if path.suffix == ".json":
        write_text(path, json.dumps(dict(records), ensure_ascii=True, indent=1))
        return
    kept: dict[str, Record] = {}
    with atomic(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        for key, record in records:
            kept[key] = record
            for name in [name for name, value in record.items() if getattr(value, "ndim", 0)]:
                with archive.open(f"{key}/{name}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, record.pop(name), allow_pickle=False)
        archive.writestr("records.json", json.dumps(kept))
