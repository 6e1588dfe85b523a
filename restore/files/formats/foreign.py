"""Files that are not read: what each is, by its first bytes, and what its owner can do."""

import re
from pathlib import Path

from restore.errors import RestoreError
from restore.files.formats.known import first_bytes

DEVELOP = "develop it into a 16-bit TIFF, for instance with darktable or RawTherapee"
_CONVERT = "convert it to PNG or TIFF"
_FLOATS = "convert it to a floating-point TIFF"
_MICROSCOPE = "export it as OME-TIFF, for instance with Fiji or bfconvert"
_VOLUME = "export its slices as a TIFF, for instance with Fiji"
_FRAMES = "extract its frames as PNG, for instance with ffmpeg"
_UNPACK = "unpack it, and give the pictures in it"
_TEXT = rb"(?:\xef\xbb\xbf)?\s*"
_BRANDS = rb".{4}ftyp(?:.{4}){0,8}?"  # the major brand of an ISO media file, or a compatible one

# The first that matches counts.
_KINDS = (
    (rb"II\*\0.{4}CR\x02", "a Canon CR2 camera raw file", DEVELOP),
    (rb".{4}ftypcrx ", "a Canon CR3 camera raw file", DEVELOP),
    (rb"II.{4}HEAPCCDR", "a Canon CRW camera raw file", DEVELOP),
    (rb"FUJIFILMCCD-RAW", "a Fujifilm RAF camera raw file", DEVELOP),
    (rb"IIR[OS]\x08\0|MMOR\0", "an Olympus ORF camera raw file", DEVELOP),
    (rb"IIU\0[\x08\x18]\0\0\0", "a Panasonic RW2 camera raw file", DEVELOP),
    (rb"FOVb", "a Sigma X3F camera raw file", DEVELOP),
    (_BRANDS + rb"avi[fs]", "an AVIF image", _CONVERT),
    (_BRANDS + rb"(?:hei[cxms]|hev[cx]|m[is]f1)", "a HEIC image", _CONVERT),
    (rb".{4}(?:ftyp|moov|mdat)", "an MP4 or QuickTime video", _FRAMES),
    (rb"RIFF.{4}AVI ", "an AVI video", _FRAMES),
    (rb"\x1a\x45\xdf\xa3", "a Matroska or WebM video", _FRAMES),
    (rb"\0\0\x01[\xb3\xba]", "an MPEG video", _FRAMES),
    (rb"LUCAM-RECORDER", "a SER video", "stack it, or export its frames as TIFF or FITS"),
    (rb"GIF8[79]a", "a GIF image", _CONVERT),
    (rb"8BPS\0", "a Photoshop PSD document", "export it as PNG or TIFF"),
    (rb"gimp xcf ", "a GIMP XCF document", "export it as PNG or TIFF"),
    (rb"\xff\x0a|\0\0\0\x0cJXL ", "a JPEG XL image", f"{_CONVERT}, for instance with djxl"),
    (rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ", "a JPEG 2000 image", _CONVERT),
    (rb"II\xbc\x01", "a JPEG XR image", _CONVERT),
    (rb"v/1\x01", "an OpenEXR image", _FLOATS),
    (rb"#\?(?:RADIANCE|RGBE)", "a Radiance HDR image", _FLOATS),
    (rb"P[Ff]\s+\d+\s+\d+\s", "a PFM image", _FLOATS),
    (rb"P[14]\s+(?:#|\d+\s+\d+\s)|P7\s+WIDTH", "a PBM or PAM image", _CONVERT),
    (rb"XISF0100", "an XISF image", "save it as FITS or TIFF"),
    (rb".{128}DICM", "a DICOM file", _VOLUME),
    (rb".{344}n[+i]1\0", "a NIfTI volume", _VOLUME),
    (rb".{208}MAP [\x44\x11]", "an MRC file", _VOLUME),
    (rb"ZISRAWFILE", "a Zeiss CZI file", _MICROSCOPE),
    (rb"\xda\xce\xbe\x0a", "a Nikon ND2 file", _MICROSCOPE),
    (rb"\x70\0\0\0.{4}\x2a.{4}<\0L\0M\0S", "a Leica LIF file", _MICROSCOPE),
    (rb"\x89HDF\r\n", "an HDF5 file", "save the dataset that is meant as .npy or TIFF"),
    (rb"%PDF-\d", "a PDF document", "extract its pictures, for instance with pdfimages -png"),
    (rb"%!PS", "a PostScript document", _CONVERT),
    (rb"PK\x03\x04.{26}[^\0]{1,200}?\.npy", "a NumPy .npz archive", "save the array that is meant as .npy"),
    (rb"PK\x03\x04|PK\x05\x06", "a zip archive", _UNPACK),
    (rb"\x1f\x8b\x08", "a gzip archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|.{257}ustar", "an archive", _UNPACK),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the file itself with git lfs pull"),
    (
        _TEXT + rb"(?:<[?!].*?)?(?i:<!doctype html|<html|<head|<body)",
        "an HTML page",
        "download the picture itself, not the page that shows it",
    ),
    (_TEXT + rb"(?:<[?!].*?)?<svg", "an SVG drawing", "export it as PNG"),
)


def refusal(path: Path) -> RestoreError | None:
    """The error that says what a file is, if it is of a kind that is known and not read."""
    head = first_bytes(path)
    for signature, name, remedy in _KINDS:
        if re.match(signature, head, re.DOTALL):
            return RestoreError(f"{path} is {name}, which is not read: {remedy}")
    return None
