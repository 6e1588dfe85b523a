"""EXIF data: the orientation and the resolution that they state, and the camera's record, which outputs keep."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import IO, Any

from PIL import Image
from PIL.ExifTags import IFD, Base

from restore.files.page import Page, Resolution, resolution_of

_DESCRIPTIVE = (
    *(Base.ImageDescription, Base.Make, Base.Model, Base.DateTime, Base.Artist, Base.Copyright, Base.Rating),
    *(Base.XPTitle, Base.XPComment, Base.XPAuthor, Base.XPKeywords, Base.XPSubject),
    *(Base.WhitePoint, Base.PrimaryChromaticities),
)
# A maker's notes hold previews, and offsets that break when they move. The size may be that before turning.
_OUTDATED = (Base.MakerNote, Base.ExifImageWidth, Base.ExifImageHeight, IFD.Interop)
_UNITS = {"none": 1, "inch": 2, "centimeter": 3}
_INTEROPERABILITY, _ADOBE_RGB = 1, "R03"


class _Text(str):
    """Text as Pillow reads it, a character for each byte. It is written as those bytes, whatever their encoding."""

    def encode(self, encoding: str = "", errors: str = "") -> bytes:
        return super().encode("latin-1")


def _verbatim(value: Any) -> Any:
    if isinstance(value, dict):
        return {tag: _verbatim(each) for tag, each in value.items()}
    return _Text(value) if isinstance(value, str) else value


@contextmanager
def _leniently() -> Iterator[None]:
    """Damaged EXIF data count as none, as they do in viewers."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        yield


def parsed(data: bytes | IO[bytes] | None) -> Image.Exif:
    """An EXIF block, or the tags of the first page of a TIFF file."""
    exif = Image.Exif()
    with _leniently():
        if isinstance(data, bytes):
            exif.load(data)
        elif data:
            data.seek(0)
            exif.load_from_fp(data)
    return exif


def resolution(exif: Image.Exif) -> Resolution | None:
    with _leniently():
        across, unit = exif.get(Base.XResolution, 0), exif.get(Base.ResolutionUnit)
        name = next((name for name, code in _UNITS.items() if code == unit), "inch")
        return resolution_of(float(across), float(exif.get(Base.YResolution, across)), name)
    return None


def applied(page: Page, exif: Image.Exif) -> Page:
    """The page upright, and with the camera's record."""
    orientation = None
    with _leniently():
        orientation = exif.get(Base.Orientation)
    return with_record(page.upright(orientation), exif)


def with_record(page: Page, exif: Image.Exif) -> Page:
    """The page with all that the data say of the shot, and nothing that they say of the old samples."""
    with _leniently():
        record: dict[int, Any] = {tag: exif[tag] for tag in _DESCRIPTIVE if tag in exif}
        shot = {tag: value for tag, value in exif.get_ifd(IFD.Exif).items() if tag not in _OUTDATED}
        if IFD.Interop in exif.get_ifd(IFD.Exif):
            shot[IFD.Interop] = dict(exif.get_ifd(IFD.Interop))
        record |= {tag: tags for tag, tags in ((IFD.Exif, shot), (IFD.GPSInfo, exif.get_ifd(IFD.GPSInfo))) if tags}
        is_adobe = shot.get(IFD.Interop, {}).get(_INTEROPERABILITY) == _ADOBE_RGB
        page = replace(page, exif=_verbatim(record), is_adobe_rgb=is_adobe)
        block(page)  # what cannot be written is not kept
        return page
    return replace(page, exif={}).warned("its EXIF data are damaged, and were left out")


def block(page: Page, offset: int = 8) -> bytes:
    """The page's record and resolution as a little-endian EXIF block, whose first tags will lie at this offset."""
    exif = Image.Exif()
    exif.endian = "<"
    exif.update(page.exif | {Base.Orientation: 1})
    if page.resolution:
        x, y, unit = page.resolution
        exif.update({Base.XResolution: x, Base.YResolution: y, Base.ResolutionUnit: _UNITS[unit]})
    return exif.tobytes(offset)
