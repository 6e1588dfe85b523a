"""The matching and the low-rank shrinkage inside `best`, each against its plain definition."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from restore.bm3d.low_rank import shrink_groups
from restore.bm3d.neighbours import GROUP, REACH, neighbours


@pytest.mark.parametrize(("shape", "side"), [((1, 16, 16), 8), ((3, 23, 57), 4), ((1, 50, 31), 8)])
def test_a_group_is_the_nearest_patches_within_reach(shape, side):
    guide = np.random.default_rng(0).random(shape)
    windows = sliding_window_view(guide, (side, side), axis=(1, 2))
    rows, columns = (sorted({0, *range(first, n - side, 4), n - side}) for first, n in ((1, shape[1]), (2, shape[2])))
    corners = neighbours(guide, side, 4, (1, 2)).corners.reshape(len(rows), len(columns), GROUP)
    for i, j in np.ndindex(corners.shape[:2]):
        y, x = rows[i], columns[j]
        distances = np.sum((windows - windows[:, y : y + 1, x : x + 1]) ** 2, axis=(0, 3, 4))
        near = distances[max(y - REACH, 0) : y + REACH, max(x - REACH, 0) : x + REACH]
        found = distances[np.divmod(corners[i, j], shape[2])]
        np.testing.assert_allclose(np.sort(found), np.sort(near, axis=None)[:GROUP], rtol=1e-3)


@pytest.mark.parametrize("value", [0, np.nan, np.inf])
def test_groups_stay_inside_and_cover_a_featureless_picture(value):
    corners = neighbours(np.full((1, 20, 30), value), 4, 4, (0, 0)).corners
    y, x = np.divmod(corners, 30)
    assert (y.min(), y.max(), x.min(), x.max()) == (0, 16, 0, 26)
    assert all(len(set(group)) == GROUP for group in corners)


@pytest.mark.parametrize("side", [4, 8])
def test_the_shrinkage_is_that_of_the_singular_values(side):
    plane = np.random.default_rng(0).standard_normal((20, 24)).cumsum(axis=1)
    power = 0.1 + np.add.outer(fft.fftfreq(20) ** 2, fft.rfftfreq(24) ** 2)
    patches = neighbours(plane[None], side, 4, (0, 0))

    y, x = np.indices((side, side)).reshape(2, -1)
    root = (side + GROUP**0.5) * np.linalg.cholesky(fft.irfft2(power)[y[:, None] - y, x[:, None] - x]).T
    sums, weights = np.zeros((2, plane.size))
    for corners in patches.corners:
        pixels = corners[:, None] + 24 * y + x
        mean = plane.flat[pixels].mean(axis=0)
        left, s, right = np.linalg.svd((plane.flat[pixels] - mean) @ np.linalg.inv(root), full_matrices=False)
        kept = s**2 / (1 + s**2)
        for _ in range(2):
            kept = 3 * kept**2 - 2 * kept**3
        np.add.at(sums, pixels, (mean + (left * s * kept) @ right @ root) / (1 + kept.sum()))
        np.add.at(weights, pixels, 1 / (1 + kept.sum()))
    np.testing.assert_allclose(shrink_groups(plane, patches, power).ravel(), sums / weights, atol=1e-3)
