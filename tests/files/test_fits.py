from pathlib import Path

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from PIL import Image

from restore.errors import RestoreError
from restore.files.formats import known
from restore.files.images import read_pages
from restore.files.psf.reading import read_psf
from restore.files.psf.writing import check_psf_target

pytestmark = pytest.mark.usefixtures("scratch")
SKY = np.arange(42).reshape(6, 7)
CARDS = {"CTYPE1": "RA---TAN", "CRPIX1": 3.5, "CRVAL1": 187.59884, "CD1_1": -1.1e-4, "BUNIT": "adu", "OBJECT": "M 31"}


def planes(name):
    return [page.pixels for page in read_pages(Path(name))]


def assert_same(found, expected):
    np.testing.assert_array_equal(found, expected)
    assert found.dtype.newbyteorder("=") == expected.dtype


@pytest.mark.parametrize("dtype", ["u1", "i1", "i2", "u2", "i4", "u4", "u8", "f4", "f8"])
@pytest.mark.parametrize("shape", [(), (3,), (1, 1), (2, 2)])
def test_types_cubes_and_headers_come_back(copy, dtype, shape):
    cube = (np.arange(np.prod(shape, dtype=int)).reshape(*shape, 1, 1) + SKY).astype(dtype)
    if dtype[0] != "f":
        cube[..., 0, :2] = np.iinfo(dtype).min, np.iinfo(dtype).max
    fits.writeto("a.fits", cube, fits.Header(CARDS), checksum=True)
    assert_same(planes("a.fits")[-1], cube.reshape(-1, 6, 7)[-1])
    assert copy("a.fits", "b.fit", np.fliplr) == ""
    assert_same(fits.getdata("b.fit"), cube[..., ::-1])
    header = fits.getheader("b.fit")
    assert {key: header[key] for key in CARDS} == CARDS
    assert "CHECKSUM" not in header
    copy("a.fits", "c.fits", lambda pixels: pixels / 4, floating=True)
    assert_same(fits.getdata("c.fits"), (cube / 4).astype("f4"))


@pytest.mark.parametrize(("scale", "zero"), [(1, 0), (1, 32768), (0.5, 10)])
def test_scaled_and_blank_samples(copy, scale, zero):
    unit = fits.PrimaryHDU(SKY.astype("i2"))
    unit.header.update(BSCALE=scale, BZERO=zero, BLANK=5)
    unit.writeto("a.fits")
    expected = np.where(SKY == 5, np.nan, SKY * scale + zero).astype("f4")
    assert_same(planes("a.fits")[0], expected)
    copy("a.fits", "b.fits")
    assert_same(fits.getdata("b.fits"), expected)


def test_science_extensions_are_changed_and_the_rest_is_copied(copy):
    table = fits.BinTableHDU.from_columns([fits.Column("flux", "E", array=[1, 2])], name="STARS")
    scaled = fits.ImageHDU(SKY.astype("i2"), name="ERR")
    scaled.header.update(BSCALE=0.5, BZERO=3)
    chips = [fits.ImageHDU(SKY.astype("f4") * n, fits.Header(CARDS), name="SCI", ver=n) for n in (1, 2)]
    flags = fits.ImageHDU(SKY.astype("u2"), name="DQ")
    fits.HDUList([fits.PrimaryHDU(header=fits.Header(CARDS)), chips[0], scaled, flags, chips[1], table]).writeto(
        "a.fits"
    )
    assert copy("a.fits", "b.fits", lambda pixels: pixels + 1).endswith("copied unchanged: ERR, DQ, STARS")
    with fits.open("a.fits") as before, fits.open("b.fits") as after:
        assert [(unit.name, unit.ver) for unit in after] == [(unit.name, unit.ver) for unit in before]
        assert after[0].header["OBJECT"] == after[4].header["OBJECT"] == "M 31"
        for old, new in zip(before[1:], after[1:], strict=True):
            np.testing.assert_array_equal(new.data, old.data + 1 if old.name == "SCI" else old.data)
    assert_same(planes("a.fits:dq")[0], SKY.astype("u2"))
    assert "FITS header could not be kept" in copy("a.fits:4", "b.npy")
    assert_same(np.load("b.npy"), SKY.astype("f4") * 2)
    with pytest.raises(RestoreError, match=r"unknown image extension 'STARS'.*1, 4, DQ, ERR"):
        planes("a.fits:STARS")


@pytest.mark.parametrize("dtype", ["u2", "i4"])
def test_compressed_extensions(copy, dtype):
    units = [fits.CompImageHDU(SKY.astype(dtype), fits.Header(CARDS), name=name) for name in ("CCD1", "CCD2", "MASK")]
    fits.HDUList([fits.PrimaryHDU(), *units]).writeto("a.fits.fz")
    copy("a.fits.fz", "b.fits", lambda pixels: pixels + 1)
    for name, added in (("CCD1", 1), ("CCD2", 1), ("MASK", 0)):
        assert_same(fits.getdata("b.fits", name), SKY.astype(dtype) + added)
    assert fits.getval("b.fits", "CRPIX1", "CCD2") == 3.5


def test_colour_and_stacks_from_other_formats(copy):
    colour = np.dstack([SKY, 2 * SKY, 3 * SKY]).astype("u1")
    Image.fromarray(colour).save("a.png")
    copy("a.png", "b.fits")
    assert_same(fits.getdata("b.fits"), colour.transpose(2, 0, 1))
    assert_same(*planes("b.fits"), colour)
    tifffile.imwrite("a.tif", np.stack([SKY, -SKY]).astype("f2"))
    copy("a.tif", "b.fits")
    assert_same(fits.getdata("b.fits"), np.stack([SKY, -SKY]).astype("f4"))


def test_a_psf_has_the_row_order_of_an_image():
    fits.writeto("a.fits", SKY / 1)
    np.testing.assert_allclose(read_psf("a.fits")[0], planes("a.fits")[0] / SKY.sum())


def test_bad_files(copy):
    fits.HDUList([fits.PrimaryHDU(SKY / 1), fits.ImageHDU(SKY / 1)]).writeto("a.fits")
    data = Path("a.fits").read_bytes()
    for length in (100, 2900, 2 * 2880 + 100, 3 * 2880 + 100):
        Path("cut.fits").write_bytes(data[:length])
        with pytest.raises(RestoreError, match="truncated or damaged FITS"):
            planes("cut.fits")
    Path("sloppy.fits").write_bytes(data[: 3 * 2880 + 8 * SKY.size].replace(b"EXTEND  =   ", b"fo?o    = ?'"))
    copy("sloppy.fits", "b.fits")
    assert_same(fits.getdata("b.fits", 1), SKY / 1)
    fits.writeto("spectrum.fits", np.ones(9))
    with pytest.raises(RestoreError, match="holds no image"):
        planes("spectrum.fits")


def test_without_the_extra(copy, monkeypatch):
    fits.writeto("a.fits", SKY / 1)
    np.save("a.npy", SKY)
    monkeypatch.setattr(known, "find_spec", lambda name: None)
    for attempt in (
        lambda: planes("a.fits"),
        lambda: read_psf("a.fits"),
        lambda: check_psf_target(Path("k.fits")),
        lambda: copy("a.npy", "b.fits", pytest.fail),
    ):
        with pytest.raises(RestoreError, match="pip install astropy"):
            attempt()
