"""The files that a column's results depend on, besides the code that it imports."""

import glob
import inspect
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from restore.errors import RestoreError
from restore.methods import registry
from restore.sources import File
from restore.study.spec.model import Entry

_SCRIPTS = (".m", ".r", ".jl", ".sh")


def declared_files(entry: Entry, folder: Path) -> tuple[File, ...]:
    """Those in the entry's `files`, any word of its command that names one, and those in its method's `depends_on`.

    What a program opens can be seen only if it is Python. So any other scripts beside a command count too.
    """
    paths = list(
        _found(entry.files, [folder], f"the column {entry.label or entry.method or ' '.join(entry.command or ())}")
    )
    for word in entry.command or ():
        with suppress(OSError, ValueError):  # a word need not be a legal name
            paths += filter(Path.is_file, [folder / entry.directory / word])
    if entry.command:
        folders = dict.fromkeys([folder / entry.directory, *(path.parent for path in paths)])
        paths += (path for each in folders for path in sorted(each.glob("*.*")) if path.suffix.lower() in _SCRIPTS)
    if entry.method:
        kind = registry.find(entry.method)
        given = [kind.depends_on] if isinstance(kind.depends_on, str | Path) else kind.depends_on
        paths += _found(given, [Path(inspect.getfile(kind)).parent, Path()], f"the method {kind.name}")
    return tuple(map(File.of, dict.fromkeys(Path(os.path.normpath(path)) for path in paths)))


def _found(given: Sequence[str | Path], folders: list[Path], owner: str) -> Iterator[Path]:
    """The files behind some names of files, folders and patterns, each from the first of `folders` that has any."""
    for name in given:
        if not (matches := next(filter(None, (_matches(folder, name) for folder in folders)), None)):
            places = " or ".join(str(folder.absolute()) for folder in folders)
            raise RestoreError(f"{owner} depends on {name}, which is not in {places}")
        for match in matches:
            paths = sorted(match.rglob("*")) if match.is_dir() else [match]
            yield from (path for path in paths if path.is_file() and "__pycache__" not in path.parts)


def _matches(folder: Path, given: str | Path) -> list[Path]:
    if (folder / given).exists():
        return [folder / given]
    return [folder / name for name in sorted(glob.glob(str(given), root_dir=folder, recursive=True))]  # noqa: PTH207
