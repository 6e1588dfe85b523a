"""Converting a page to an output format, with a warning for everything that changes or is lost."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from restore.arrays import Array
from restore.automatic.output import light_warnings
from restore.automatic.scale import full_scale
from restore.errors import RestoreError
from restore.files.formats import exif, ome
from restore.files.formats.known import BMP, FITS, JPEG, MAT, NPY, PNG, PNM, TIFF, WEBP, Format, by_suffix
from restore.files.page import Page
from restore.metrics.strips import strips

_LARGEST_SEGMENT = 65533  # bytes of EXIF data in a JPEG
_LARGEST_VARIABLE = 2**31  # bytes that MATLAB loads from a file before version 7.3


def check_holds_floats(target: Path) -> None:
    """Refuse a target whose format has only integers."""
    if (kind := by_suffix(target)).bits is not None:
        remedy = "end its name in .tif, .npy, .fits or .mat"
        raise RestoreError(f"{target} cannot hold floats, since {kind.name} has none: {remedy}")


def check_storable(page: Page, target: Path, floating: bool = False) -> None:
    """Refuse, before any work is done, a page that the target's format could hold only in part."""
    kind = by_suffix(target)
    if page.count > 1 and not kind.stacks:
        cause = f"{page.count} pages"
    elif page.channels not in (1, 3) and not kind.bands:
        cause = f"{page.channels} channels"
    elif max(page.pixels.shape[:2]) > kind.longest:
        cause = f"over {kind.longest:.0f} pixels on a side"
    elif kind is MAT and page.pixels.size * (4 if floating else page.pixels.itemsize) >= _LARGEST_VARIABLE:
        cause = "over 2 GB"
    elif page.channels == 3 and target.suffix.lower() == ".pgm":
        raise RestoreError(f"{target} cannot hold colour: end its name in .ppm or .png")
    else:
        return
    raise RestoreError(f"{target} cannot hold {cause}: end its name in .tif")


def converted(
    page: Page, dtype: np.dtype[Any], white: float, target: Path, clipped: int = 0, floating: bool = False
) -> tuple[Page, int]:
    """The page as the target can store it, and how many samples were clipped, including `clipped` earlier ones.

    `dtype` and `white` are those of the file that the page came from, whatever type its pixels have by now.
    With `floating` it becomes float32 on the same scale.
    """
    kind = by_suffix(target)
    stored, gain = _storage(np.dtype(np.float32) if floating else dtype, white, kind)
    if floating and page.ome:
        page = replace(page, ome=ome.for_floats(page.ome))
    if gain != 1:
        page = page.warned(f"its {dtype} values were rescaled to fit {kind.name}: {white:g} became {white * gain:g}")
    elif stored != dtype and not floating:
        page = page.warned(f"its {dtype} values were written as {stored}, on the same scale")
    if page.stated_white and (gain != 1 or kind is not PNM):
        page = replace(page, stated_white=None)
        page = (
            page
            if gain != 1
            else page.warned(f"the values are kept, but the file no longer says that {white:g} is white")
        )
    limits = np.finfo(stored) if stored.kind == "f" else np.iinfo(stored)
    low, high = limits.min, page.stated_white or limits.max
    pixels, beyond = _cast(page.pixels, stored, gain, low, high)
    if clipped := clipped + beyond:
        page = page.warned(
            f"{clipped} of {pixels.size} samples ({clipped / pixels.size:.2%}) were clipped to {low}..{high}"
        )
    if page.pixels.dtype.kind == "f" and stored.kind != "f":
        light = gain * sum(float(np.nansum(page.pixels[rows], dtype=float)) for rows in strips(pixels.shape))
        page = page.warned(*light_warnings(abs(light), float(pixels.sum(dtype=float)) - light, stored))
    page = _with_alpha(replace(page, pixels=pixels), kind)
    if page.channels == 1 and (target.suffix.lower() == ".ppm" or (kind is BMP and page.alpha is not None)):
        page = replace(page, pixels=np.dstack([pixels] * 3)).warned("grey was written as three equal channels")
    return _with_metadata(page, kind), clipped


def _storage(dtype: np.dtype[Any], white: float, kind: Format) -> tuple[np.dtype[Any], float]:
    """The type to write, and the factor that the values need. Integers keep their values wherever they fit."""
    if dtype == np.float16 and kind in (FITS, MAT):
        return np.dtype(np.float32), 1.0
    if kind.bits is None or (dtype.kind == "u" and 8 * dtype.itemsize <= kind.bits):
        # Under 8 bits, a picture would look black in a format that cannot state its white level.
        return dtype, 255 / white if dtype == np.uint8 and kind not in (PNM, NPY, FITS, MAT) else 1.0
    widest = 2**kind.bits - 1
    if dtype.kind == "f" or white > widest:
        return np.min_scalar_type(widest), widest / white
    return np.min_scalar_type(int(white)), 1.0


def _cast(values: Array, dtype: np.dtype[Any], gain: float, low: Any, high: Any) -> tuple[Array, int]:
    """The values times `gain` in another type, and how many lay outside `low`..`high`."""
    if values.dtype == dtype and gain == 1 and (dtype.kind == "f" or values.max() <= high):
        return values, 0
    # The largest 64-bit integers round up in double precision, to a value that would wrap around.
    low, high = float(low), np.nextafter(float(high), 0) if float(high) > high else float(high)
    result, beyond = np.empty(values.shape, dtype), 0
    for rows in strips(values.shape):
        strip = values[rows].astype(np.float64) * gain
        strip = strip if dtype.kind == "f" else np.rint(np.nan_to_num(strip))
        beyond += int(np.count_nonzero((strip < low) | (strip > high)))
        result[rows] = strip.clip(low, high)
    return result, beyond


def _with_alpha(page: Page, kind: Format) -> Page:
    alpha, dtype = page.alpha, page.pixels.dtype
    if alpha is None:
        return page
    if not kind.alpha:
        return replace(page, alpha=None).warned(f"{kind.name} has no alpha channel, so transparency was dropped")
    if page.premultiplied and kind is not TIFF:
        page = page.warned(f"its colours stay multiplied by alpha, which {kind.name} cannot state: write a TIFF")
    if alpha.dtype == dtype:
        return page
    opaque = 65535 if alpha.dtype == np.uint16 else full_scale(alpha)
    most = 1 if dtype.kind == "f" else np.iinfo(dtype).max
    return replace(page, alpha=_cast(alpha, dtype, most / opaque, 0, most)[0])


def _with_metadata(page: Page, kind: Format) -> Page:
    lost = []
    if page.profile and (not kind.profile or (kind is WEBP and page.profile[16:20] == b"GRAY")):
        lost.append("colour profile")
        page = replace(page, profile=None)
    elif page.png_colour and kind is not PNG and not page.profile and b"sRGB" not in dict(page.png_colour):
        lost.append("gamma and primaries")
    if page.imagej and kind is not TIFF:
        lost.append("ImageJ metadata")
    if page.is_adobe_rgb and not page.profile and kind is not JPEG:  # only there do viewers look for it in EXIF
        lost.append("Adobe RGB colour space")
    is_big = page.count * page.pixels.nbytes >= _LARGEST_VARIABLE  # such a TIFF may need wider offsets than EXIF has
    if page.exif and (not kind.profile or is_big or (kind is JPEG and len(exif.block(page)) > _LARGEST_SEGMENT)):
        lost.append("EXIF data")
        page = replace(page, exif={})
    if page.geo_tags and kind is not TIFF:
        lost.append("GeoTIFF tags")
    if page.tint is not None and (kind is not TIFF or (page.pixels.dtype.kind == "f" and not page.imagej)):
        lost.append("look-up table")
    if page.ome and kind is not TIFF:
        lost.append("OME metadata")
    if page.fits and kind is not FITS:
        lost.append("FITS header")
    if page.fits and page.fits.others:
        fate = "copied unchanged" if kind is FITS else "left out"
        page = page.warned(f"its other extensions were {fate}: {', '.join(page.fits.others)}")
    if page.resolution and kind is not TIFF and not all(0 < n <= kind.finest for n in page.resolution.per(1)):
        lost.append("resolution")
        page = replace(page, resolution=None)
    return page.warned(f"the {' and the '.join(lost)} could not be kept in {kind.name}") if lost else page
