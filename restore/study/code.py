"""What a job's numbers depend on besides the spec: its code, that code's libraries, and declared files."""

import glob
import inspect
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from restore.errors import RestoreError
from restore.methods import registry
from restore.methods.base import Method
from restore.sources import closure, fingerprint, is_edited, libraries, module_file, sha256
from restore.study.spec import Entry
from restore.study.store import Record

_behind: dict[str, set[Path]] = {}


def _files(*modules: str) -> tuple[Path, ...]:
    return tuple(path for module in modules if (path := module_file(module)))


@cache
def code(
    *modules: str,
    method: str | None = None,
    automatic: bool = False,
    data: tuple[str, ...] = (),
    further: tuple[tuple[str, Path], ...] = (),
) -> Record:
    """The fingerprint of some of this package's modules and of a method.

    `data` names libraries that are read as files, and `further` holds files to watch, each under a name.
    """
    files = _files(*modules, *["restore.automatic.deblur", "restore.methods.auto"] * automatic)
    declared = dict(further)
    if method:
        files, declared = (*files, *_method_files(method)), declared | _declared(registry.find(method))
    digests = {name: sha256(path) for name, path in declared.items()}
    found = {"source": fingerprint(*files), "libraries": libraries(*files, also=data), "files": digests}
    _behind[str(found)] = {*closure(*files), *declared.values()}
    return found


def edited(found: Record) -> list[Path]:
    """The files behind one of `code`'s fingerprints that have changed since it was taken."""
    return sorted(filter(is_edited, _behind[str(found)]))


def code_of(step: str, entry: Entry, folder: Path, *modules: str) -> Record:
    """The fingerprint of a step that runs a column. Any word of a command that names a file counts as declared."""
    declared = _found(
        entry.files, [folder], f"the column {entry.label or entry.method or ' '.join(entry.command or ())}"
    )
    for word in entry.command or ():
        with suppress(OSError, ValueError):  # a word need not be a legal name
            declared |= {word: folder / word} if (folder / word).is_file() else {}
    modules = (f"restore.study.steps.{step}", *modules, *["restore.study.external"] * (not entry.method))
    return code(*modules, method=entry.method, automatic=entry.automatic, further=tuple(declared.items()))


def _method_files(name: str) -> tuple[Path, ...]:
    """A method's own file, and those that it reaches by name through `restore.solve` or `restore.deblur`."""
    if registry.is_built_in(name):
        return _files(registry.module_name(name))
    found, pending = set(_files("restore.methods.solve")), [Path(inspect.getfile(registry.find(name)))]
    while pending:
        found.add(path := pending.pop())
        text = path.read_text(encoding="utf-8", errors="replace").replace("'", '"')
        found.update(_files(*(registry.module_name(other) for other in registry.BUILT_IN if f'"{other}"' in text)))
        if re.search(r"\bdeblur\b", text):
            found.update(_files("restore.automatic.deblur", registry.module_name("auto")))
        others = {Path(inspect.getfile(kind)) for other, kind in registry.added().items() if f'"{other}"' in text}
        pending += others - found
    return tuple(sorted(found))


def _declared(kind: type[Method]) -> dict[str, Path]:
    """Each file in `depends_on`, which is looked for beside the method, then in the working folder."""
    given = [kind.depends_on] if isinstance(kind.depends_on, str | Path) else kind.depends_on
    return _found(given, [Path(inspect.getfile(kind)).parent, Path.cwd()], f"the method {kind.name}")


def _found(given: Sequence[str | Path], folders: list[Path], owner: str) -> dict[str, Path]:
    """The files behind some names of files, folders and patterns, by their paths from the first of `folders`."""
    files = {}
    for name in given:
        if not (matches := next(filter(None, (_matches(folder, name) for folder in folders)), None)):
            raise RestoreError(f"{owner} depends on {name}, which is not in {' or '.join(map(str, folders))}")
        for path in (path for match in matches for path in (sorted(match.rglob("*")) if match.is_dir() else [match])):
            if path.is_file() and "__pycache__" not in path.parts:
                files[_seen_from(folders[0], path)] = path
    return files


def _seen_from(folder: Path, path: Path) -> str:
    with suppress(ValueError):  # on Windows, no relative path leads to another drive
        return Path(os.path.relpath(path, folder)).as_posix()
    return path.as_posix()


def _matches(folder: Path, given: str | Path) -> list[Path]:
    if (folder / given).exists():
        return [folder / given]
    return [folder / name for name in sorted(glob.glob(str(given), root_dir=folder, recursive=True))]  # noqa: PTH207
