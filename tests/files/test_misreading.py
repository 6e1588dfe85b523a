"""Files that their libraries misread or cut short, and metadata that an output must keep or say that it lost."""

import io
import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base
from PIL.TiffImagePlugin import IFDRational
from scipy.io import savemat

from restore.errors import RestoreError
from restore.files.images import read_pages
from restore.files.psf.reading import read_psf
from restore.files.rewriting import rewrite

PIXELS = np.random.default_rng(0).integers(0, 256, (10, 13), np.uint8)


def pixels(path):
    return next(read_pages(path)).pixels


def copied(source, name, **options):
    """The copy, and what was said about it."""
    reports = rewrite(source, target := source.with_name(name), lambda page: (page.pixels, {}), **options)
    return target, " ".join(reports[0]["warnings"])


@pytest.mark.parametrize(
    ("bits", "levels"), [(8, [0, 255]), (4, [0, 255]), (4, range(16)), (8, [0, 1, 2]), (8, [9, 7])]
)
def test_a_bmp_with_a_short_grey_palette(tmp_path, bits, levels):
    index = np.pad(PIXELS % len(levels), [(0, 0), (0, 3)])[::-1]
    samples = (index if bits == 8 else index[:, ::2] << 4 | index[:, 1::2]).tobytes()
    palette = b"".join(bytes([level] * 3 + [0]) for level in levels)
    header = struct.pack("<2s8xIIiiHH16xI4x", b"BM", 54 + len(palette), 40, 13, 10, 1, bits, len(levels))
    (tmp_path / "a.bmp").write_bytes(header + palette + samples)
    np.testing.assert_array_equal(pixels(tmp_path / "a.bmp"), np.array(levels)[PIXELS % len(levels)])


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def test_matlabs_compact_doubles_stay_doubles_beside_a_string_object(tmp_path):
    savemat(empty := io.BytesIO(), {})

    def matrix(kind, name, values):
        shape, flags = element(5, struct.pack("<ii", *values.shape)), element(6, struct.pack("<II", kind, 0))
        return element(14, flags + shape + element(1, name) + element(2, values.tobytes("F")))

    names = b"".join(element(1, text) for text in (b"title", b"MCOS", b"string"))
    string = element(14, element(6, struct.pack("<II", 17, 0)) + names + matrix(9, b"", PIXELS[:6, :1]))
    workspace = matrix(9, b"", PIXELS[:1])
    (tmp_path / "a.mat").write_bytes(empty.getvalue() + string + matrix(6, b"g", PIXELS) + workspace)
    np.testing.assert_array_equal(pixels(tmp_path / "a.mat"), PIXELS.astype(float), strict=True)
    assert read_psf(str(tmp_path / "a.mat"))[0].shape == PIXELS.shape


def test_a_complex_matrix_is_not_made_real(tmp_path):
    savemat(tmp_path / "a.mat", {"g": 1j + PIXELS})
    with pytest.raises(RestoreError, match="complex"):
        pixels(tmp_path / "a.mat")


def test_a_metamorph_stack_and_a_12_bit_jpeg_are_refused_by_name(tmp_path):
    tags = [(33628, "I", 2, (0, 0), False), (33629, "2I", 3, (1, 1) * 3, False)]
    tifffile.imwrite(tmp_path / "a.stk", PIXELS, extratags=tags, metadata=None)
    (tmp_path / "a.stk").write_bytes((tmp_path / "a.stk").read_bytes() + 2 * PIXELS.tobytes())
    (tmp_path / "a.jpg").write_bytes(imagecodecs.jpeg8_encode(16 * PIXELS.astype(np.uint16), bitspersample=12))
    for name, cause in (("a.stk", "MetaMorph STK stack of 3 planes"), ("a.jpg", "12-bit JPEG")):
        with pytest.raises(RestoreError, match=cause):
            pixels(tmp_path / name)


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_imagejs_inverted_table_changes_no_value(tmp_path, dtype):
    values = PIXELS.astype(dtype)
    tifffile.imwrite(tmp_path / "a.tif", values, photometric="miniswhite", description="ImageJ=1.54f\n", metadata=None)
    np.testing.assert_array_equal(pixels(tmp_path / "a.tif"), values)
    target, said = copied(tmp_path / "a.tif", "b.tif")
    with tifffile.TiffFile(target) as file:
        assert (file.pages[0].photometric, said) == (0, "") and np.array_equal(file.asarray(), values)


@pytest.mark.parametrize("floating", [False, True])
def test_imagejs_colour_table_stays_with_16_bits(tmp_path, floating):
    green = np.outer([0, 256, 0], np.arange(256)).astype(np.uint16)
    tifffile.imwrite(tmp_path / "a.tif", np.stack([PIXELS] * 2).astype("u2") * 9, imagej=True, colormap=green)
    with tifffile.TiffFile(copied(tmp_path / "a.tif", "b.tif", floating=floating)[0]) as file:
        assert file.pages[0].photometric == 1 and np.array_equal(file.pages[0].colormap, green)
        np.testing.assert_array_equal(file.asarray()[1], PIXELS.astype(int) * 9)


def test_geotiff_tags_are_kept_or_missed(tmp_path):
    keys = (1, 1, 0, 1, 3072, 0, 1, 32633)
    tags = [(33550, "d", 3, (30, 30, 0)), (33922, "d", 6, (0, 0, 0, 5e5, 4e6, 0)), (34735, "H", 8, keys)]
    tags += [(50844, "d", 92, tuple(range(92))), (42112, "s", 0, "<Item>Zürich, 湖</Item>".encode())]
    tifffile.imwrite(source := tmp_path / "a.tif", PIXELS, extratags=[*tags, (42113, "s", 0, "255")])
    with tifffile.TiffFile(source) as old, tifffile.TiffFile(copied(source, "b.tif")[0]) as new:
        assert new.geotiff_metadata == old.geotiff_metadata and new.pages[0].nodata == 255
        assert new.pages[0].tags[50844].value == tuple(range(92))
        assert new.pages[0].tags[42112].value == "<Item>Zürich, 湖</Item>"
    assert "GeoTIFF tags could not be kept" in copied(source, "b.png")[1]


@pytest.fixture
def photograph(tmp_path):
    """A sideways JPEG in Adobe RGB, whose EXIF data end in a thumbnail."""
    exif = Image.Exif()
    exif.endian = "<"
    shot = {Base.ExposureTime: IFDRational(1, 8), Base.ColorSpace: 65535, IFD.Interop: {1: "R03"}}
    exif.update({Base.Make: "Acme", Base.Orientation: 6, IFD.Exif: shot, IFD.GPSInfo: {GPS.GPSLatitudeRef: "N"}})
    data = bytearray(exif.tobytes()[6:])
    struct.pack_into("<I", data, 10 + 12 * len(exif), len(data))
    data += struct.pack("<HHHIIHHIII", 2, 513, 4, 1, len(data) + 30, 514, 4, 1, 9, 0) + b"THUMBNAIL"
    Image.fromarray(np.dstack([PIXELS, PIXELS, ~PIXELS])).save(tmp_path / "a.jpg", exif=b"Exif\0\0" + data)
    return tmp_path / "a.jpg"


@pytest.mark.parametrize("suffix", ["jpg", "png", "webp", "tif"])
def test_the_cameras_record_is_kept_upright_and_without_its_thumbnail(photograph, suffix):
    target, said = copied(photograph, f"b.{suffix}")
    assert ("Adobe RGB" in said) == (suffix != "jpg") and "EXIF" not in said
    for path in (target, copied(target, "c.jpg")[0]):
        with Image.open(path) as image:
            exif = image.getexif()
            assert (image.size, exif[Base.Make], exif.get(Base.Orientation, 1)) == ((10, 13), "Acme", 1)
            assert exif.get_ifd(IFD.Exif)[Base.ExposureTime] == 0.125
            assert (exif.get_ifd(IFD.GPSInfo)[GPS.GPSLatitudeRef], exif.get_ifd(IFD.Interop)[1]) == ("N", "R03")
        assert b"THUMBNAIL" not in path.read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
@pytest.mark.parametrize("names", ["a.jpg b.jpg", "a.jpg b.png", "a.png b.webp", "a.jpg b.tif c.jpg"])
def test_exif_text_keeps_its_bytes(tmp_path, names, encoding):
    texts = {315: "José".encode(encoding), 33432: "© 2020".encode(encoding), 42036: "Größe".encode(encoding)}
    exif, (first, *others) = Image.Exif(), names.split()
    exif.update({315: "A" * len(texts[315]), 33432: "B" * len(texts[33432]), 0x8769: {42036: "C" * len(texts[42036])}})
    block = exif.tobytes()
    for letter, text in zip(b"ABC", texts.values(), strict=True):
        block = block.replace(bytes([letter]) * len(text), text)
    Image.fromarray(PIXELS).save(path := tmp_path / first, exif=block)
    for name in others:
        path = copied(path, name)[0]
        assert all(text + b"\0" in path.read_bytes() for text in texts.values())


def test_a_format_without_exif_says_so(photograph):
    assert "EXIF data could not be kept in BMP" in copied(photograph, "b.bmp")[1]
