"""Read a test image, or make its stand-in."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
from PIL import Image

from restore.arrays import Array
from restore.catalogue import BUILT_IN, Listing
from restore.errors import RestoreError
from restore.metrics.protocol import luma, to_8_bits
from restore.study.data.built_in import built_in, fitted
from restore.study.spec.origins import OF_THE_TYPE, ImageEntry
from restore.study.tasks.archive import ArchiveTask
from restore.study.tasks.origins import Located
from restore.study.tasks.task import Failure, Notes

_SMOKE_PIXELS, _SMOKE_SIDE = 96 * 96, 64
_RGB2GRAY = np.array([0.298936021293775, 0.587043074451121, 0.114020904255103])


@dataclass(frozen=True)
class Credit:
    """Where a test image comes from. `source` is "original", "substitute", "user" or "stand-in"."""

    source: str = "user"
    origin: str = ""
    sha256: str = ""
    credit: str = ""


@dataclass(frozen=True)
class Sharp:
    """A test image on [0, 1], with its own kernel and its real blurred capture if it has them.

    One that was read from a `file` also has that file's `size`, and `is_deep` if it has more than 8 bits.
    `scale` has the fields of its `Scale`, and `remarks` are sentences for a table's notes.
    """

    image: Array
    kernel: Array | None = None
    blurred: Array | None = None
    file: str | None = None
    size: tuple[int, ...] = ()
    is_deep: bool = False
    scale: tuple[float, str, bool] = (255, "uint8", True)
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class ReadImage(ArchiveTask):
    """`shape` is that of a catalogued or built-in picture in this run. A smoke run makes every image small."""

    data_libraries = ("skimage", "pywt")

    entry: ImageEntry
    listing: Listing | None
    sharp: Located
    kernel: Located | None
    blurred: Located | None
    shape: tuple[int, ...]
    is_shrunk: bool
    source: str

    def read(self) -> Sharp:
        return _read(self)

    def credit(self) -> Credit:
        return Credit() if isinstance(found := self._load_or_failure("credit", Credit), Failure) else found

    def compute(self, notes: Notes) -> None:
        makers = {"credit": self._credit, "sharp": self._sharp}
        self._store(makers, lambda name: makers[name](), notes)

    def _is_complete(self) -> bool:
        return not any(part.is_missing() for part in (self.sharp, self.kernel, self.blurred) if part)

    def _built_in(self) -> str:
        return self.listing.stand_in if self.listing else self.entry.picture or ""

    def _credit(self) -> Credit:
        source = self.source if self._is_complete() else "stand-in"
        if self.sharp.file:
            return Credit(source, self.sharp.file.path.name, self.sharp.file.sha256)
        if self.listing and self.sharp.path():
            return Credit(source, self.listing.file, self.listing.sha256, self.listing.credit)
        return Credit(source, self._built_in(), "", BUILT_IN)

    def _sharp(self) -> Sharp:
        path, kernel = self.sharp.path(), self.kernel.kernel() if self.kernel else None
        needs_codecs = self.entry.variable or self.entry.blurred
        if path and (self.sharp.file or (needs_codecs and self._is_complete())):
            return self._finished(self._from_files(path, kernel))
        return self._finished(Sharp(self._fitted(None if needs_codecs else path), kernel))

    def foreseen_shape(self) -> tuple[int, ...]:
        """The shape that it will have. This needs no other task: a stand-in has the shape of what it stands for."""
        file = self.sharp.file
        return self._finished(self._from_files(file.path, None) if file else Sharp(self._fitted(None))).image.shape

    def _finished(self, sharp: Sharp) -> Sharp:
        """Made grey, and cut to its multiple. An 8-bit picture stays one, as it does in MATLAB."""
        conversion, multiple = self.entry.conversion, self.entry.multiple

        def finished(image: Array) -> Array:
            if conversion == "y" or (conversion and image.ndim == 3):
                image = luma(image, 1) if conversion == "y" else image @ _RGB2GRAY
                image = image if sharp.is_deep else to_8_bits(image, 1)
            if min(image.shape[:2]) < multiple:
                raise RestoreError(f"{sharp.file or self.entry.picture} is smaller than its multiple, {multiple}")
            return image[: len(image) // multiple * multiple, : image.shape[1] // multiple * multiple]

        blurred = None if sharp.blurred is None else finished(sharp.blurred)
        return replace(sharp, image=finished(sharp.image), blurred=blurred)

    def _fitted(self, path: Path | None) -> Array:
        """An 8-bit catalogued file, or without one a built-in picture, in the size and form that the spec asks for."""
        entry, resample = self.entry, Image.Resampling[self.entry.resample.upper()]
        is_framed = entry.frame and not self.is_shrunk
        shape = (entry.size, entry.size, *self.shape[2:]) if is_framed and entry.size else self.shape
        image = fitted(Image.open(path), shape, resample) if path else built_in(self._built_in(), shape, resample)
        margins = [((outer - n) // 2, (outer - n + 1) // 2) for outer, n in zip(self.shape, shape, strict=True)]
        step = 1 if self.is_shrunk else entry.step
        image = np.pad(1 - image if entry.invert else image, margins)[::step, ::step]
        return _middle(image, entry.middle) if entry.middle else image

    def _from_files(self, path: Path, kernel: Array | None) -> Sharp:
        from restore.files.images import to_plain  # these load the codecs
        from restore.study.data.reading import read_page
        from restore.study.data.white import scale_of

        page, stated = read_page(path, self.entry.variable), self.entry.white
        scale = scale_of(page, path, None if stated == OF_THE_TYPE else stated, stated == OF_THE_TYPE)
        image, remarks = to_plain(page, path, scale.white), [] if scale.is_usual else [f"White is {scale.white:g}"]
        step = 1 if self.is_shrunk and self.listing else self.entry.step
        if not (image := image[::step, ::step]).any():
            raise RestoreError(f"{path.as_posix()} is all black, so there is nothing to restore or to score: remove it")
        found = Sharp(image, kernel, None, path.as_posix(), image.shape[:2], page.pixels.itemsize > 1, scale, remarks)
        if not (self.blurred and (capture := self.blurred.path()) and self._is_complete()):
            return replace(found, image=_shrunk(image)) if self.is_shrunk else found
        page = read_page(capture, self.blurred.origin.variable)
        blurred = to_plain(page, capture, scale.white_of(page, capture))
        if blurred.shape != image.shape:
            raise RestoreError(
                f"the capture {capture} has shape {blurred.shape}, but its ground truth {path} has {image.shape}: "
                "crop them alike"
            )
        side = (
            max(96, 0 if kernel is None else 3 * max(kernel.shape)) if self.is_shrunk else max(image.shape)
        )  # a capture cannot be resampled
        return replace(found, image=_middle(image, side), blurred=_middle(blurred, side))


@lru_cache(maxsize=1)
def _read(task: ReadImage) -> Sharp:
    """Every case of an image asks for it."""
    return task._load("sharp", Sharp)


def _shrunk(image: Array) -> Array:
    """Small enough for a smoke run, in its own proportions."""
    rows, columns = image.shape[:2]
    factor = max(math.sqrt(_SMOKE_PIXELS / (rows * columns)), _SMOKE_SIDE / min(rows, columns))
    if factor >= 1:
        return image
    size, planes = (round(columns * factor), round(rows * factor)), np.moveaxis(np.atleast_3d(image), 2, 0)
    small = [Image.fromarray(plane.astype(np.float32)).resize(size, Image.Resampling.BOX) for plane in planes]
    return np.dstack(list(map(np.asarray, small))).astype(np.float64).reshape(size[::-1] + image.shape[2:])


def _middle(image: Array, side: int) -> Array:
    top, left = (max(size - side, 0) // 2 for size in image.shape[:2])
    return image[top : top + side, left : left + side]
