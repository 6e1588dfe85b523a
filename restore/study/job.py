"""What a rule hands to its function."""

import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from restore.errors import cause_of
from restore.study import store
from restore.study.store import Record, Store


@dataclass
class Job:
    """The rule's named inputs, its outputs, its slice of the spec and its log.

    The function notes in `files` what it wrote beside its outputs, and in `remarks` anything else for the run to know.
    """

    input: dict[str, list[str]]
    output: list[Path]
    spec: Record
    log: str
    files: list[Path] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    remarks: Record = field(default_factory=dict)

    def open(self, name: str, index: int = 0) -> Store:
        """One of the inputs."""
        return Store(self.input[name][index])

    def located(self, origin: Record) -> Record | None:
        """An origin with its file, if it needs one. None for a catalogued file that could not be fetched."""
        if "picture" not in origin:
            return origin
        notes = {Path(path).stem: path for path in self.input["originals"]}
        file = origin["picture"] in notes and Store(notes[origin["picture"]]).record(store.WHOLE)["file"]
        return origin | {"file": file} if file else None

    def store(self, keys: Iterable[str], compute: Callable[[str], Record]) -> None:
        """Store `compute(key)` for each key. A failure becomes a record, so that the other cases go on."""
        store.write(self.output[0], ((key, self._attempt(compute, key)) for key in keys))

    def _attempt(self, compute: Callable[[str], Record], key: str) -> Record:
        try:
            return compute(key)
        except store.UpstreamError as error:
            return dict(error.args[0])
        except Exception as error:
            traceback.print_exc()
            self.failures.append(cause_of(error))
            return {"error": self.failures[-1], "log": self.log}
