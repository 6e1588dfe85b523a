"""FITS, through Astropy. Rows stay in the order in which they are stored, in images and in PSFs alike."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from itertools import chain, groupby
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits

from restore.arrays import Array
from restore.errors import RestoreError, unknown
from restore.files.page import FitsUnit, Page, check_size

# The usual names of extensions that describe the picture, and are no pictures themselves.
_ANCILLARY = re.compile(
    r"(?:.*[_. -])?(?:ERR(?:ORS?)?|UNCERT\w*|SIGMA|RMS|NOISE|STAT|I?VAR(?:IANCE)?|INVVAR|WHT|WEIGHTS?|DQ|QUAL(?:ITY)?"
    r"|FLAGS?|MASK|BPM|CON|CTX|EXP(?:OSURE|MAP)?|AREA|PSF|WCSDVARR|D2IMARR)(?:[_. -].*|\d+)?"
)
# Cards about the stored numbers, which new numbers would make untrue.
_STALE = ("BSCALE", "BZERO", "BLANK", "DATAMIN", "DATAMAX", "CHECKSUM", "DATASUM")


def _opened(path: Path) -> Any:
    """All units, their samples as stored: Astropy's own scaling overlooks BLANK in unsigned data."""
    return fits.open(path, do_not_scale_image_data=True, uint=False, lazy_load_hdus=False)


def read(path: Path, part: str | None = None) -> Iterator[Page]:
    """Each plane of the extension `part`, or of every unit that holds a picture."""
    with warnings.catch_warnings(action="ignore"):
        units = _opened(path)
    with units:
        with warnings.catch_warnings(action="ignore"):
            _check_complete(path, units)
            chosen = _chosen(units, part)
        for index in chosen:
            check_size(*units[index].shape[-2:])
        count = sum(math.prod(_stack_shape(units[index])) for index in chosen)
        others = tuple(_name(units, n) for n, unit in enumerate(units) if n not in chosen and unit.size)
        for index in chosen:
            with warnings.catch_warnings(action="ignore"):
                unit, stored = units[index], units[index].data
            blank = unit.header.get("BLANK") if stored.dtype.kind != "f" else None
            blank = blank if isinstance(blank, int) and (stored == blank).any() else None
            for place in np.ndindex(_stack_shape(unit)):
                plane = np.moveaxis(stored[place], 0, -1) if _is_colour(unit) else stored[place]
                pixels = _physical(plane, unit.header.get("BSCALE", 1), unit.header.get("BZERO", 0), blank)
                yield Page(pixels, fits=FitsUnit(path, index, others), count=count)


def _check_complete(path: Path, units: Any) -> None:
    """Astropy only warns of a file that breaks off. The last unit may lack its padding, as it often does."""
    last, size = units.fileinfo(len(units) - 1), path.stat().st_size
    end = last["datLoc"] + last["datSpan"]
    if size <= end - 2880 or (not isinstance(units[-1], fits.CompImageHDU) and size < last["datLoc"] + units[-1].size):
        raise ValueError("its samples run past its end")
    with path.open("rb") as file:
        file.seek(end)
        if file.read(8) == b"XTENSION":
            raise ValueError(f"the header of extension {len(units)} cannot be read")


def _name(units: Any, index: int) -> str:
    """What the user can call a unit by: its name if no other has it, or else its number."""
    name = units[index].name
    return name if name and [unit.name for unit in units].count(name) == 1 else str(index)


def _chosen(units: Any, part: str | None) -> list[int]:
    images = [n for n, unit in enumerate(units) if unit.is_image and len(unit.shape) > 1 and min(unit.shape) > 0]
    if not images:
        raise RestoreError("it holds no image, only tables, spectra or headers: give a FITS image")
    if part is not None:
        if named := [n for n in images if part.upper() in (str(n), units[n].name.upper())]:
            return named
        raise unknown("image extension", part, [_name(units, n) for n in images])
    science = [n for n in images if units[n].name.upper() == "SCI"]
    return science or [n for n in images if not _ANCILLARY.fullmatch(units[n].name.upper())] or images[:1]


def _is_colour(unit: Any) -> bool:
    return unit.header.get("CTYPE3") == "RGB" and unit.shape[-3:-2] == (3,)


def _stack_shape(unit: Any) -> tuple[int, ...]:
    return unit.shape[: -3 if _is_colour(unit) else -2]


def _physical(stored: Array, scale: float, zero: float, blank: int | None) -> Array:
    """BZERO + BSCALE × the stored values: integers wherever they can be, and NaN in the place of BLANK."""
    values = stored.astype(stored.dtype.newbyteorder("="), order="C")
    kind, size = values.dtype.kind, values.itemsize
    if scale == 1 and blank is None:
        if zero == 0:
            return values
        if (kind, zero) in (("i", 2 ** (8 * size - 1)), ("u", -128)):  # the conventions for the other signedness
            return (values.view(f"u{size}") ^ (1 << 8 * size - 1)).view(f"{'u' if kind == 'i' else 'i'}{size}")
    physical = (values.astype(np.float64) * scale + zero).astype(np.result_type(values.dtype, np.float32))
    if blank is not None:
        physical[values == blank] = np.nan
    return physical


def write(path: Path, pages: Iterator[Page]) -> None:
    """Write the pages in the place of those that they came from, or else as a cube for each run of like pages."""
    first = next(pages)
    pages = chain([first], pages)
    if first.fits is None:
        runs = groupby(pages, lambda page: (page.pixels.shape, page.pixels.dtype))
        _save(path, fits.HDUList([_new_unit(list(run), primary=n == 0) for n, (_, run) in enumerate(runs)]))
        return
    changed = {index: _cube(list(run)) for index, run in groupby(pages, lambda page: page.fits and page.fits.index)}
    with warnings.catch_warnings(action="ignore"), _opened(first.fits.path) as units:
        kept = [_refilled(unit, changed[n]) if n in changed else unit for n, unit in enumerate(units)]
        _save(path, fits.HDUList(kept))


def _cube(pages: list[Page]) -> Array:
    cube = np.stack([page.pixels if page.channels == 1 else np.moveaxis(page.pixels, -1, 0) for page in pages])
    return cube.astype(np.float32) if cube.dtype == np.float16 else cube


def _new_unit(pages: list[Page], primary: bool) -> Any:
    cube = _cube(pages)
    unit = (fits.PrimaryHDU if primary else fits.ImageHDU)(cube[0] if len(cube) == 1 else cube)
    if pages[0].channels == 3:
        unit.header["CTYPE3"] = "RGB"
    return unit


def _refilled(old: Any, cube: Array) -> Any:
    header = old.header.copy()
    for keyword in _STALE:
        header.remove(keyword, ignore_missing=True, remove_all=True)
    header.add_history("The pixel values were changed by restore.")
    return (fits.PrimaryHDU if isinstance(old, fits.PrimaryHDU) else fits.ImageHDU)(cube.reshape(old.shape), header)


def _save(path: Path, units: Any) -> None:
    encoded = io.BytesIO()  # Astropy's own writing to a file overlooks a disk that fills
    units.writeto(encoded, output_verify="silentfix+ignore")  # a card that breaks the standard is no reason to fail
    path.write_bytes(encoded.getbuffer())
