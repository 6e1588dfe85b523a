"""JPEG, through Pillow, which unlike bare libjpeg refuses a truncated file."""

import io
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from restore.files.formats.pillow import decode
from restore.files.page import Page


def read(path: Path) -> Iterator[Page]:
    """The file's main picture; previews and depth maps that follow it are not pages."""
    yield decode(path, "JPEG")


def write(path: Path, pages: Iterator[Page]) -> None:
    """Write one page at quality 95, its colour at full resolution."""
    page = next(pages)
    dpi = page.resolution.per(0.0254) if page.resolution else (0, 0)
    encoded = io.BytesIO()  # writing to a file itself, Pillow overlooks a disk that fills during its last block
    Image.fromarray(page.samples()).save(encoded, "JPEG", quality=95, subsampling=0, dpi=dpi, icc_profile=page.profile)
    path.write_bytes(encoded.getbuffer())
