"""A task is a frozen value that knows its inputs, its outputs and how to compute them.

Its key covers its fields, its inputs' keys and the code that it ran last time. A finished task leaves that key in a
stamp, so whether a file is current follows from the spec and the stamps, with no other memory of earlier runs.
"""

import hashlib
import json
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from pydantic import BaseModel

from restore.errors import RestoreError
from restore.sources import File, portable
from restore.study.tasks.stamps import Code, Stamp


class Kind(NamedTuple):
    """A step with its method, and the folders of its experiment and its column. Any of these may be empty."""

    step: str = ""
    method: str = ""
    experiment: str = ""
    column: str = ""


class Size(NamedTuple):
    """What a task asks of a cluster. Its time is estimated from its `kilosamples` and the speed of its `kind`."""

    megabytes: int = 600
    minutes: int = 2
    kilosamples: int = 0
    kind: Kind = Kind()


@dataclass(frozen=True)
class Failure:
    """Why a case has no result, and the log of the job that met the error.

    If the method is only not applicable, nothing has gone wrong, and `error` says why it is not.
    """

    error: str
    log: str
    is_applicable: bool = True


@dataclass
class Notes:
    """What a task notes while it computes.

    `files` are those that it wrote besides its outputs. With `again`, the next run repeats it although it did not fail.
    If it `became` another task than was planned, its outputs are stamped as that one's. It has `reused` the results
    of some earlier code. With `raises`, a case that fails ends it.
    """

    log: str = ""
    files: list[Path] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    again: bool = False
    became: "Task | None" = None
    reused: list[Code] = field(default_factory=list)
    raises: bool = False


@dataclass(frozen=True, eq=False)
class Task:
    """Subclasses add all that they need as fields. Each task among those, however deep, is an input."""

    data_libraries: ClassVar[tuple[str, ...]] = ()  # libraries whose files it reads without importing them
    writes: ClassVar[bool] = True  # False if another task writes its outputs

    output: Path
    size: Size = field(default=Size(), compare=False, kw_only=True)  # a field that is not compared is not in the key

    def compute(self, notes: Notes) -> None:
        """Write the outputs."""
        raise NotImplementedError

    def record_crash(self, failure: Failure) -> None:
        """Stand in for `compute`, whose process has ended early. By default the run cannot go on from here."""
        raise RestoreError(f"{failure.error} (see {failure.log})")

    def remember(self, code: Code) -> None:
        """Keep whatever its next version may use again, now that it is known which code made that."""

    @property
    def plug_ins(self) -> tuple[Path, ...]:
        """The user's files that it will load."""
        return ()

    @property
    def step(self) -> str:
        """What its log is called."""
        return type(self).__name__.lower().removeprefix("read")

    @property
    def outputs(self) -> tuple[Path, ...]:
        """Every file that its rule names. The stamp is named after `output`."""
        return (self.output,)

    @property
    def extras(self) -> list[Path]:
        """Further files that it may write, which no rule names."""
        return []

    @property
    def inputs(self) -> list["Task"]:
        return list({task.output: task for task in self._contents[1] if isinstance(task, Task)}.values())

    @property
    def files(self) -> list[File]:
        return [file for file in self._contents[1] if isinstance(file, File)]

    @cached_property
    def stamp(self) -> Stamp | None:
        """The stamp that its output had when the run was planned."""
        return Stamp.read(self.output)

    @cached_property
    def key(self) -> str:
        return self.key_with([task.key for task in self.inputs], self.stamp.code if self.stamp else Code())

    @cached_property
    def is_current(self) -> bool:
        """Whether its files, as far as the cache still has them, are those that it would make now."""
        key, stamp = self.key, self.stamp  # the key first: any mistake further up is then raised here
        return stamp is not None and stamp.key == key and not stamp.again and stamp.is_intact()

    def key_with(self, input_keys: list[str], code: Code) -> str:
        described = [type(self).__name__, self._contents[0], input_keys, code.digest()]
        return hashlib.sha256(json.dumps(described).encode()).hexdigest()

    @cached_property
    def _contents(self) -> tuple[str, list["Task | File"]]:
        """A digest of its fields, and the tasks and files among them."""
        found: list[Task | File] = []
        return hashlib.sha256(json.dumps(_fields(self, found)).encode()).hexdigest(), found


def upstream(*tasks: Task) -> list[Task]:
    """Some tasks and all that they need, each once and after its inputs."""
    found: dict[Path, Task] = {}

    def visit(task: Task) -> None:
        if task.output not in found:
            for each in task.inputs:
                visit(each)
            found[task.output] = task

    for task in tasks:
        visit(task)
    return list(found.values())


def described(*values: Any) -> str:
    """A digest of values that a task's fields may hold."""
    return hashlib.sha256(json.dumps(_plain(values, [])).encode()).hexdigest()


def _fields(value: Any, found: list[Task | File]) -> list[Any]:
    return [_plain(getattr(value, each.name), found) for each in fields(value) if each.compare]


def _plain(value: Any, found: list[Task | File]) -> Any:
    """A value as JSON data, in which order counts. The tasks and files that it holds are added to `found`."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple | dict):
        return [_plain(item, found) for item in (value.items() if isinstance(value, dict) else value)]
    if isinstance(value, Task | File):
        found.append(value)
    if isinstance(value, Task | Path):
        return portable(value.output if isinstance(value, Task) else value)
    if isinstance(value, BaseModel):
        return [type(value).__name__, repr(value.model_dump())]
    if is_dataclass(value):
        return [type(value).__name__, _fields(value, found)]
    raise TypeError(f"a task's key cannot cover a {type(value).__name__}")
