from pathlib import Path

import imagecodecs
import numpy as np
import pytest
from PIL import Image, ImageCms

from restore.errors import RestoreError
from restore.files.images import read_pages

pytestmark = pytest.mark.usefixtures("scratch")
RGBA = np.random.default_rng(0).integers(0, 256, (9, 12, 4), np.uint8)
RGBA[0, :, 3] = 0


def read(name):
    [page] = read_pages(Path(name))
    return page


@pytest.mark.parametrize("samples", [RGBA, RGBA[..., :3], RGBA[..., 0], RGBA[..., 2:]])
def test_writing_loses_nothing(copy, samples):
    Image.fromarray(samples).save("a.png")
    assert copy("a.png", "b.webp") == ""
    np.testing.assert_array_equal(read("b.webp").samples(), samples, strict=True)


def test_a_lossy_file_is_read_as_another_decoder_reads_it():
    Image.fromarray(RGBA).save("a.webp", quality=70)
    np.testing.assert_array_equal(read("a.webp").samples(), imagecodecs.webp_decode(Path("a.webp").read_bytes()))


def test_orientation_resolution_and_profile(copy):
    profile, exif = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes(), Image.Exif()
    exif.update({274: 6, 282: 300, 283: 150})
    Image.fromarray(RGBA[..., :3]).save("a.webp", lossless=True, exif=exif, icc_profile=profile)
    assert copy("a.webp", "b.webp") == ""
    page = read("b.webp")
    np.testing.assert_array_equal(page.pixels, np.rot90(RGBA[..., :3], -1))
    assert (page.profile, page.resolution) == (profile, (150, 300, "inch"))


def test_animations_and_truncated_files():
    first, second = Image.fromarray(RGBA[..., :3]), Image.fromarray(RGBA[..., 1:])
    first.save("a.webp", save_all=True, append_images=[second], lossless=True)
    np.testing.assert_array_equal(read("a.webp").pixels, RGBA[..., :3])
    assert "first frame" in read("a.webp").warnings[0]
    first.save("b.webp")
    Path("b.webp").write_bytes(Path("b.webp").read_bytes()[:-30])
    with pytest.raises(RestoreError, match="truncated or damaged WebP"):
        read("b.webp")


def test_lossy_grey_is_grey():
    ramp = np.tile(np.arange(200, dtype="u1"), (50, 1))
    Image.fromarray(ramp).save("a.webp", quality=95)
    np.testing.assert_allclose(read("a.webp").pixels / 1, ramp, atol=3)
