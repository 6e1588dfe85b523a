"""Finding methods by name: the built-in ones, installed entry points, and files in ./methods/."""

import importlib
import inspect
import sys
from functools import cache
from pathlib import Path
from types import ModuleType

from restore.errors import RestoreError, unknown
from restore.methods.base import Method

# Every other file here holds the method of its name, and is imported only when that is asked for.
_MACHINERY = ("base", "loop", "registry", "solve")
BUILT_IN = tuple(
    path.stem.replace("_", "-")
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py"))
    if path.stem not in _MACHINERY
)
_YIELDING = ("richardson-lucy", "wiener")  # users' methods had these names first, and keep them
ENTRY_POINTS = "restore.methods"


def module_name(name: str) -> str:
    """The module of a built-in method."""
    return f"restore.methods.{name.replace('-', '_')}"


def _defined_in(module: ModuleType) -> list[type[Method]]:
    classes = [cls for _, cls in inspect.getmembers(module, inspect.isclass) if cls.__module__ == module.__name__]
    return [cls for cls in classes if issubclass(cls, Method) and "name" in vars(cls)]


def _load(path: Path) -> list[type[Method]]:
    """The methods of a user's file, compiled from its text: a cached .pyc can miss a quick edit."""
    module = sys.modules[f"restore_user_{path.stem}"] = ModuleType(f"restore_user_{path.stem}")
    module.__file__ = str(path)
    sys.path.append(str(path.parent))
    bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True  # the same goes for the files that it imports
    try:
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except Exception as error:
        raise RestoreError(f"{path} cannot be loaded ({type(error).__name__}: {error}): mend or move it") from error
    finally:
        sys.dont_write_bytecode = bytecode
    return _defined_in(module)


@cache
def _added(directory: Path) -> dict[str, type[Method]]:
    from importlib.metadata import entry_points

    found = []
    for point in entry_points(group=ENTRY_POINTS):
        try:
            found.append(point.load())
        except Exception as error:
            raise RestoreError(f"the plug-in {point.value} cannot be loaded ({error}): mend or uninstall it") from error
    for path in sorted((directory / "methods").glob("[!._]*.py")):
        found += _load(path)
    methods: dict[str, type[Method]] = {}
    for cls in found:
        if not (inspect.isclass(cls) and issubclass(cls, Method) and hasattr(cls, "name")):
            raise RestoreError(
                f"the plug-in {cls!r} is no subclass of restore.Method with a name: mend or uninstall it"
            )
        if (cls.name in BUILT_IN and cls.name not in _YIELDING) or cls.name in methods:
            raise RestoreError(f"{inspect.getfile(cls)}: the method name {cls.name!r} is taken: choose another")
        methods[cls.name] = cls
    return methods


def added() -> dict[str, type[Method]]:
    """The user's own methods, by name."""
    return _added(Path.cwd())


def names() -> list[str]:
    """Every method's name."""
    return list(dict.fromkeys([*BUILT_IN, *added()]))


def is_built_in(name: str) -> bool:
    return name in BUILT_IN and not (name in _YIELDING and name in added())


def find(name: str) -> type[Method]:
    """The method with this name."""
    if is_built_in(name):
        return _defined_in(importlib.import_module(module_name(name)))[0]
    if name not in added():
        raise unknown("method", name, names())
    return added()[name]
