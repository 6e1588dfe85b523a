"""Fingerprints of code: a file together with every file of this package that it imports.

Neither Snakemake nor Numba's cache notices a change in an imported module, so both are keyed on these.
Comments and docstrings do not count. Imports are followed by their text, so a module that is loaded by name
(a method, from the registry) belongs only to the fingerprints that ask for it.
"""

import ast
import hashlib
from functools import cache
from pathlib import Path

from restore.locations import PACKAGE


def module_file(name: str) -> Path | None:
    """The file of one of this package's modules, without importing it."""
    top, *parts = name.split(".")
    if top != "restore" or not parts:
        return None
    path = PACKAGE.joinpath(*parts).with_suffix(".py")
    return path if path.is_file() else None


def _neighbours(path: Path, names: list[str]) -> set[Path | None]:
    """For a user's method or a plug-in: the files of these modules in its own folder or package."""
    root = next(folder for folder in path.parents if not (folder / "__init__.py").is_file())
    found: set[Path | None] = set()
    for name in names:
        dots = len(name) - len(name.lstrip("."))
        place = path.parents[dots - 1] if dots else root
        for part in filter(None, name.split(".")):
            place /= part
            found |= {file for file in (place.with_suffix(".py"), place / "__init__.py") if file.is_file()}
    return found


@cache
def _read(path: Path) -> tuple[str, frozenset[Path]]:
    """The digest of one file's syntax tree, and the files that it imports."""
    tree = ast.parse(path.read_bytes(), filename=path.name)
    names: list[str] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (f"{node.module}." if node.module else "")
            names += [module.removesuffix(".") or ".", *(module + alias.name for alias in node.names)]
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = None
    files = set(map(module_file, names)) | (set() if PACKAGE in path.parents else _neighbours(path, names))
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), frozenset(file for file in files if file)


@cache
def closure(*files: Path) -> frozenset[Path]:
    """The files, and all that they import."""
    found: set[Path] = set()
    pending = list(files)
    while pending:
        if (path := pending.pop()) not in found:
            found.add(path)
            pending += _read(path)[1]
    return frozenset(found)


def fingerprint(*files: Path) -> str:
    """A short digest that changes whenever the code of these files, or of what they import, does."""
    return hashlib.sha256("".join(sorted(_read(path)[0] for path in closure(*files))).encode()).hexdigest()[:16]


@cache
def versions(*files: Path) -> dict[str, tuple[int, str]]:
    """The date and the digest of each file in the closure."""
    return {str(path): (path.stat().st_mtime_ns, _read(path)[0]) for path in closure(*files)}


def edited(since: dict[str, tuple[int, str]]) -> list[str]:
    """The files whose code is no longer what `versions` saw."""
    touched = [path for path, (date, _) in since.items() if Path(path).stat().st_mtime_ns != date]
    return [path for path in touched if _read.__wrapped__(Path(path))[0] != since[path][1]]
