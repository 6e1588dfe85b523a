"""Decoding with Pillow, without its size guard and without a second whole copy of the image."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from restore.files.page import Page, Resolution, check_size, resolution_of, split
from restore.metrics.strips import strips

_ORIENTATION, _X_RESOLUTION, _Y_RESOLUTION, _RESOLUTION_UNIT = _TAGS = 274, 282, 283, 296


def _exif(data: bytes | None) -> dict[int, Any]:
    """The tags that matter here. Damaged EXIF data counts as none, as it does in viewers."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        exif = Image.Exif()
        exif.load(data or b"")
        return {tag: exif[tag] for tag in _TAGS if tag in exif}
    return {}


def orientation(exif: bytes | None) -> object:
    """The orientation that an EXIF block states, if any."""
    return _exif(exif).get(_ORIENTATION)


def _exif_resolution(exif: bytes) -> Resolution | None:
    tags = _exif(exif)
    across, unit = tags.get(_X_RESOLUTION, 0), {1: "none", 3: "centimeter"}.get(tags.get(_RESOLUTION_UNIT, 2), "inch")
    try:
        return resolution_of(float(across), float(tags.get(_Y_RESOLUTION, across)), unit)
    except (TypeError, ValueError):  # a malformed tag is no reason to refuse the picture
        return None


def exif_with(resolution: Resolution) -> bytes:
    """An EXIF block that states a resolution and nothing else."""
    exif, unit = Image.Exif(), {"none": 1, "inch": 2, "centimeter": 3}[resolution.unit]
    exif.update({_X_RESOLUTION: resolution.x, _Y_RESOLUTION: resolution.y, _RESOLUTION_UNIT: unit})
    return exif.tobytes()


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
    # For a JPEG, Pillow's own reading of EXIF invents 72 dpi, and takes the resolution across for that down too.
    from_exif = info.get("jfif_unit") not in (1, 2) and "exif" in info
    across, down = info.get("dpi", (0, 0))
    resolution = _exif_resolution(info["exif"]) if from_exif else resolution_of(float(across), float(down))
    page = Page(*split(samples, mode == "RGBA"), resolution=resolution, profile=info.get("icc_profile"))
    page = page.without_palette() if stored == "P" else page.without_inks() if stored == "CMYK" else page
    return page.upright(orientation(info.get("exif")))
