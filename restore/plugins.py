"""What methods, metrics, noises and operators share: declared parameters, and being found by name."""

import inspect
import os
import re
import sys
import zlib
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cache, cached_property, wraps
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar, Generic, Self, SupportsIndex, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from restore.errors import RestoreError, unknown
from restore.isolation import blanks, isolated, seeded
from restore.locations import PACKAGE
from restore.sources import note_input

_USERS = "restore_user_"  # begins the name of a module that was made from a user's file

_obstacles: dict[str, str] = {}  # by module


class Plugin(BaseModel):
    """A class with a `name`, whose fields are its parameters."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    name: ClassVar[str]
    _entries: ClassVar[tuple[str, ...]] = ()  # the functions of a subclass that are given arrays

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        for name in () if is_built_in(cls) else cls._entries:
            if (function := inspect.getattr_static(cls, name, None)) and not is_built_in(function):
                setattr(cls, name, _guarded(function))

    @classmethod
    def checked(cls, parameters: dict[str, Any]) -> Self:
        """An instance with these parameters, or a one-line error about the first that is wrong."""
        for key in parameters:
            if key not in cls.model_fields:
                raise unknown(f"{cls.name} parameter", key, cls.model_fields)
        try:
            with running(cls):
                return cls(**parameters)
        except ValidationError as error:
            first = error.errors()[0]
            key = ".".join(map(str, first["loc"]))
            if first["type"] == "missing":
                raise RestoreError(f"{cls.name} needs the parameter {key!r}: give it a value") from None
            cause = first["msg"].removeprefix("Value error, ")
            where = f" parameter {key}={first['input']!r}" if key else ""
            raise RestoreError(f"{cls.name}{where}: {cause}") from None

    @classmethod
    def from_text(cls, text: str) -> Self:
        """An instance whose fields are set in order from values such as "9,5"."""
        values = text.split(",") if text else []
        if len(values) > len(cls.model_fields):
            raise RestoreError(f"that is too many numbers for {cls.name}")
        parameters: dict[str, Any] = dict(zip(cls.model_fields, values, strict=False))
        for name, value in parameters.items():
            if (kind := cls.model_fields[name].annotation) not in (str, Path):
                try:
                    parameters[name] = float(value)
                except ValueError:
                    if kind in (int, float):
                        raise RestoreError(f"{text} is not a list of numbers") from None
        return cls.checked(parameters)

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """Another process makes a user's plug-in afresh, so that it sees the files which that reads."""
        if is_built_in(kind := type(self)):
            return super().__reduce_ex__(protocol)
        parameters = {name: getattr(self, name) for name in self.model_fields_set}
        if not _folder_of(kind):
            return kind.checked, (parameters,)
        return _from_file, (Path(inspect.getfile(kind)), kind.__name__, parameters)


P = TypeVar("P", bound=Plugin)


def is_built_in(thing: object) -> bool:
    """Whether a plug-in, its class or a function is part of this package."""
    return str(getattr(thing, "__module__", "")).startswith("restore.")


def _folder_of(kind: type) -> Path | None:
    return Path(inspect.getfile(kind)).parent if kind.__module__.startswith(_USERS) else None


def running(plugin: Plugin | type[Plugin]) -> AbstractContextManager[None]:
    """The block in which a plug-in's code runs. A parameter that names a file counts as read: C may open it unseen."""
    if is_built_in(kind := plugin if isinstance(plugin, type) else type(plugin)):
        return nullcontext()
    if plugin is not kind and obstacle(kind):
        raise RestoreError(obstacle(kind))
    for value in () if plugin is kind else vars(plugin).values():
        if isinstance(value, str | Path) and os.path.isfile(value):  # noqa: PTH113 (a text need not be a legal name)
            note_input(value)
    return isolated(getattr(kind, "name", kind.__name__), _folder_of(kind))


def _guarded(function: Any) -> Callable[..., Any]:
    @wraps(function)
    def guarded(self: Plugin, *arguments: Any, **options: Any) -> Any:
        own = (each.copy(order="K") if isinstance(each, np.ndarray) else each for each in arguments)
        with running(self):
            return function.__get__(self, type(self))(*own, **options)

    return guarded


def with_files_in(folders: Sequence[Path], kind: type[Plugin], parameters: dict[str, Any]) -> dict[str, Any]:
    """The parameters, where each one of type Path is taken from the first of these folders that has it."""
    paths = [name for name, field in kind.model_fields.items() if field.annotation in (Path, Path | None)]
    places = {name: [folder / parameters[name] for folder in folders] for name in paths if parameters.get(name)}
    return parameters | {name: next(filter(Path.exists, found), parameters[name]) for name, found in places.items()}


def _from_file(path: Path, class_name: str, parameters: dict[str, Any]) -> Plugin:
    """A user's file is no module that could be imported."""
    return getattr(load(path), class_name).checked(parameters)


@cache
def load(path: Path) -> ModuleType:
    """A user's file, compiled from its text: a cached .pyc can miss a quick edit.

    If it imports a library that is missing, a blank takes that one's place. Its classes are then known, but cannot run.
    """
    missing, first = list[str](), ""
    while True:
        try:
            with blanks(missing, path.parent):
                module = _executed(path)
            break
        except (Exception, SystemExit) as error:
            first = first or f"{path} cannot be loaded ({type(error).__name__}: {error}): mend or move it"
            name = (error.name or "") if isinstance(error, ModuleNotFoundError) else ""
            if not name.isidentifier() or name in missing:
                raise RestoreError(first) from error
            missing.append(name)
    if missing:
        _obstacles[module.__name__] = f"{path} needs {', '.join(missing)}, which cannot be imported: install it"
    return module


def _executed(path: Path) -> ModuleType:
    name = f"{_USERS}{path.stem}_{zlib.crc32(os.fsencode(path.parent)):x}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__, code = str(path), compile(path.read_bytes(), path, "exec")
    bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True  # the same goes for the files that it imports
    try:
        with seeded(0), isolated(path.name, path.parent):
            exec(code, vars(module))
    finally:
        sys.dont_write_bytecode = bytecode
    return module


def obstacle(plugin: Plugin | type[Plugin]) -> str:
    """Why it cannot run here, if it cannot."""
    return _obstacles.get(plugin.__module__, "")


def _declared(path: Path) -> list[str]:
    """The names that a Python file gives to its classes in so many words. The file is not run."""
    found = re.findall(rb"""\bname\s*(?::[^=\n]*)?=\s*["']([^"'\n]+)["']""", path.read_bytes())
    return [name.decode(errors="replace") for name in found]


class Registry(Generic[P]):
    """The plug-ins of one kind: the built-in ones, installed entry points, and files in a folder of the user's.

    A built-in one is in the file of its name, beside that of its base class. The user's folder and the group of entry
    points are named after that package.
    """

    def __init__(self, base: type[P], what: str) -> None:
        self.base, self.what = base, what
        self.lent: dict[str, type[P]] = {}  # classes that a caller has given for a while
        self.package = base.__module__.rpartition(".")[0]
        self.folder = self.package.partition(".")[2]

    @cached_property
    def built_in(self) -> tuple[str, ...]:
        files = sorted((PACKAGE / self.folder).glob("[a-z]*.py"))
        return tuple(name for path in files if (name := path.stem.replace("_", "-")) in _declared(path))

    def names(self) -> list[str]:
        """Every name that can be known without running a user's file."""
        added = [*(cls.name for cls in self._installed), *(name for path in self._files() for name in _declared(path))]
        return list(dict.fromkeys([*self.built_in, *added]))

    def __contains__(self, name: str) -> bool:
        return name in self.built_in or name in self.lent or name in self.added(name)

    def find(self, name: str) -> type[P]:
        """The plug-in with this name. Its file is run only now."""
        if found := self.lent.get(name) or self.added(name).get(name):
            return found
        if name in self.built_in:
            # Unlike importlib's function, the built-in one is seen by a job that records what it imports.
            __import__(module := f"{self.package}.{name.replace('-', '_')}")
            return self._named(sys.modules[module], name)
        if name in self.names():
            raise RestoreError(f"the {name!r} in {self.folder}/ is no subclass of restore.{self.base.__name__}")
        raise unknown(self.what, name, self.names())

    def added(self, wanted: str | None = None) -> dict[str, type[P]]:
        """The installed ones and the user's. With a `wanted` name, only the files that state it are run."""
        return self._added(os.getcwd(), wanted)  # noqa: PTH109 (a plan asks many thousand times)

    @cache  # noqa: B019
    def _added(self, _: str, wanted: str | None) -> dict[str, type[P]]:
        files = self._files() if wanted is None else self.files_of(wanted)
        installed = [] if wanted in self.built_in else self._installed  # looking for them is slow
        found: dict[str, type[P]] = {}
        for cls in [*installed, *(cls for path in files for cls in self._defined_in(load(path)))]:
            if cls.name in self.built_in or cls.name in found:
                what = self.base.__name__.lower()
                raise RestoreError(f"{inspect.getfile(cls)}: the {what} name {cls.name!r} is taken: choose another")
            found[cls.name] = cls
        return found

    @cache  # noqa: B019
    def _named(self, module: ModuleType, name: str) -> type[P]:
        return next(cls for cls in self._defined_in(module) if cls.name == name)

    def files_of(self, name: str) -> list[Path]:
        """The user's files that state this name. They are not run."""
        return [path for path in self._files() if name in _declared(path)]

    def _files(self) -> list[Path]:
        return sorted((Path.cwd() / self.folder).glob("[!._]*.py"))

    @cached_property
    def _installed(self) -> list[type[P]]:
        from importlib.metadata import entry_points

        found = []
        for point in entry_points(group=self.package):
            try:
                with seeded(0), isolated(point.name, None):
                    found.append(cls := point.load())
            except Exception as error:
                cause = f"{point.value} cannot be loaded ({error})"
                raise RestoreError(f"the plug-in {cause}: mend or uninstall it") from error
            if not (inspect.isclass(cls) and issubclass(cls, self.base) and hasattr(cls, "name")):
                cause = f"{cls!r} is no subclass of restore.{self.base.__name__} with a name"
                raise RestoreError(f"the plug-in {cause}: mend or uninstall it")
        return found

    def _defined_in(self, module: ModuleType) -> list[type[P]]:
        classes = [cls for cls in vars(module).values() if isinstance(cls, type) and cls.__module__ == module.__name__]
        return [cls for cls in dict.fromkeys(classes) if issubclass(cls, self.base) and "name" in vars(cls)]
