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
    path = PACKAGE.joinpath(*parts).with_suffix(".py")
    return path if top == "restore" and parts and path.is_file() else None


@cache
def _read(path: Path) -> tuple[str, frozenset[Path]]:
    """The digest of one file's syntax tree, and the files that it imports."""
    tree = ast.parse(path.read_bytes(), filename=path.name)
    names: list[str] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = None
    files = {module_file(name) for name in names}
    if PACKAGE not in path.parents:  # a user's method may import the files beside it
        files |= {beside for name in names if (beside := path.with_name(f"{name}.py")).is_file()}
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), frozenset(file for file in files if file)


@cache
def fingerprint(*files: Path) -> str:
    """A short digest that changes whenever the code of these files, or of what they import, does."""
    digests: dict[Path, str] = {}
    pending = list(files)
    while pending:
        path = pending.pop()
        if path not in digests:
            digests[path], imported = _read(path)
            pending += imported
    return hashlib.sha256("".join(sorted(digests.values())).encode()).hexdigest()[:16]
