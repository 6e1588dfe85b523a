"""The tags of a TIFF that tifffile does not carry over by itself: EXIF data, GeoTIFF's, and ImageJ's colour tables."""

import struct
from pathlib import Path
from typing import Any

import numpy as np
from PIL import TiffImagePlugin
from PIL.ExifTags import IFD, Base
from tifffile import TiffFile, TiffPage, TiffTag

from restore.errors import RestoreError
from restore.files.formats import exif
from restore.files.page import Page

_NO_DATA = 42113
# GeoTIFF's own, a satellite camera's rational polynomials (RPC), the defence profile's, and GDAL's.
_GEO = (33550, 33920, 33922, 34264, 34735, 34736, 34737, 50844, 50908, 50909, 42112, _NO_DATA)
_POINTERS = (IFD.Exif, IFD.GPSInfo)


def geo_tags(tiff: TiffPage) -> tuple[Any, ...]:
    tags = filter(None, map(tiff.tags.get, _GEO))
    return tuple((tag.code, tag.dtype, tag.count, _as_stored(tag), False) for tag in tags)


def _as_stored(tag: TiffTag) -> Any:
    """tifffile reads any text, but writes only ASCII or bytes."""
    return tag.value.encode() if isinstance(tag.value, str) else tag.value


def no_data(tiff: TiffPage) -> float | None:
    """The value that GDAL's tag declares to stand for no data."""
    if not (text := tiff.tags.valueof(_NO_DATA)):
        return None
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise RestoreError(f"its no-data value is {text!r}, which is not a number: mend that tag") from None


def has_exif(tiff: TiffPage) -> bool:
    return tiff.index == 0 and any(code in tiff.tags for code in (*_POINTERS, Base.Make, Base.Artist, Base.Copyright))


def to_write(page: Page, colour_table: Any) -> list[Any]:
    """The tags for tifffile to write. It refuses EXIF's pointers, so until `append_exif` they have the code before."""
    texts = [(code, "s", 0, text.encode(), False) for code, text in page.exif.items() if isinstance(text, str)]
    pointers = [(code - 1, "I", 1, 0, False) for code in _POINTERS if code in page.exif]
    table = [] if colour_table is None else [(Base.ColorMap, "H", 768, np.ravel(colour_table), False)]
    texts = [tag for tag in texts if tag[0] != Base.ImageDescription]  # that one is tifffile's own
    return [*texts, *pointers, *table, *page.geo_tags, *page.imagej_tags]


def append_exif(path: Path, page: Page) -> None:
    """Append the EXIF data to a file that was written with the tags of `to_write`, and point to them."""
    with path.open("r+b") as stream:
        with TiffFile(stream) as file:
            pointers = [tag for tag in file.pages.first.tags if tag.code + 1 in _POINTERS]
        stream.seek(end := stream.seek(0, 2) // 2 * 2 + 2)
        stream.write(exif.block(page, end)[14:])  # without the two headers
        stream.seek(end)
        (places := TiffImagePlugin.ImageFileDirectory_v2(prefix=b"II")).load(stream)
        for tag in pointers:
            stream.seek(tag.offset)
            stream.write(struct.pack("<HHII", tag.code + 1, tag.dtype, 1, places[tag.code + 1]))
