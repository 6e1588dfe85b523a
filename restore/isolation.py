"""Running a user's code so that it changes no number but its own.

It gets its own arrays, its own state of the global random generators, and the helper modules of its own folder.
"""

import random
import sys
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from functools import partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

_seed: ContextVar[int | None] = ContextVar("seed", default=None)
_running: list[Path | None] = []  # the folder of each plug-in that has been entered and not yet left
_helpers: dict[Path, set[str]] = {}  # what can be imported from each folder of plug-ins
_latest: list[Path] = []  # the folder that was last imported from
_owners: dict[str, Path] = {}  # the folder of each such module in sys.modules
_parked: defaultdict[Path, dict[str, ModuleType]] = defaultdict(dict)  # modules whose names another folder has too


def is_running() -> bool:
    """Whether a user's code has called the caller."""
    return bool(_running)


def holds_plug_ins(folder: Path) -> bool:
    return folder in _helpers


def path_for_jobs() -> list[str]:
    """`sys.path` without the plug-ins of any other project that this process has worked in."""
    return [entry for entry in sys.path if Path(entry) not in _helpers or Path(entry).parent == Path.cwd()]


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Within the block, a user's code finds the global generators in a state that follows from this seed."""
    token = _seed.set(seed)
    try:
        yield
    finally:
        _seed.reset(token)


@contextmanager
def isolated(name: str, folder: Path | None) -> Iterator[None]:
    """Run the block as the plug-in of this name, whose file is in this folder if it is not installed."""
    _running.append(folder)
    try:
        _import_from(folder)
        with nullcontext() if (seed := _seed.get()) is None else _own_generators(zlib.crc32(f"{name} {seed}".encode())):
            yield
    finally:
        _running.pop()
        _import_from(next(filter(None, reversed(_running)), None))


class _Blanks(MetaPathFinder, Loader):
    """Makes a module for each of these `names`, and all within them, in which everything exists and nothing works."""

    def __init__(self, names: Collection[str]) -> None:
        self.names = names

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name.partition(".")[0] in self.names else None

    def exec_module(self, module: ModuleType) -> None:
        from unittest.mock import MagicMock

        vars(module)["__getattr__"] = partial(getattr, MagicMock())


@contextmanager
def blanks(names: Collection[str], folder: Path) -> Iterator[None]:
    """Let the block import these missing libraries. They go afterwards, with the helpers that it has loaded."""
    before = set(sys.modules)
    sys.meta_path.append(finder := _Blanks(names))
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        for name in sys.modules.keys() - before if names else ():
            if name.partition(".")[0] in (*names, *_helpers_in(folder)):
                del sys.modules[name]


@contextmanager
def _own_generators(seed: int) -> Iterator[None]:
    generators: list[tuple[Any, Any, Any]] = [
        (random.getstate, random.seed, random.setstate),
        (np.random.get_state, np.random.seed, np.random.set_state),
    ]
    if hasattr(torch := sys.modules.get("torch"), "set_rng_state") and torch:
        generators.append((torch.get_rng_state, torch.manual_seed, torch.set_rng_state))
    states = [save() for save, _, _ in generators]
    for _, start, _ in generators:
        start(seed)
    try:
        yield
    finally:
        for (_, _, restore), state in zip(generators, states, strict=True):
            restore(state)


def _import_from(folder: Path | None) -> None:
    """Let `import utils` find this folder's utils.py, even if another folder's has been imported."""
    if folder is None:
        return
    own = _helpers_in(folder)
    others: list[str] = []  # folders of plug-ins are at the end, after the libraries. A job inherits its parent's.
    while (last := Path(sys.path[-1])) in _helpers or (last.is_absolute() and last.parent == folder.parent):
        others.insert(0, sys.path.pop())
    # A package without __init__.py would be merged with a rival's, and would lose to its module.
    beside = (other for other in map(Path, others) if other != folder and other.parent == folder.parent)
    sys.path += [str(folder), *(str(other) for other in beside if not own & _helpers_in(other))]
    for last in [*_latest] if _latest != [folder] else ():
        _owners.update({name: last for name in _helpers[last] - _owners.keys() if _is_from(last, name)})
    _latest[:] = [folder]
    for name in [name for name in own & _owners.keys() if _owners[name] != folder]:
        names = [each for each in sys.modules if each.partition(".")[0] == name]
        _parked[_owners.pop(name)].update({each: sys.modules.pop(each) for each in names})
    sys.modules.update(_parked.pop(folder, {}))


def _helpers_in(folder: Path) -> set[str]:
    if folder not in _helpers:
        _helpers[folder] = {path.stem for path in folder.glob("*") if path.name != "__pycache__"}
    return _helpers[folder]


def _is_from(folder: Path, name: str) -> bool:
    """Whether the module of this name is the folder's. A package without __init__.py has no file."""
    if not (spec := getattr(sys.modules.get(name), "__spec__", None)):
        return False
    return folder in Path(spec.origin).parents if spec.origin else (folder / name).is_dir()
