"""Files that are not read are named by their content."""

import gzip
import shutil
from pathlib import Path

import h5py
import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

from restore.errors import RestoreError
from restore.files.images import read_pages
from restore.files.psf.reading import read_psf

pytestmark = pytest.mark.usefixtures("scratch")
PIXELS = np.zeros((32, 32, 3), np.uint8)
HEADS = {
    "HEIC": b"\0\0\0\x18ftypheic\0\0\0\0mif1heic",
    "AVIF": b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif",
    "CR2": b"II*\0\x10\0\0\0CR\x02\0",
    "CR3": b"\0\0\0\x18ftypcrx \0\0\0\1crx isom",
    "RAF": b"FUJIFILMCCD-RAW 0201",
    "PSD": b"8BPS\0\1",
    "JPEG XL": imagecodecs.jpegxl_encode(PIXELS),
    "JPEG 2000": imagecodecs.jpeg2k_encode(PIXELS),
    "OpenEXR": b"\x76\x2f\x31\x01\2\0\0\0",
    "DICOM": bytes(128) + b"DICM",
    "CZI": b"ZISRAWFILE\0\0",
    "ND2": b"\xda\xce\xbe\x0a",
    "video": b"\0\0\0\x18ftypisom\0\0\0\0isommp41",
    "gzip": gzip.compress(b"SIMPLE  ="),
    "HTML": b"\xef\xbb\xbf\n<!DOCTYPE html>\n<title>1 2</title>",
    "SVG": b'<?xml version="1.0"?>\n<svg>',
    "Git LFS": b"version https://git-lfs.github.com/spec/v1\noid sha256:12\nsize 34\n",
}


def assert_named(name, what):
    with pytest.raises(RestoreError, match=rf"^{name}.* is an? [^:]*{what}[^:]*, which is not read: \w+"):
        next(read_pages(Path(name)))


@pytest.mark.parametrize("what", HEADS)
def test_by_signature(what):
    for name in ("a.png", "k.txt"):
        Path(name).write_bytes(HEADS[what])
    assert_named("a.png", what)
    with pytest.raises(RestoreError, match=what):
        read_psf("k.txt")


def test_files_that_libraries_write():
    for what in ("GIF", "PDF"):
        Image.fromarray(PIXELS).save("a.png", what)
        assert_named("a.png", what)
    h5py.File("a.mat", "w").close()
    assert_named("a.mat", "HDF5")
    np.savez("a.npz", PIXELS)
    assert_named("a.npz", "npz")
    Path("folder").mkdir()
    shutil.copy("a.png", "folder")
    shutil.make_archive("a", "zip", "folder")
    assert_named("a.zip", "zip")


@pytest.mark.parametrize(
    ("what", "tag"), [("NEF", (271, "s", 0, "NIKON CORPORATION", True)), ("DNG", (50706, "B", 4, (1, 4, 0, 0), True))]
)
def test_the_preview_in_a_raw_file_is_not_taken_for_the_picture(what, tag):
    with tifffile.TiffWriter("a.tif") as file:
        file.write(PIXELS, subfiletype=1, subifds=1, extratags=[tag], metadata=None)
        file.write(np.zeros((64, 64), "u2"), photometric="cfa", metadata=None)
    assert_named("a.tif", what)


def test_a_developed_tiff_from_the_same_camera_is_read():
    tifffile.imwrite("a.tif", PIXELS, extratags=[(271, "s", 0, "NIKON CORPORATION", True)])
    assert next(read_pages(Path("a.tif"))).pixels.shape == PIXELS.shape
