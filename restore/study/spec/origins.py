"""The blocks of a spec that say where an image, a capture or a kernel comes from."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any, Final, Literal, Self

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt, model_validator
from pydantic.json_schema import SkipJsonSchema

from restore.arrays import Array
from restore.errors import RestoreError
from restore.operators.kernels import psf
from restore.study.data.built_in import NAMES
from restore.study.spec.block import Block

OF_THE_TYPE: Final = "type"  # the white of a set that states none


class Origin(Block):
    """Where a matrix comes from. A plain word stands for `file`."""

    picture: str | None = None
    """A name or a pattern in the catalogue, without its suffix, or a built-in picture."""
    file: str | None = None
    """A file, or for a set a folder or a pattern."""
    variable: str | None = None
    """In a MATLAB file, as `x`, `data.x` or `images{2}`."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given


class Kernel(Origin):
    """A blur, which is scaled to sum to 1 and applied by convolution. A plain word or a list of rows also serves."""

    matrix: list[list[float]] | None = None
    """Its rows."""
    blur: str | None = None
    """A named one, such as `disk:3`."""
    turn: bool = False
    """Turn it by 180°, as a correlation kernel needs."""
    as_it_is: bool = False
    """Use a file even if it is dark on light, in FFT order or on a pedestal."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return {"matrix": given} if isinstance(given, list) else given
        with suppress(RestoreError):
            psf(given)
            return {"blur": given}
        return {"file": given}

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if sum(origin is not None for origin in (self.picture, self.file, self.matrix, self.blur)) > 1:
            raise ValueError("give only one of file, picture, matrix and blur")
        if self.matrix is not None and len(set(map(len, self.matrix))) > 1:
            raise ValueError("the rows of the matrix differ in length")
        if (given := self.blur or self.matrix) is not None:
            psf(given)
        return self

    def values(self, path: Path | None) -> Array:
        """The kernel, with sum 1. `path` is where its file is, if it has one."""
        if path:
            from restore.automatic.psf_repair import flaw
            from restore.study.data.reading import read_kernel

            kernel = read_kernel(path, self.variable)[0]
            if self.file and not self.as_it_is and (cause := flaw(np.atleast_3d(kernel).mean(axis=2))):
                raise RestoreError(f"{path} {cause}: mend the file, or give the kernel `as_it_is: true`")
        else:
            kernel = psf(self.blur or self.matrix or "")
        return np.ascontiguousarray(kernel[::-1, ::-1]) if self.turn else kernel


class ImageEntry(Origin):
    """A sharp image, or a set of them."""

    step: PositiveInt = 1
    """Keep every n-th row and column."""
    size: PositiveInt | None = None
    """Resample a picture to this side."""
    resample: Literal["bicubic", "bilinear", "nearest"] = "bicubic"
    """The filter for that."""
    colour: bool | None = None
    """Keep a built-in picture in colour. On a file, false means `grey: true`."""
    grey: Literal[True, False, "rgb2gray", "y"] = False
    """True converts as MATLAB's `rgb2gray` does, and `y` takes the Y channel."""
    multiple: PositiveInt = 1
    """Crop the bottom and the right to multiples of this."""
    invert: bool = False
    """Swap a picture's black and white."""
    frame: PositiveInt | None = None
    """Centre a picture in a black square of this side."""
    middle: PositiveInt | None = None
    """Keep only a picture's central square of this side."""
    source: Literal["original", "substitute"] = "original"
    """A substitute's cells are counted apart."""
    kernel: Kernel | None = None
    """The blur that is called `own`."""
    blurred: Origin | None = None
    """A real capture, which `own` then uses. Without a kernel, only blind methods, commands and results apply."""
    sigma: NonNegativeFloat | None = None
    """That capture's noise level, which is otherwise estimated."""
    member_of: SkipJsonSchema[str] = ""
    matched: SkipJsonSchema[list[str]] = []  # what each * of its set's pattern stands for
    white: PositiveFloat | Literal["type"] | None = None
    """In its files, captures and results. By default that of their tags or type, and 1 for a set of floats."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.picture is None) == (self.file is None):
            raise ValueError("give either picture or file")
        if (self.file or self.variable) and (self.size or self.invert or self.frame or self.middle):
            raise ValueError("size, invert, frame and middle are for a picture: edit your file, or give step")
        if self.frame and not (self.size and self.size <= self.frame and self.step == 1):
            raise ValueError("frame needs a size that fits in it, and no step")
        if self.blurred and (self.step > 1 or self.size or self.middle):
            raise ValueError("a blurred capture cannot be subsampled or resized")
        if self.white not in (None, OF_THE_TYPE) and not self.file:
            raise ValueError("white is for a file")
        if self.colour and self.grey:
            raise ValueError("give only one of colour: true and grey")
        return self

    @property
    def conversion(self) -> str:
        """How it is made grey, if it is. `colour: false` means rgb2gray, except for a built-in picture."""
        if self.grey or (self.colour is False and self.picture not in NAMES):
            return "y" if self.grey == "y" else "rgb2gray"
        return ""

    def filled(self, pattern: str) -> str:
        """A partner's path, with its own stem for {name}, and for each * what that matched in its own."""
        parts, stem = iter(self.matched), Path(self.file or self.picture or "").stem
        return re.sub(r"\*+|\{name\}", lambda found: stem if found[0] == "{name}" else next(parts, found[0]), pattern)

    def parts(self) -> dict[str, Origin]:
        """Its capture and its kernel, as far as it has them, each with its file filled in."""
        found: dict[str, Origin] = {}
        for name, part in (("blurred", self.blurred), ("kernel", self.kernel)):
            if part:
                is_own = part.model_dump(exclude_none=True).keys() <= {"variable", "turn", "as_it_is"}
                found[name] = part.model_copy(update={"picture": self.picture, "file": self.file}) if is_own else part
        return found
