"""The stamp that a finished task leaves in results/.stamps/: its key, the code that it ran and the files it wrote."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cache
from importlib import metadata
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple, Self

from restore.files.atomic import write_text
from restore.sources import UNREADABLE, content, fingerprint, located, sha256
from restore.study.cases import digest
from restore.study.config import STAMPS

CACHE = "results/work/"  # may be deleted: a file there is made again only when another task needs it


class Code(NamedTuple):
    """The source files that a task's process ran, by their portable names, and the libraries that it imported.

    `data` names the files and folders that a user's code has read, and `versions` are those that the libraries had.
    """

    files: tuple[str, ...] = ()
    libraries: tuple[str, ...] = ()
    data: tuple[str, ...] = ()
    versions: tuple[str, ...] = ()

    def joined(self, *others: "Code") -> "Code":
        """All that any of them used, with the libraries' present versions."""
        files, libraries, data = (tuple(sorted({x for each in (self, *others) for x in each[n]})) for n in range(3))
        return Code(files, libraries, data, tuple(map(_version, libraries)))

    def digest(self) -> list[str]:
        """The fingerprint of these files as they are now, and then the libraries' versions.

        One that is not installed counts as unchanged, so that those who lack it can use the results.
        """
        return _digest(self, Path.cwd())


@cache
def _digest(code: Code, _: Path) -> list[str]:
    own, data = fingerprint(*map(located, code.files)), {name: content(located(name)) for name in code.data}
    versions = (_version(name) or was for name, was in zip_longest(code.libraries, code.versions, fillvalue=""))
    return [digest(own, data) if data else own, *versions]


def forget_code() -> None:
    """Have each digest of code taken again, since a file may have changed."""
    _digest.cache_clear()


@cache
def _version(library: str) -> str:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(library)
    return " ".join(map(metadata.version, sorted(_distributions().get(library, ()))))


_distributions = cache(metadata.packages_distributions)


@dataclass(frozen=True)
class Stamp:
    """`files` has the SHA-256 of each file that the task wrote, and `source` the fingerprint that its code had.

    The last four fields say how the job went, for the estimates of later runs.
    """

    key: str
    code: Code
    source: str
    files: dict[str, str]
    failures: list[str]
    again: bool
    log: str
    kind: tuple[str, ...]
    kilosamples: int
    seconds: float
    megabytes: int | None

    @classmethod
    def read(cls, output: Path) -> Self | None:
        """The stamp of an output, if a task has finished it."""
        return cls._load(_path(output))

    @classmethod
    def all_in(cls, directory: Path) -> Iterator[Self]:
        return filter(None, map(cls._load, (directory / STAMPS).rglob("*.json")))

    @classmethod
    def _load(cls, path: Path) -> Self | None:
        with suppress(OSError, ValueError, TypeError, KeyError):
            data = json.loads(path.read_bytes())
            return cls(**data | {"code": Code(*map(tuple, data["code"])), "kind": tuple(data["kind"])})
        return None

    def write(self, output: Path) -> None:
        write_text(_path(output), json.dumps(asdict(self)))

    def is_intact(self) -> bool:
        """Whether every file is still as it was written. One in the cache may be missing."""
        return all(
            sha256(Path(name)) == written != UNREADABLE or (name.startswith(CACHE) and not Path(name).exists())
            for name, written in self.files.items()
        )

    def has_written(self, file: Path) -> bool:
        """Whether a file is one of its own, unchanged. A stamp of version 0.1.0 begins with only the length."""
        written = self.files.get(file.as_posix(), "")
        return file.is_file() and (written == sha256(file) or written.split(" ")[0] == str(file.stat().st_size))


def _path(output: Path) -> Path:
    return STAMPS / f"{output}.json"


def withdraw(output: Path) -> None:
    """Remove an output's stamp, so that it is made again."""
    _path(output).unlink(missing_ok=True)
