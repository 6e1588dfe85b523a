"""The image formats: how each is recognised, and what it can hold."""

import re
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from restore.errors import RestoreError


@dataclass(frozen=True)
class Format:
    """What the rest of the package needs to know about a format, without loading its codec."""

    name: str
    suffixes: tuple[str, ...]
    signature: bytes  # a pattern for the file's first bytes
    bits: int | None  # of its widest unsigned samples; None if it takes every type
    alpha: bool = False
    profile: bool = False
    finest: float = 0  # the most pixels per metre that it can state
    longest: float = 2**31 - 1  # pixels on a side

    def codec(self) -> ModuleType:
        """The module that reads and writes it."""
        # Named in full, so that the fingerprint of any code that reads images covers them.
        from restore.files.formats import bmp, jpeg, npy, png, pnm, tiff

        return {PNG: png, TIFF: tiff, JPEG: jpeg, BMP: bmp, PNM: pnm, NPY: npy}[self]


PNG = Format("PNG", (".png",), rb"\x89PNG", 16, alpha=True, profile=True, finest=2**31 - 1, longest=10**6)
TIFF = Format("TIFF", (".tif", ".tiff"), rb"II[*+]\0|MM\0[*+]", None, alpha=True, profile=True)
JPEG = Format("JPEG", (".jpg", ".jpeg"), rb"\xff\xd8\xff", 8, profile=True, finest=65535 / 0.0254, longest=65500)
BMP = Format("BMP", (".bmp",), rb"BM.{12}.\0\0\0", 8, alpha=True, finest=2**31 - 1)
PNM = Format("PGM/PPM", (".pgm", ".ppm", ".pnm"), rb"P[2356][\s#]", 16)
NPY = Format(".npy", (".npy",), rb"\x93NUMPY", None, alpha=True)
FORMATS = (PNG, TIFF, JPEG, BMP, PNM, NPY)


def first_bytes(path: Path) -> bytes:
    """Enough of a file to tell what it is."""
    if path.is_dir():
        raise RestoreError(f"{path} is a folder: give a file")
    try:
        with path.open("rb") as file:
            head = file.read(32)
    except FileNotFoundError:
        raise RestoreError(f"{path} does not exist: check its name and folder") from None
    except OSError as error:
        raise RestoreError(f"{path} cannot be read ({error.strerror}): check its name and permissions") from None
    if not head:
        raise RestoreError(f"{path} is empty: copy or export it again")
    return head


def by_content(path: Path) -> Format | None:
    """The format of an existing file, whatever its name says."""
    head = first_bytes(path)
    return next((kind for kind in FORMATS if re.match(kind.signature, head, re.DOTALL)), None)


def by_suffix(path: Path) -> Format:
    """The format that a file of this name is written in."""
    for kind in FORMATS:
        if path.suffix.lower() in kind.suffixes:
            return kind
    raise RestoreError(
        f"{path} names no format that can be written: end it in .png, .tif, .jpg, .bmp, .pgm, .ppm or .npy"
    )
