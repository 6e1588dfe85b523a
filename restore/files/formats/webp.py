"""WebP, through Pillow. It is always written without loss."""

import io
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from restore.files.formats.pillow import decode, exif_with
from restore.files.page import Page

_ANIMATED = 2  # among the flags of the extended header


def read(path: Path) -> Iterator[Page]:
    """The file's picture, or the first of an animation. The format has no grey, so equal channels stand for it."""
    page = decode(path, "WEBP").without_palette()
    with path.open("rb") as file:
        head = file.read(21)
    animated = head[12:16] == b"VP8X" and head[20] & _ANIMATED
    yield page.warned("only the first frame of the animation was read") if animated else page


def write(path: Path, pages: Iterator[Page]) -> None:
    """Write one page, with the colours under transparent pixels too."""
    page = next(pages)
    image = Image.fromarray(page.samples()).convert("RGB" if page.alpha is None else "RGBA")
    exif = exif_with(page.resolution) if page.resolution else b""
    encoded = io.BytesIO()
    image.save(encoded, "WEBP", lossless=True, exact=True, icc_profile=page.profile, exif=exif)
    path.write_bytes(encoded.getbuffer())
