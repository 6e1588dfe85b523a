"""Fingerprints of code: a file together with the modules of this package that it imports as it loads.

Comments and docstrings do not count. Neither do imports inside functions, which a job records when they happen.
"""

import ast
import hashlib
import json
import os
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

from restore.locations import PACKAGE

UNREADABLE = "unreadable"
INPUT = "restore.input"  # an audit event
_OURS = "restore:"

_checksums: dict[str, list[Any]] = {}  # of each file, followed by the state that it then had
_recalled: dict[str, list[Any]] = {}


class Source(NamedTuple):
    """A digest of a file's code, and the names that it imports as it loads."""

    digest: str
    imports: frozenset[str]


@dataclass(frozen=True)
class File:
    """An input file, with the SHA-256 that it had when the run was planned."""

    path: Path
    sha256: str

    @classmethod
    def of(cls, path: Path) -> Self:
        return cls(path, sha256(path))


def state_of(path: Path) -> tuple[int, ...]:
    """A file's dates and length, which any change to it changes."""
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_ctime_ns, status.st_size
    return ()


def sha256(path: Path) -> str:
    """The SHA-256 of a file, or UNREADABLE. The file is read only once while it stays the same."""
    name, state = os.path.abspath(path), state_of(path)  # noqa: PTH100 (pathlib is slow for thousands of files)
    if (known := _checksums.get(name)) and tuple(known[1:]) == state:
        return known[0]
    with suppress(OSError), path.open("rb") as file:
        _checksums[name] = known = [hashlib.file_digest(file, "sha256").hexdigest(), *state]
        return known[0]
    return UNREADABLE


def recall_checksums(index: Path) -> None:
    """Take over those that an earlier run has kept, so that a run with nothing to do need not read gigabytes."""
    with suppress(OSError, ValueError):
        _checksums.update(json.loads(index.read_bytes()))
        _recalled.update(_checksums)


def checksums_to_keep() -> str:
    """As JSON, if any is new. A file that was changed just now could change again without its dates showing that."""
    if _checksums == _recalled:
        return ""
    settled = time.time_ns() - 2 * 10**9
    found = (item for item in list(_checksums.items()) if item[1][2:3] < [settled])
    return json.dumps({name: known for name, known in found if tuple(known[1:]) == state_of(Path(name))})


def content(path: Path) -> str:
    """A digest of a file, of the code in a Python file, or of the names in a folder."""
    if path.is_dir():
        return hashlib.sha256(os.fsencode("/".join(sorted(os.listdir(path))))).hexdigest()  # noqa: PTH208
    return source(path).digest if path.suffix == ".py" else sha256(path)


def note_input(path: str | Path, flags: int = os.O_RDONLY) -> None:
    """Tell a job's recording of a file that was opened where Python cannot see it, with the flags of `os.open`."""
    sys.audit(INPUT, path, None, flags)


def source(path: Path) -> Source:
    return _source(path, state_of(path))


@cache
def _source(path: Path, _: tuple[int, ...]) -> Source:
    try:
        tree = ast.parse(path.read_bytes())
    except (OSError, SyntaxError, ValueError):  # such as a compiled extension
        return Source(sha256(path), frozenset())
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = None
    # Digests are stored with tuned parameters, so every Python must write the tree as 3.11 does.
    options: dict[str, Any] = {"show_empty": True} if sys.version_info >= (3, 13) else {}
    text = ast.dump(tree, **options).replace(", type_params=[]", "")
    return Source(hashlib.sha256(text.encode()).hexdigest(), frozenset(_imports(tree)))


def _imports(node: ast.AST) -> Iterator[str]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from (alias.name for alias in child.names)
        elif isinstance(child, ast.ImportFrom) and child.module and not child.level:
            yield from (child.module, *(f"{child.module}.{alias.name}" for alias in child.names))
        elif isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING":
            yield from _imports(ast.Module(child.orelse, []))
        elif isinstance(child, ast.stmt) and not isinstance(child, ast.FunctionDef):
            yield from _imports(child)


@cache
def module_file(name: str) -> Path | None:
    """The file of one of this package's modules, without importing it."""
    top, *parts = name.split(".")
    if top != "restore" or not parts:
        return None
    path = PACKAGE.joinpath(*parts).with_suffix(".py")
    return path if path.is_file() else None


def closure(*files: Path) -> set[Path]:
    """The files, and all the modules of this package that they import as they load."""
    found: set[Path] = set()
    pending = list(files)
    while pending:
        if (path := pending.pop()) not in found:
            found.add(path)
            pending += filter(None, map(module_file, source(path).imports))
    return found


def fingerprint(*files: Path) -> str:
    """A short digest that changes whenever the code of these files, or of their closure, does."""
    digests = sorted(f"{portable(path)} {source(path).digest}" for path in closure(*files))
    return hashlib.sha256(os.fsencode("\n".join(digests))).hexdigest()[:16]


def portable(path: Path) -> str:
    """A name for a file that stays the same when this package or the working folder moves."""
    text = path.as_posix()
    for folder, prefix in ((PACKAGE, _OURS), (Path.cwd(), "")):
        if text.startswith(start := f"{folder.as_posix()}/"):
            return prefix + text.removeprefix(start)
    return text


def is_ours(name: str) -> bool:
    """Whether a portable name is that of a file of this package."""
    return name.startswith(_OURS)


def located(name: str) -> Path:
    """The inverse of `portable`."""
    return PACKAGE / name.removeprefix(_OURS) if is_ours(name) else Path.cwd() / name
