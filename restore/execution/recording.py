"""Recording the code that a task's process really runs and the files that a user's code really opens."""

import builtins
import os
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import CodeType
from typing import Any

from restore import isolation
from restore.locations import PACKAGE, cache_directory
from restore.sources import INPUT, closure, module_file, portable, source, state_of
from restore.study.tasks.stamps import Code

_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))
_PLUMBING = {"platformdirs", "restore", "__mp_main__", *sys.stdlib_module_names}  # no number depends on their versions
_SYSTEM = ("/proc", "/sys", "/dev", "/etc", "/usr", "/run", sys.prefix, sys.base_prefix)
_OPENING, _LISTING = ("open", INPUT), ("os.listdir", "os.scandir")

_digests: dict[Path, str] = {}  # of each source file, as this process loaded it


def _is_editable(path: Path) -> bool:
    """Whether a file is ours or the user's. Any other belongs to a library, and is known by that one's version."""
    is_installed = _STANDARD_LIBRARY in path.parents or {"site-packages", "dist-packages"} & set(path.parts)
    return PACKAGE in path.parents or (not is_installed and path.is_file())


def _is_data(path: Path) -> bool:
    """Whether a file or folder that was read is the user's. Python itself lists the folders that it imports from."""
    system = (folder for folder in _SYSTEM if not Path.cwd().is_relative_to(folder))
    caches = cache_directory(), "results/work", os.getenv("NUMBA_CACHE_DIR") or PACKAGE
    if any(path.is_relative_to(Path(str(folder)).absolute()) for folder in (*system, PACKAGE, *caches)):
        return False
    is_pythons = {"site-packages", "dist-packages", "__pycache__"} & set(path.parts)
    return not (is_pythons or str(path) in sys.path_importer_cache or isolation.holds_plug_ins(path))


def _note(path: Path) -> None:
    if path not in _digests:
        _digests[path] = source(path).digest


def note_loaded_modules() -> None:
    """Note the code of this package's modules as it is now, for the processes that are forked from this one."""
    for path in filter(None, map(module_file, list(sys.modules))):
        _note(path)


class Recording:
    """The modules that were imported, loaded before or not, and the files that were run by any other means."""

    def __init__(self) -> None:
        self.modules: set[str] = set()
        self.files: set[Path] = set()
        self.read: dict[Path, tuple[int, ...]] = {}  # with the state in which each was first found
        self.written: set[Path] = set()
        self._before = set(sys.modules)

    def is_ours(self) -> bool:
        """Whether none of the user's files has been run."""
        return not self.read and all(PACKAGE in path.parents for path in self.files)

    def code(self, data_libraries: tuple[str, ...]) -> Code:
        self.modules |= sys.modules.keys() - self._before
        loaded = {name: getattr(sys.modules[name], "__file__", None) for name in self.modules & sys.modules.keys()}
        paths = {name: Path(file).absolute() for name, file in loaded.items() if isinstance(file, str)}
        own = {name for name, path in paths.items() if _is_editable(path)}
        self.files |= {paths[name] for name in own}
        names = {*(paths.keys() - own), *(name for file in closure(*self.files) for name in source(file).imports)}
        libraries = {name.partition(".")[0] for name in names} - own - _PLUMBING
        files, data = (tuple(sorted(map(portable, paths))) for paths in (self.files, self._data()))
        return Code(files, tuple(sorted(libraries.union(data_libraries))), data)

    def _data(self) -> list[Path]:
        """One that could not be opened counts too, in case it appears. One that has come and gone does not."""
        read = (path for path in self.read.keys() - self.written - self.files if _is_data(path))
        return [path for path in read if path.exists() or not self.read[path]]

    def edited(self) -> list[Path]:
        """The files that have changed since this process loaded them."""
        code = (path for path in closure(*self.files) if _digests.get(path) not in (None, source(path).digest))
        return sorted([*code, *(path for path in self._data() if path.is_file() and state_of(path) != self.read[path])])


@contextmanager
def recording() -> Iterator[Recording]:
    """Record what the block runs. It leaves a hook behind, so it is for a process that then ends."""
    record, plain_import = Recording(), builtins.__import__

    def importing(name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
        if not level:
            record.modules.update([name, *(f"{name}.{each}" for each in fromlist or ())])
        return plain_import(name, globals, locals, fromlist, level)

    def audit(event: str, arguments: tuple[Any, ...]) -> None:
        is_file = event == "exec" and isinstance(code := arguments[0], CodeType) and code.co_filename.endswith(".py")
        if is_file and _is_editable(path := Path(arguments[0].co_filename).absolute()):
            record.files.add(path)
            _note(path)
        elif event == INPUT or (event in (*_OPENING, *_LISTING) and isolation.is_running()):
            opened(arguments[0] or ".", arguments[2] if event in _OPENING else 0)

    def opened(name: object, flags: int) -> None:
        if isinstance(name, str | bytes | os.PathLike) and "\0" not in (text := os.fsdecode(name)):
            if flags & (os.O_WRONLY | os.O_CREAT | os.O_TRUNC):
                record.written.add(Path(text).absolute())
            else:
                record.read.setdefault(Path(text).absolute(), state_of(Path(text)))

    builtins.__import__ = importing
    sys.addaudithook(audit)
    try:
        yield record
    finally:
        builtins.__import__ = plain_import
