"""Decoding with Pillow, without its size guard and without a second whole copy of the image."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from restore.files.page import Page, check_size, resolution_of, split
from restore.metrics.strips import strips

_ORIENTATION, _X_RESOLUTION = 274, 282


def _exif(data: bytes | None) -> dict[int, Any]:
    """The two tags that matter here. Damaged EXIF data counts as none, as it does in viewers."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        exif = Image.Exif()
        exif.load(data or b"")
        return {tag: exif[tag] for tag in (_ORIENTATION, _X_RESOLUTION) if tag in exif}
    return {}


def orientation(exif: bytes | None) -> object:
    """The orientation that an EXIF block states, if any."""
    return _exif(exif).get(_ORIENTATION)


@contextmanager
def _unguarded() -> Iterator[None]:
    """Pillow warns at 89 megapixels and refuses 179; `check_size` is the guard here."""
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        Image.MAX_IMAGE_PIXELS = limit


def decode(path: Path, name: str) -> Page:
    """The 8-bit picture in a file of the format that Pillow calls `name`."""
    with _unguarded(), path.open("rb") as file, Image.open(file, formats=[name]) as image:
        check_size(image.height, image.width)
        mode = {"1": "L", "P": "RGB"}.get(image.mode, image.mode)
        samples = np.empty((image.height, image.width, Image.getmodebands(mode)), np.uint8)
        for rows in strips(samples.shape):
            strip = image.crop((0, rows.start, image.width, rows.stop)).convert(mode)
            samples[rows] = np.atleast_3d(np.asarray(strip))
        info, stored = image.info, image.mode
    # Pillow invents 72 dpi for a JPEG whose EXIF block has no resolution.
    invented = info.get("jfif_unit") not in (1, 2) and "exif" in info and _X_RESOLUTION not in _exif(info["exif"])
    across, down = (0, 0) if invented else info.get("dpi", (0, 0))
    resolution = resolution_of(float(across), float(down))
    page = Page(*split(samples, mode == "RGBA"), resolution=resolution, profile=info.get("icc_profile"))
    page = page.without_palette() if stored == "P" else page.without_inks() if stored == "CMYK" else page
    return page.upright(orientation(info.get("exif")))
