"""A task whose file holds one typed record for each case: as JSON, or with packed arrays as a zip archive."""

import json
import traceback
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any, TypeVar

from restore.errors import NotApplicableError, RestoreError, cause_of
from restore.files.atomic import atomic, write_text
from restore.study.cases import digest
from restore.study.tasks import stamps
from restore.study.tasks.packing import packed, unpacked
from restore.study.tasks.task import Failure, Notes, Task

K = TypeVar("K")
R = TypeVar("R")

_CRASH = "all"  # the name of the only record of a task that crashed


class UpstreamError(Exception):
    """An earlier task failed on this case."""

    def __init__(self, failure: Failure) -> None:
        super().__init__(failure.error)
        self.failure = failure


@dataclass(frozen=True, eq=False)
class ArchiveTask(Task):
    """A case that fails gets a `Failure` as its record, so that the other cases, and the report, go on."""

    def record_crash(self, failure: Failure) -> None:
        self._write([(_CRASH, failure)])

    def _name(self, key: Any) -> str:
        """What the file calls the record of a case, or of any other JSON-like key."""
        return key if isinstance(key, str) else digest(key)

    def _store(self, keys: Iterable[K], compute: Callable[[K], object], notes: Notes) -> None:
        """Write the dataclass `compute(key)` for each key."""

        def attempt(key: K) -> object:
            try:
                return compute(key)
            except UpstreamError as error:
                return error.failure
            except NotApplicableError as error:
                return Failure(str(error), notes.log, is_applicable=False)
            except (Exception, SystemExit) as error:
                if notes.raises:
                    raise
                traceback.print_exc()
                notes.failures.append(cause_of(error))
                return Failure(notes.failures[-1], notes.log)

        self._write((self._name(key), attempt(key)) for key in keys)

    def _write(self, records: Iterable[tuple[str, object]]) -> None:
        """Whole or not at all. Each record's arrays are written before the next is asked for."""
        if self.output.suffix == ".json":
            write_text(self.output, json.dumps({name: vars(record) for name, record in records}, indent=1, default=str))
            return
        plain = {}
        with atomic(self.output) as partial, zipfile.ZipFile(partial, "w") as archive:
            for name, record in records:
                plain[name] = {field: value for field, value in vars(record).items() if not getattr(value, "ndim", 0)}
                for field in vars(record).keys() - plain[name].keys():
                    archive.writestr(f"{name}/{field}.tif", packed(getattr(record, field)))
                del record  # before the next is computed
            archive.writestr("records.json", json.dumps(plain, default=str))

    def _load(self, key: Any, kind: type[R]) -> R:
        """A case's record. If the case failed, whatever is computed from it fails in the same words."""
        if isinstance(record := self._load_or_failure(key, kind), Failure):
            raise UpstreamError(record)
        return record

    def _load_or_failure(self, key: Any, kind: type[R]) -> R | Failure:
        name = _CRASH if _CRASH in self._records else self._name(key)
        if "error" in (fields := self._records[name]):
            return Failure(**fields)
        if self.output.suffix == ".json":
            return kind(**fields)
        with self._reading(), zipfile.ZipFile(self.output) as archive:
            members = (member for member in map(PurePosixPath, archive.namelist()) if member.parent.name == name)
            return kind(**fields, **{member.stem: unpacked(archive.read(str(member))) for member in members})

    @cached_property
    def _records(self) -> dict[str, dict[str, Any]]:
        with self._reading():
            if self.output.suffix == ".json":
                return json.loads(self.output.read_bytes())
            with zipfile.ZipFile(self.output) as archive:
                return json.loads(archive.read("records.json"))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """Damage in the middle of a file shows only when it is read."""
        try:
            yield
        except (zipfile.BadZipFile, EOFError, ValueError):
            stamps.withdraw(self.output)
            raise RestoreError(f"{self.output} is damaged: run again, which remakes it") from None
