import io
import struct
import tracemalloc
import zlib
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps, PngImagePlugin

from restore.errors import RestoreError
from restore.files.images import read_pages, to_plain
from restore.files.page import check_size
from restore.files.rewriting import rewrite

PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read_plain(path):
    page = next(read_pages(path))
    return to_plain(page, path, page.white)


def noise(dtype, *channels, size=(7, 5)):
    values = np.random.default_rng(0).random((*size, *channels))
    return (values if np.dtype(dtype).kind == "f" else values * np.iinfo(dtype).max).astype(dtype)


def read(name):
    [page] = read_pages(Path(name))
    return page


def copy(source, target, change=lambda pixels: pixels):
    """Rewrite a file, and return its warnings."""
    reports = rewrite(Path(source), Path(target), lambda page: (change(page.pixels), {}))
    return "\n".join(reports[0]["warnings"])


def assert_same(found, expected):
    np.testing.assert_array_equal(found, expected, strict=True)


def chunk(name, data):
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def png(columns, rows, bits, colour_type, scanlines, interlaced=False):
    header = struct.pack(">IIBBBBB", columns, rows, bits, colour_type, 0, 0, interlaced)
    return (
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(scanlines)) + chunk(b"IEND", b"")
    )


LAYOUTS = [(), (2,), (3,), (4,)]
LOSSLESS = [
    *((".png", dtype, layout) for dtype in ("u1", "u2") for layout in LAYOUTS),
    *((".TIFF", dtype, layout) for dtype in ("u1", "u2", "i2", "u4", "f2", "f4", "f8") for layout in LAYOUTS),
    *((".bmp", "u1", layout) for layout in [(), (3,), (4,)]),
    *((suffix, dtype, layout) for dtype in ("u1", "u2") for suffix, layout in [(".pgm", ()), (".ppm", (3,))]),
    *((".NPY", dtype, layout) for dtype in ("i8", "f4") for layout in LAYOUTS),
]


@pytest.mark.parametrize(("suffix", "dtype", "layout"), LOSSLESS)
def test_samples_survive_a_round_trip(suffix, dtype, layout):
    for size in [(7, 5), (1, 1), (3, 4), (4, 1)]:
        samples = noise(dtype, *layout, size=size)
        np.save("in.npy", samples)
        copy("in.npy", "out" + suffix)
        page = read("out" + suffix)
        assert_same(page.samples(), samples)
        assert (page.alpha is not None) == (layout in [(2,), (4,)])
        assert page.resolution is None
        if dtype == "u1":
            assert_same(np.asarray(Image.open("out" + suffix)), samples)


def test_sixteen_bit_colour_is_read_whole():
    samples = noise("u2", 3)
    Path("a.png").write_bytes(png(5, 7, 16, 2, b"".join(b"\0" + row.astype(">u2").tobytes() for row in samples)))
    Path("a.ppm").write_bytes(b"P6 5 7 65535\n" + samples.astype(">u2").tobytes())
    for name in ("a.png", "a.ppm"):
        assert_same(read(name).pixels, samples)


def test_interlaced_png():
    Path("a.png").write_bytes(png(2, 2, 8, 0, bytes([0, 10, 0, 20, 0, 30, 40]), interlaced=True))
    assert read("a.png").pixels.tolist() == [[10, 20], [30, 40]]


@pytest.mark.parametrize("byteorder", "<>")
@pytest.mark.parametrize(
    "options",
    [{}, {"compression": "lzw", "predictor": True}, {"compression": "packbits"}, {"tile": (16, 16), "bigtiff": True}],
)
def test_kinds_of_tiff(byteorder, options):
    samples = noise("u2", 3)
    tifffile.imwrite("a.tif", samples, byteorder=byteorder, **options)
    tifffile.imwrite(
        "b.tif", samples.transpose(2, 0, 1), byteorder=byteorder, photometric="rgb", planarconfig=2, **options
    )
    assert_same(read("a.tif").pixels, samples)
    assert_same(read("b.tif").pixels, samples)


def test_other_colour_spaces():
    grey, inks = noise("u1"), Image.new("CMYK", (8, 8), (200, 100, 0, 50))
    tifffile.imwrite("negative.tif", 255 - grey, photometric="miniswhite")
    assert_same(read("negative.tif").pixels, grey)
    for name in ("inks.tif", "inks.jpg"):
        inks.save(name)
        np.testing.assert_allclose(read(name).pixels, np.asarray(inks.convert("RGB")), atol=2)
        assert "CMYK" in read(name).warnings[0]
    tifffile.imwrite("ycbcr.tif", np.asarray(inks.convert("RGB")), compression="jpeg")
    np.testing.assert_allclose(read("ycbcr.tif").pixels, np.asarray(inks.convert("RGB")), atol=2)
    tifffile.imwrite("lab.tif", noise("u1", 3), photometric="cielab")
    with pytest.raises(RestoreError, match="CIELAB: convert it to RGB"):
        read("lab.tif")


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.bmp"])
def test_palettes_and_single_bits(name):
    colour, grey = Image.fromarray(noise("u1", 3)).quantize(9), Image.fromarray(noise("u1")).quantize(9)
    for image, mode in [(colour, "RGB"), (grey, "L"), (grey.convert("1"), "L")]:
        image.save(name)
        assert_same(read(name).pixels, np.asarray(image.convert(mode)))


def test_a_transparent_palette_entry_becomes_alpha():
    Image.fromarray(noise("u1", 3)).quantize(4).save("a.png", transparency=2)
    assert_same(read("a.png").samples(), np.asarray(Image.open("a.png").convert("RGBA")))


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.tif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_rotation_is_applied_once(name, orientation):
    exif, image = Image.Exif(), Image.fromarray(noise("u1", 3))
    image.save("plain-" + name)
    exif[274] = orientation
    image.save(name, exif=exif, dpi=(100, 200))
    shown = Image.open("plain-" + name).copy()
    shown.info["exif"] = exif.tobytes()
    copy(name, "out.png")
    written = ImageOps.exif_transpose(Image.open("out.png"))
    assert_same(np.asarray(written), np.asarray(ImageOps.exif_transpose(shown)))
    assert written.info["dpi"] == pytest.approx((200, 100) if orientation > 4 else (100, 200), abs=0.02)


@pytest.mark.parametrize("source", ["a.png", "a.tif", "a.jpg"])
@pytest.mark.parametrize("target", ["b.png", "b.tif", "b.jpg"])
def test_resolution_and_profile_are_kept(source, target):
    Image.fromarray(noise("u1", 3)).save(source, dpi=(300, 150), icc_profile=PROFILE)
    assert "kept" not in copy(source, target)
    info = Image.open(target).info
    assert info["icc_profile"] == PROFILE
    assert tuple(map(float, info["dpi"])) == pytest.approx((300, 150), abs=0.02)


def test_what_a_format_cannot_hold_is_told():
    Image.fromarray(noise("u1", 4)).save("a.png", dpi=(300, 150), icc_profile=PROFILE)
    assert copy("a.png", "b.tif") == ""
    assert copy("a.png", "b.bmp") == "the colour profile could not be kept in BMP"
    assert Image.open("b.bmp").info["dpi"] == pytest.approx((300, 150), abs=0.02)
    assert "colour profile and the resolution" in copy("a.png", "b.npy")
    assert "transparency was dropped" in copy("a.png", "b.ppm")
    assert "lossy" in copy("a.png", "b.jpg")
    tifffile.imwrite("fine.tif", noise("u1"), resolution=(1e5, 1e5), resolutionunit="centimeter")
    assert "resolution" in copy("fine.tif", "fine.jpg")
    assert "three equal channels" in copy("fine.tif", "fine.ppm")
    assert copy("fine.tif", "fine.png") == copy("fine.png", "back.tif") == ""
    assert read("back.tif").resolution.per(0.01) == (1e5, 1e5)


def test_no_resolution_is_invented():
    exif = Image.Exif()
    exif[274] = 1
    Image.fromarray(noise("u1")).save("a.jpg", exif=exif)
    assert read("a.jpg").resolution is None


def test_png_gamma_is_kept():
    info = PngImagePlugin.PngInfo()
    info.add(b"gAMA", struct.pack(">I", 100000))
    Image.fromarray(noise("u1")).save("a.png", pnginfo=info)
    assert copy("a.png", "b.png") == ""
    assert Image.open("b.png").info["gamma"] == 1
    assert_same(read("b.png").pixels, noise("u1"))
    assert "gamma" in copy("a.png", "b.tif")


def test_a_bmp_profile_is_read():
    header = struct.pack("<IiiHHIIiiII16x4s52xII4x", 124, 1, 1, 1, 24, 0, 4, 0, 0, 0, 0, b"DEBM", 128, len(PROFILE))
    Path("a.bmp").write_bytes(b"BM" + struct.pack("<I4xI", 0, 138) + header + b"\1\2\3\0" + PROFILE)
    assert (read("a.bmp").pixels.tolist(), read("a.bmp").profile) == ([[[3, 2, 1]]], PROFILE)


def test_premultiplied_alpha_and_further_channels():
    tifffile.imwrite("a.tif", noise("u1", 4), extrasamples=["assocalpha"])
    assert "multiplied" in copy("a.tif", "b.png")
    copy("a.tif", "b.tif")
    assert read("b.tif").premultiplied
    tifffile.imwrite("bands.tif", noise("u2", 6), photometric="minisblack", planarconfig="contig")
    copy("bands.tif", "b.tif")
    assert_same(tifffile.imread("b.tif"), noise("u2", 6))
    with pytest.raises(RestoreError, match="6 channels"):
        copy("bands.tif", "b.png")


@pytest.mark.parametrize(
    ("values", "dtype", "target", "expected", "warning"),
    [
        ([0, 0.2, 1], "f4", "b.png", [0, 13107, 65535], "1 became 65535"),
        ([0, 51, 255], "f8", "b.pgm", [0, 13107, 65535], "255 became 65535"),
        ([0, 819, 4095], "u2", "b.bmp", [0, 51, 255], "4095 became 255"),
        ([0, 51, 255], "i8", "b.png", [0, 51, 255], "as uint8, on the same scale"),
        ([-7, 51, 3000], "i2", "b.png", [0, 51, 3000], "1 of 3 samples (33.33%) were clipped"),
        ([-0.1, 0.2, 1.1], "f4", "b.bmp", [0, 51, 255], "2 of 3 samples (66.67%) were clipped to 0..255"),
    ],
)
def test_nothing_is_rescaled_or_clipped_silently(values, dtype, target, expected, warning):
    np.save("a.npy", np.array([values], dtype))
    assert warning in copy("a.npy", target)
    assert read(target).pixels.tolist() == [expected]


def test_alpha_follows_a_change_of_depth():
    np.save("a.npy", np.array([[[200, 1], [100, 0.2]]], "f4"))
    copy("a.npy", "b.png")
    assert read("b.png").samples().tolist() == [[[200 * 257, 65535], [100 * 257, 13107]]]


def test_overshoot_is_kept_where_the_type_has_room():
    for dtype, expected in [("f4", [-10.5, 4189.5]), ("u2", [0, 4190])]:
        np.save("a.npy", np.array([[0, 4000]], dtype))
        assert ("clipped" in copy("a.npy", "b.tif", lambda pixels: pixels * 1.05 - 10.5)) == (dtype == "u2")
        assert read("b.tif").pixels.tolist() == [expected]


def test_a_stated_white_level_is_honoured():
    Path("a.pgm").write_bytes(b"P2\r\n# 3 by 1\r\n3 1\r\n1000\r\n0 200 # dark\r\n 1000\r\n")
    assert read_plain(Path("a.pgm")).tolist() == [[0, 0.2, 1]]
    assert "clipped to 0..1000" in copy("a.pgm", "b.pgm", lambda pixels: 2 * pixels)
    assert Path("b.pgm").read_bytes() == b"P5\n3 1\n1000\n" + struct.pack(">3H", 0, 400, 1000)
    assert "no longer says that 1000 is white" in copy("a.pgm", "b.png")
    Path("c.pgm").write_bytes(b"P5\r\n3 1\r\n15\r\n\x0a\x03\x0f")
    assert "15 became 255" in copy("c.pgm", "c.png")
    assert read("c.png").pixels.tolist() == [[170, 51, 255]]


def test_read_plain_puts_every_depth_on_one_scale():
    grey = noise("u1")
    Image.fromarray(np.dstack([grey, grey[::-1]])).save("really-a-png.jpg", "PNG")
    assert_same(read_plain(Path("really-a-png.jpg")), grey / 255)
    for white, dtype in [(4095, "u2"), (65535, ">u2"), (1, "f4"), (255, "f8")]:
        np.save("a.npy", (grey / 255 * white).astype(dtype))
        np.testing.assert_allclose(read_plain(Path("a.npy")), grey / 255, atol=1 / 4095)
    np.save("a.npy", [[0, np.nan]])
    with pytest.raises(RestoreError, match=r"a\.npy: it holds NaN"):
        read_plain(Path("a.npy"))


def test_pages_keep_their_own_size_and_type():
    pages = [noise("u1"), noise("f4", 3, size=(4, 9))]
    with tifffile.TiffWriter("a.tif") as file:
        file.write(pages[0])
        file.write(pages[0][::2, ::2], subfiletype=1)
        file.write(pages[1], photometric="rgb")
    assert "thumbnails" in copy("a.tif", "b.tif")
    with tifffile.TiffFile("b.tif") as file:
        for found, expected in zip(file.pages, pages, strict=True):
            assert_same(found.asarray(), expected)
    with pytest.raises(RestoreError, match=r"cannot hold 2 pages: end its name in \.tif"):
        copy("a.tif", "b.png")


def test_an_imagej_stack_keeps_its_axes_and_calibration():
    stack, metadata = noise("u2", 6, 5, size=(3, 2)), {"axes": "ZCYX", "unit": "um", "spacing": 0.5}
    tifffile.imwrite("a.tif", stack, imagej=True, resolution=(4.5, 4.5), metadata=metadata)
    assert copy("a.tif", "b.tif") == ""
    with tifffile.TiffFile("b.tif") as file:
        assert_same(file.asarray(), stack)
        assert (file.imagej_metadata["unit"], file.pages[0].resolution) == ("um", (4.5, 4.5))
    tifffile.imwrite("short.tif", stack, imagej=True, truncate=True, metadata=metadata)
    with pytest.raises(RestoreError, match="lists only its first page"):
        read("short.tif")


@pytest.mark.parametrize("suffix", [".png", ".tif", ".jpg", ".bmp", ".ppm", ".npy"])
def test_a_truncated_file_is_refused(suffix):
    np.save("a.npy", noise("u1", 3, size=(40, 40)))
    copy("a.npy", "whole" + suffix)
    data = Path("whole" + suffix).read_bytes()
    for length in (20, 100, len(data) // 2, len(data) - 30):
        Path("cut" + suffix).write_bytes(data[:length])
        with pytest.raises(RestoreError, match=f"^cut{suffix} is a truncated or damaged [^\n]*$"):
            read("cut" + suffix)


def test_a_stack_cut_anywhere_is_refused():
    whole = io.BytesIO()
    tifffile.imwrite(whole, noise("u1", 8, size=(5, 8)), photometric="minisblack", metadata=None)
    for length in range(8, len(whole.getvalue()) - 20, 7):
        Path("cut.tif").write_bytes(whole.getvalue()[:length])
        with pytest.raises(RestoreError, match="truncated or damaged"):
            list(read_pages(Path("cut.tif")))


def enlarged(name, side):
    """A small file whose header claims side × side pixels."""
    path = Path(name)
    if path.suffix == ".png":
        path.write_bytes(png(side, side, 8, 0, b"\0\0"))
    elif path.suffix == ".pgm":
        path.write_bytes(b"P5 %d %d 255 \0" % (side, side))
    elif path.suffix == ".npy":
        with path.open("wb") as file:
            np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (side, side)})
    else:
        Image.new("L", (123, 123)).save(path)
        field = {".jpg": ">H", ".bmp": "<I", ".tif": "<I"}[path.suffix]
        path.write_bytes(path.read_bytes().replace(struct.pack(field, 123), struct.pack(field, side)))
    return path


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.jpg", "a.bmp", "a.pgm", "a.npy"])
def test_an_oversized_image_is_refused_from_its_header(name):
    with pytest.raises(RestoreError, match="20000×20000 pixels, over the limit of 250 megapixels"):
        read(enlarged(name, 20000))


def test_the_limit_is_ours_and_not_pillows(monkeypatch):
    check_size(10000, 12000, 4)
    Image.fromarray(noise("u1")).save("a.jpg")
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 4)
    assert read("a.jpg").pixels.shape == (7, 5)
    assert Image.MAX_IMAGE_PIXELS == 4


def test_converting_makes_no_whole_copy_in_floating_point():
    Path("a.png").write_bytes(imagecodecs.png_encode(np.full((4000, 4000), 60000, np.uint16), level=1))
    tracemalloc.start()
    try:
        copy("a.png", "b.jpg")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4000 * 4000 * (2 + 1) + 40e6


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("sprung"),)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([[Trap()]]), "type object"),
        (np.ones((4, 4), complex), "real numbers"),
        (np.ones((3, 9, 9)), r"shape \(3, 9, 9\)"),
        (np.ones(9), r"shape \(9,\)"),
        (np.ones((0, 9)), "no pixels"),
    ],
)
def test_arrays_that_are_no_images(array, message):
    np.save("a.npy", array)
    with pytest.raises(RestoreError, match=message):
        read("a.npy")
    assert not Path("sprung").exists()


def test_a_failure_leaves_the_old_output_and_nothing_else():
    tifffile.imwrite("a.tif", noise("u1", 6, size=(2, 6)), photometric="minisblack")
    Path("b.tif").write_text("old")
    seen = []

    def fill_disk(pixels):
        seen.append(pixels)
        if len(seen) == 2:
            raise OSError(28, "No space left on device")
        return pixels

    with pytest.raises(RestoreError, match=r"b\.tif cannot be written \(No space"):
        copy("a.tif", "b.tif", fill_disk)
    assert Path("b.tif").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["a.tif", "b.tif"]


@pytest.mark.parametrize("suffix", [".png", ".tif", ".jpg", ".bmp", ".ppm", ".npy"])
def test_running_out_of_room_in_the_last_bytes_is_noticed(suffix):
    resource = pytest.importorskip("resource")
    np.save("a.npy", noise("u1", 3, size=(40, 40)))
    copy("a.npy", "whole" + suffix)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (Path("whole" + suffix).stat().st_size - 10, limits[1]))
    try:
        with pytest.raises(RestoreError, match="cannot be written"):
            copy("a.npy", "cut" + suffix)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not Path("cut" + suffix).exists()


def test_a_jpegs_exif_resolution_is_read_for_both_axes():
    exif = Image.Exif()
    exif.update({282: 300, 283: 150})
    Image.fromarray(noise(np.uint8)).save("a.jpg", exif=exif)
    assert next(read_pages(Path("a.jpg"))).resolution == (300, 150, "inch")


def test_odd_tiffs_are_not_misread_silently():
    tifffile.imwrite(
        "sparse.tif", iter([noise(np.uint8, size=(16, 16)), None]), shape=(32, 16), dtype="u1", tile=(16, 16)
    )
    assert "never written" in next(read_pages(Path("sparse.tif"))).warnings[0]
    tifffile.imwrite("five.tif", noise(np.uint8, 5), photometric="rgb", extrasamples=["unassalpha", "unspecified"])
    with pytest.raises(RestoreError, match="after its alpha"):
        next(read_pages(Path("five.tif")))
