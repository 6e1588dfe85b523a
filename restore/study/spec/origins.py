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
    """A `file` beside the spec, or a catalogued `picture`. `variable` names a matrix in a MATLAB file."""

    picture: str | None = None
    file: str | None = None
    variable: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given


class Kernel(Origin):
    """A kernel from a file, an inline `matrix`, or a `blur` such as disk:3. `turn` turns it by 180°.

    With `as_it_is`, a file is used even if it looks like a mistake.
    """

    matrix: list[list[float]] | None = None
    blur: str | None = None
    turn: bool = False
    as_it_is: bool = False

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
    """A sharp image, or with a folder or a pattern a set of them. `picture` may also be a built-in one.

    `step` subsamples, `size` resamples with the filter `resample`, and `colour` keeps a built-in picture in colour.
    After that, `invert` swaps black and white, and `frame` centres the picture in a black square of that side.
    `middle` keeps only a square of that side. `grey` converts as MATLAB's rgb2gray does, or takes the Y channel.
    `multiple` cuts the bottom and the right side, so that both sides are multiples of it.

    `kernel` is its own blur, `blurred` a real capture under that blur, and `sigma` that capture's noise level. They
    are in the image's own file unless they name another, where {name} stands for the image's stem. `white` is the
    value of white in its files, if that is not the highest of their type.
    """

    step: PositiveInt = 1
    size: PositiveInt | None = None
    resample: Literal["bicubic", "bilinear", "nearest"] = "bicubic"
    colour: bool | None = None
    grey: Literal[True, False, "rgb2gray", "y"] = False
    multiple: PositiveInt = 1
    invert: bool = False
    frame: PositiveInt | None = None
    middle: PositiveInt | None = None
    source: Literal["original", "substitute"] = "original"
    kernel: Kernel | None = None
    blurred: Origin | None = None
    sigma: NonNegativeFloat | None = None
    member_of: SkipJsonSchema[str] = ""
    matched: SkipJsonSchema[list[str]] = []  # what each * of its set's pattern stands for
    white: PositiveFloat | Literal["type"] | None = None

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
