from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from scipy import ndimage

from restore.errors import RestoreError
from restore.files.masks import read_mask

pytestmark = pytest.mark.usefixtures("scratch")
TRUSTED = np.ones((40, 50), bool)
TRUSTED[11:22, 5:] = False
WHITE = TRUSTED * np.uint8(255)
PHOTO = np.random.default_rng(0).integers(0, 256, (40, 50, 3), np.uint8)
PAINTED = {
    "bits.png": TRUSTED,
    "ones.png": TRUSTED.astype("u1"),
    "deep.png": WHITE.astype("u2"),
    "labels.png": TRUSTED * (PHOTO[..., 0] % 5 + 1),
    "soft.png": ndimage.gaussian_filter(WHITE, 0.6),
    "grey.jpg": WHITE,
    "dim.jpg": WHITE // 3,
    "colour.webp": np.dstack([WHITE] * 3),
    "nan.tif": np.where(TRUSTED, 1, np.nan).astype("f4"),
    "opaque.png": np.dstack([WHITE, WHITE | 255]),
    "erased.png": np.dstack([PHOTO, WHITE]),
    "white-layer.png": np.dstack([WHITE | 255, WHITE]),
    "only-alpha.png": np.dstack([0 * PHOTO, WHITE]),
    "black-strokes.png": np.dstack([0 * PHOTO, ~WHITE]),
    "both.png": np.dstack([np.where(np.arange(50) < 25, WHITE, 255), np.where(np.arange(50) < 25, 255, WHITE)]),
}


@pytest.mark.parametrize("name", PAINTED)
def test_however_it_was_painted(name):
    Image.fromarray(PAINTED[name]).save(name)
    np.testing.assert_array_equal(read_mask(Path(name)), TRUSTED, strict=True)


def test_channels_that_differ_are_kept():
    np.save("a.npy", PHOTO > 9)
    np.testing.assert_array_equal(read_mask(Path("a.npy")), PHOTO > 9, strict=True)


def test_what_is_no_mask():
    np.save("black.npy", 0 * WHITE)
    np.save("clear.npy", np.dstack([WHITE, 0 * WHITE]))
    tifffile.imwrite("stack.tif", np.stack([WHITE, WHITE]))
    for name, cause in {
        "black.npy": "black",
        "clear.npy": "transparent",
        "stack.tif": "2 pages",
        "no": "exist",
    }.items():
        with pytest.raises(RestoreError, match=f"^{name} .*{cause}"):
            read_mask(Path(name))
