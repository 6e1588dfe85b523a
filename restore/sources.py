"""Fingerprints of code: a file together with every file that it imports, and the versions of its libraries.

Neither Snakemake nor Numba's cache notices a change in an imported module, so both are keyed on these.
Comments and docstrings do not count. Imports are followed by their text, so a module that is loaded by name
(a method, from the registry) belongs only to the fingerprints that ask for it.
"""

import ast
import hashlib
import sys
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from restore.locations import PACKAGE

_DISTRIBUTIONS = {"PIL": "pillow", "pywt": "pywavelets", "skimage": "scikit-image", "yaml": "pyyaml"}
_PLUMBING = {"filelock", "platformdirs", "restore"}  # no number depends on their versions

_seen: dict[Path, tuple[int, int]] = {}  # the date and length of each file when it was read
_parsed: set[Path] = set()


class _Source(NamedTuple):
    digest: str
    files: frozenset[Path]
    packages: frozenset[str]


def _state(path: Path) -> tuple[int, int]:
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return 0, 0


def sha256(path: Path) -> str:
    """The SHA-256 of a file, which is read only once while it stays the same."""
    state = _state(path := path.absolute())
    _seen.setdefault(path, state)
    return _sha256(path, state)


@cache
def _sha256(path: Path, _: tuple[int, int]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def module_file(name: str) -> Path | None:
    """The file of one of this package's modules, without importing it."""
    top, *parts = name.split(".")
    if top != "restore" or not parts:
        return None
    path = PACKAGE.joinpath(*parts).with_suffix(".py")
    return path if path.is_file() else None


def _roots(path: Path, name: str) -> list[Path]:
    """Where an import of a user's file may lead: its own folder, or a package that is not in site-packages."""
    if dots := len(name) - len(name.lstrip(".")):
        return [path.parents[dots - 1]]
    roots, top = [next(folder for folder in path.parents if not (folder / "__init__.py").is_file())], name.split(".")[0]
    with suppress(ImportError, ValueError):
        if top not in (*sys.stdlib_module_names, "restore") and (spec := find_spec(top)) and spec.origin:
            origin = Path(spec.origin)
            if not {"site-packages", "dist-packages"} & set(origin.parts):
                roots.append(origin.parents[origin.name == "__init__.py"])
    return roots


def _neighbours(path: Path, names: list[str]) -> set[Path | None]:
    """For a user's method or a plug-in: the files of those of these modules that may be edited in place."""
    found: set[Path | None] = set()
    for name in names:
        for place in _roots(path, name):
            for part in filter(None, name.split(".")):
                place /= part
                found |= {file for file in (place.with_suffix(".py"), place / "__init__.py") if file.is_file()}
    return found


@cache
def _read(path: Path) -> _Source:
    """The digest of one file's syntax tree, and what it imports."""
    _seen.setdefault(path, _state(path))
    _parsed.add(path)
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
    packages = {name.split(".")[0] for name in names} - {"", *sys.stdlib_module_names, *_PLUMBING}
    digest = hashlib.sha256(ast.dump(tree).encode()).hexdigest()
    return _Source(digest, frozenset(file for file in files if file), frozenset(packages))


@cache
def closure(*files: Path) -> frozenset[Path]:
    """The files, and all that they import."""
    found: set[Path] = set()
    pending = list(files)
    while pending:
        if (path := pending.pop()) not in found:
            found.add(path)
            pending += _read(path).files
    return frozenset(found)


def fingerprint(*files: Path) -> str:
    """A short digest that changes whenever the code of these files, or of what they import, does."""
    return hashlib.sha256("".join(sorted(_read(path).digest for path in closure(*files))).encode()).hexdigest()[:16]


def libraries(*files: Path, also: tuple[str, ...] = ()) -> dict[str, str]:
    """The version of each installed library that these files import, or that what they import does."""
    packages = set(also).union(*(_read(path).packages for path in closure(*files)))
    return {name: version for package in sorted(packages) for name, version in _versions(package).items()}


@cache
def _versions(package: str) -> dict[str, str]:
    from importlib import metadata

    with suppress(metadata.PackageNotFoundError):
        name = _DISTRIBUTIONS.get(package, package)
        return {name: metadata.version(name)}
    return {name: metadata.version(name) for name in sorted(metadata.packages_distributions().get(package, ()))}


def is_edited(path: Path) -> bool:
    """Whether a file has changed since it was first read for a digest. In code, comments do not count."""
    if _state(path) == _seen[path := path.absolute()]:
        return False
    with suppress(OSError, SyntaxError):
        return path not in _parsed or _read.__wrapped__(path).digest != _read(path).digest
    return True
