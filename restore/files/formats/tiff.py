"""TIFF, page by page, through tifffile."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, RESUNIT, TiffFile, TiffPage, TiffWriter, imagej_metadata_tag

from restore.errors import RestoreError
from restore.files.formats import exif, foreign, ome, tiff_extras
from restore.files.page import Page, Resolution, check_size, resolution_of, split

_BUFFER = 1 << 24  # bytes of strips in flight; tifffile's own default is hundreds of megabytes
_CLASSIC_LIMIT = 2**32 - 2**28  # bytes, with room for samples that grow when compressed
_GREY = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE)
_READABLE = (*_GREY, PHOTOMETRIC.RGB, PHOTOMETRIC.PALETTE, PHOTOMETRIC.SEPARATED)
_JPEG = (COMPRESSION.JPEG, COMPRESSION.OJPEG)
_SENSOR = (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW)
_INVERTED = np.tile(np.arange(65535, -1, -257, dtype=np.uint16), (3, 1))  # ImageJ's inverting look-up table
_RAW_NAMES = {"NIKON": "a Nikon NEF", "SONY": "a Sony ARW", "PENTAX": "a Pentax PEF"}


def read(path: Path) -> Iterator[Page]:
    """Each full-size page in turn. All their headers are checked before the first is decoded."""
    with path.open("rb") as stream, TiffFile(stream) as file:
        listed = [page.aspage() for page in file.pages]
        if listed:
            _check_developed(listed[0])
        _check_complete(file, len(listed))
        pages = [page for page in listed if not (page.is_reduced or page.is_mask)] or listed
        for tiff in pages:
            _check(tiff, file.filehandle.size)
        warnings = ["its thumbnails and masks were left out"] if len(pages) < len(listed) else []
        warnings += ["the smaller levels of its pyramid were left out"] if file.is_ome and pages[0].subifds else []
        try:
            xml = _ome_xml(file, pages)
        except ome.UnusableError as error:
            xml = None
            warnings.append(f"its OME metadata was left out, since {error}")
        for tiff in pages:
            page = replace(_decode(tiff, is_ome=bool(xml)), count=len(pages)).warned(*warnings)
            if tiff is pages[0] and xml:
                page = replace(page, ome=xml, imagej=None)
            elif page.imagej and (labels := tiff.tags.valueof("IJMetadata")):
                page = replace(page, imagej_tags=imagej_metadata_tag(labels, "<"))
            yield exif.with_record(page, exif.parsed(stream)) if tiff_extras.has_exif(tiff) else page


def _check_developed(first: TiffPage) -> None:
    """Most camera raw files are TIFFs whose first page is a small preview."""
    if "DNGVersion" in first.tags:
        name = "a DNG"
    elif any(getattr(page, "photometric", None) in _SENSOR for page in (first, *(first.pages or ()))):
        make = str(first.tags.valueof("Make", "")).upper()
        name = next((name for maker, name in _RAW_NAMES.items() if make.startswith(maker)), "a")
    else:
        return
    raise RestoreError(f"it is {name} camera raw file, which is not read: {foreign.DEVELOP}")


def _ome_xml(file: TiffFile, pages: list[TiffPage]) -> str | None:
    if not (xml := file.ome_metadata):
        return None
    if any(page.photometric == PHOTOMETRIC.SEPARATED for page in pages):
        raise ome.UnusableError("it describes CMYK")
    return ome.for_copy(xml, [page.index for page in pages], pages[0].tags.valueof("Orientation") in (5, 6, 7, 8))


def _check_complete(file: TiffFile, found: int) -> None:
    """tifffile only logs a broken chain of pages, and goes on with those before the break."""
    if not found:
        raise ValueError("no pages")
    file.filehandle.seek(file.pages.next_page_offset or 0)
    if file.filehandle.read(file.tiff.offsetsize) != bytes(file.tiff.offsetsize):
        raise ValueError(f"it breaks off after page {found}")
    first = file.pages.first
    if (planes := first.tags.get("UIC2tag")) and planes.count > found:
        raise RestoreError(f"it is a MetaMorph STK stack of {planes.count} planes: save it as a TIFF, as Fiji can")
    if (file.imagej_metadata or {}).get("images", 1) > found or '"truncated": true' in first.description:
        raise RestoreError("it is a stack that lists only its first page: save it as an ordinary multi-page TIFF")


def _check(page: TiffPage, file_size: int) -> None:
    check_size(page.imagelength, page.imagewidth, page.samplesperpixel)
    if any(start + size > file_size for start, size in zip(page.dataoffsets, page.databytecounts, strict=True)):
        raise ValueError("its samples run past its end")
    if page.imagedepth > 1:
        raise RestoreError("it holds a volume in one page: save it as an ordinary multi-page TIFF")
    decoded_as_rgb = page.photometric == PHOTOMETRIC.YCBCR and page.compression in _JPEG and page.planarconfig == 1
    if page.photometric not in _READABLE and not decoded_as_rgb:
        space = getattr(page.photometric, "name", page.photometric)
        raise RestoreError(f"its colour space is {space}: convert it to RGB or grey")


def _decode(tiff: TiffPage, is_ome: bool) -> Page:
    planes = tiff.asarray(squeeze=False, buffersize=_BUFFER)[:, 0]  # channels are on the first axis or on the last
    samples = planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)
    extra = next(filter(None, tiff.extrasamples), EXTRASAMPLE.UNSPECIFIED)
    if extra != EXTRASAMPLE.UNSPECIFIED and extra != tiff.extrasamples[-1]:
        raise RestoreError("it has further channels after its alpha: save it without them, or with alpha last")
    rgba = tiff.photometric == PHOTOMETRIC.RGB and samples.shape[2] == 4
    tint = _tint(tiff, is_ome)
    indexed = tiff.photometric == PHOTOMETRIC.PALETTE and tint is None
    if indexed and samples.dtype.kind == "b":
        samples = samples.view(np.uint8)
    packed = not indexed and samples.dtype.kind == "u" and tiff.bitspersample in range(2, 8 * samples.itemsize)
    page = Page(
        *split(samples, rgba or extra != EXTRASAMPLE.UNSPECIFIED),
        premultiplied=extra == EXTRASAMPLE.ASSOCALPHA,
        stated_white=2**tiff.bitspersample - 1 if packed else None,
        resolution=_resolution(tiff),
        profile=tiff.iccprofile if isinstance(tiff.iccprofile, bytes) else None,
        imagej=tiff.imagej_description,
        geo_tags=tiff_extras.geo_tags(tiff),
        no_data=tiff_extras.no_data(tiff),
        tint=tint,
        planar=is_ome and len(planes) > 1,
    )
    if rgba and extra == EXTRASAMPLE.UNSPECIFIED:
        page = page.warned("its fourth channel is not marked, and was taken as alpha")
    if 0 in (*tiff.dataoffsets, *tiff.databytecounts):  # tifffile fills these in silently; sparse files have them
        page = page.warned("parts of it were never written, and were read as blank")
    if indexed:
        page = _coloured(page, np.asarray(tiff.colormap).T)
    elif tiff.photometric == PHOTOMETRIC.SEPARATED:
        page = page.without_inks()
    elif tiff.photometric == PHOTOMETRIC.MINISWHITE and tint is None:
        white = page.stated_white or (np.iinfo(page.pixels.dtype).max if samples.dtype.kind == "u" else page.white)
        np.subtract(white, page.pixels, out=page.pixels, casting="unsafe")
        page = page.warned("it stores white as 0, so its values were inverted")
    return page.upright(tiff.tags.valueof("Orientation"))


def _tint(tiff: TiffPage, is_ome: bool) -> Any:
    """The palette, if it only colours measured values. ImageJ also has true indexed colour, which is no smooth ramp."""
    if tiff.parent.is_imagej and tiff.photometric in _GREY:  # its tables have 256 entries for samples of any depth
        if tiff.photometric == PHOTOMETRIC.MINISWHITE:
            return _INVERTED
        return tiff.colormap if np.asarray(tiff.colormap).shape == _INVERTED.shape else None
    if tiff.photometric != PHOTOMETRIC.PALETTE or tiff.bitspersample not in (8, 16):
        return None
    palette = np.asarray(tiff.colormap)
    is_ramp = np.abs(np.diff(palette.astype(int))).max() <= palette.max() / 8
    return palette if is_ome or (tiff.parent.is_imagej and is_ramp) else None


def _coloured(page: Page, palette: Any) -> Page:
    """A palette has 16-bit entries, nearly always 8-bit colours times 256 or 257, and in old files times 1."""
    colours = (palette >> 8 if palette.max() > 255 else palette).astype(np.uint8)
    return replace(page, pixels=colours[page.pixels]).without_palette()


def _resolution(page: TiffPage) -> Resolution | None:
    if page.resolutionunit in (RESUNIT.MILLIMETER, RESUNIT.MICROMETER):
        return resolution_of(*page.get_resolution(RESUNIT.CENTIMETER), "centimeter")
    units: dict[int, str] = {RESUNIT.INCH: "inch", RESUNIT.CENTIMETER: "centimeter"}
    return resolution_of(*page.get_resolution(), units.get(page.resolutionunit, "none"))


def write(path: Path, pages: Iterator[Page]) -> None:
    """Write the pages as they come, with Deflate compression."""
    page: Page | None = next(pages)
    assert page
    first = replace(page, pixels=np.empty(0), alpha=None)  # its tags, without holding on to its samples
    size = page.count * (page.pixels.nbytes + (0 if page.alpha is None else page.alpha.nbytes))
    with path.open("wb") as stream, TiffWriter(stream, bigtiff=size > _CLASSIC_LIMIT, byteorder="<", ome=False) as file:
        while page:
            file.write(np.moveaxis(page.samples(), -1, 0) if page.planar else page.samples(), **_options(page))
            page = next(pages, None)
    if first.exif:
        tiff_extras.append_exif(path, first)


def _options(page: Page) -> dict[str, Any]:
    colours = 3 if page.channels == 3 else 1
    extra = ["unspecified"] * (page.channels - colours)
    if page.alpha is not None:
        extra.append("assocalpha" if page.premultiplied else "unassalpha")
    grey, tint = ("miniswhite", None) if page.tint is _INVERTED else ("minisblack", None if extra else page.tint)
    is_palette = tint is not None and page.pixels.dtype.kind == "u" and tint.shape[1] == 256**page.pixels.itemsize
    return {
        "photometric": "rgb" if colours == 3 else "palette" if is_palette else grey,
        "colormap": tint if is_palette else None,
        "planarconfig": "separate" if page.planar else "contig" if extra or colours == 3 else None,
        "extrasamples": extra or None,
        "compression": "zlib",
        "compressionargs": {"level": 3},
        "predictor": page.pixels.dtype.kind == "u" and page.pixels.itemsize <= 2,
        "resolution": page.resolution and page.resolution[:2],
        "resolutionunit": page.resolution and page.resolution.unit,
        "iccprofile": page.profile,
        "description": (page.ome or page.imagej or "").encode() or None,
        "extratags": tiff_extras.to_write(page, tint if page.imagej and not is_palette else None),
        "metadata": None,
        "software": "restore",
        "buffersize": _BUFFER,
    }
