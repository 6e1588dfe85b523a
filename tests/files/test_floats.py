"""Results that are stored as floats, and what is said of those that are not."""

from pathlib import Path

import numpy as np
import pytest

from restore.errors import RestoreError
from restore.files.images import read_pages

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize("target", ["b.tif", "b.npy", "b.fits", "b.mat"])
def test_floats_are_neither_rounded_clipped_nor_rescaled(copy, target):
    Path("a.pgm").write_text("P2 2 2 15 0 1 10 15")
    assert "clipped" not in copy("a.pgm", target, lambda pixels: 20.0 * pixels - 0.25, floating=True)
    expected = np.array([[-0.25, 19.75], [199.75, 299.75]], "f4")
    np.testing.assert_array_equal(next(read_pages(Path(target))).pixels, expected, strict=True)


def test_float_alpha_is_opaque_at_one(copy):
    np.save("a.npy", np.array([[[200, 255], [100, 51]]], "u1"))
    copy("a.npy", "b.tif", floating=True)
    np.testing.assert_allclose(next(read_pages(Path("b.tif"))).samples(), [[[200, 1], [100, 0.2]]])


@pytest.mark.parametrize("target", ["b.png", "b.jpg", "b.webp", "b.pgm"])
def test_a_format_without_floats_is_refused_before_the_work(copy, target):
    np.save("a.npy", np.ones((3, 3)))
    with pytest.raises(RestoreError, match=r"cannot hold floats.*\.tif, \.npy, \.fits or \.mat"):
        copy("a.npy", target, pytest.fail, floating=True)


@pytest.mark.parametrize(("values", "change"), [([0.4, 9.6, 0.4, 0.4], "-7.4%"), ([-2, 12, 0, 0], "+20.0%")])
def test_a_change_in_the_total_light_is_told(copy, values, change):
    np.save("a.npy", np.ones((1, 4), "u1"))
    warnings = copy("a.npy", "b.png", lambda _: np.array([values], float))
    assert f"total light by {change}" in warnings
    assert "--float" in warnings
    assert copy("a.npy", "b.png", lambda _: np.array([values], float) + 100) == ""
