"""Where a task finds an image, a capture or a kernel."""

from dataclasses import dataclass
from pathlib import Path

from restore.arrays import Array
from restore.sources import File
from restore.study.data.built_in import shake
from restore.study.spec.origins import Kernel, Origin
from restore.study.tasks.fetch import Fetch


@dataclass(frozen=True)
class Located:
    """A block of the spec, with the user's `file` that it names, or for a catalogued one the task that gets it.

    A smoke run has no such task, unless it was given a folder of images.
    """

    origin: Origin
    file: File | None = None
    is_catalogued: bool = False
    fetch: Fetch | None = None

    def path(self) -> Path | None:
        """Its file, if it has one and that is here."""
        return self.file.path if self.file else self.fetch.read() if self.fetch else None

    def is_missing(self) -> bool:
        return self.is_catalogued and not self.path()

    def kernel(self) -> Array:
        """The kernel that it names, or a generated one if that is missing."""
        assert isinstance(self.origin, Kernel)
        return shake() if self.is_missing() else self.origin.values(self.path())
