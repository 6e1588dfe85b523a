"""BMP. Pillow reads its many kinds; imagecodecs writes it, with the header that makes alpha count."""

import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import imagecodecs

from restore.files.formats.pillow import decode
from restore.files.page import Page

_FILE_HEADER = 14
_RESOLUTION_AT = 38
_VERSION_5 = struct.Struct("<I52x4s52xII4x")  # its own size, the colour space, the profile's offset and size


def read(path: Path) -> Iterator[Page]:
    """The file's one page."""
    yield replace(decode(path, "BMP"), profile=_profile(path))


def _profile(path: Path) -> bytes | None:
    """The profile that a version 5 header may embed, which Pillow passes over."""
    with path.open("rb") as file:
        file.seek(_FILE_HEADER)
        size, space, offset, length = _VERSION_5.unpack(file.read(_VERSION_5.size).ljust(_VERSION_5.size))
        if size != _VERSION_5.size or space[::-1] != b"MBED":
            return None
        file.seek(_FILE_HEADER + offset)
        return file.read(min(length, path.stat().st_size)) or None


def write(path: Path, pages: Iterator[Page]) -> None:
    """Write one page of grey, RGB or RGBA."""
    page = next(pages)
    with path.open("wb") as file:
        file.write(imagecodecs.bmp_encode(page.samples()))
        file.seek(_RESOLUTION_AT)
        file.write(struct.pack("<ii", *(page.resolution.per(1) if page.resolution else (0, 0))))
