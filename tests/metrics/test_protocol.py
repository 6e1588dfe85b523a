"""The benchmarks' ways of scoring, against SciPy and scikit-image."""

from itertools import product

import numpy as np
import pytest
from scipy import ndimage
from skimage import color, data

from restore.errors import RestoreError
from restore.metrics.protocol import Protocol

SCENE = data.astronaut()[100:140, 200:247] / 255


@pytest.mark.parametrize(("reach", "step"), [(2, 0.25), (3, 1), (1.5, 0.5)])
@pytest.mark.parametrize("true", [SCENE, SCENE[..., 1]], ids=["colour", "grey"])
def test_the_best_shift_is_that_of_an_exhaustive_search(true, reach, step):
    def moved(image, shift):
        return ndimage.shift(image, (*shift, 0)[: image.ndim], order=1, mode="nearest")

    image = moved(true, (-1.3, 0.8)) + np.random.default_rng(0).normal(0, 0.02, true.shape)
    shifts = product(np.arange(-reach, reach + step / 2, step), repeat=2)
    least = min(np.sum((moved(image, shift) - true)[3:-3, 3:-3] ** 2) for shift in shifts)
    reference, aligned = Protocol(border=3, shift=reach, shift_step=step).pair(true, image, 1)
    assert np.sum((aligned - reference) ** 2) == pytest.approx(least)


def test_the_y_channel_is_bt_601():
    true, _ = Protocol(channel="y").pair(255 * SCENE, 255 * SCENE, 255)
    np.testing.assert_allclose(true, color.rgb2ycbcr(SCENE)[..., 0])


def test_a_result_is_clipped_or_rounded_and_the_reference_is_not():
    values = np.array([[-3, 10.4, 300]])
    assert Protocol("clipped").pair(values, values, 255)[1].tolist() == [[0, 10.4, 255]]
    assert [each.tolist() for each in Protocol("8-bit").pair(values, values, 255)] == [values.tolist(), [[0, 10, 255]]]
    with pytest.raises(RestoreError, match="leaves nothing"):
        Protocol(border=20).pair(SCENE, SCENE, 1)
