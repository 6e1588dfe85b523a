import numpy as np
import pytest
from hypothesis import given, strategies
from hypothesis.extra import numpy as arrays
from skimage import data
from skimage.metrics import peak_signal_noise_ratio as psnr

from restore.study.tasks.packing import packed, shortened, unpacked


@given(arrays.arrays(strategies.sampled_from(["f4", "f8", "?", "u2"]), arrays.array_shapes(min_dims=2, max_dims=3)))
def test_packing_keeps_every_bit(array):
    for each in (array, array.T):
        again = unpacked(packed(each))
        assert (again.dtype, again.shape, again.tobytes()) == (each.dtype, each.shape, each.tobytes())


@pytest.mark.parametrize("error", [0.03, 1e-5])
def test_a_shortened_result_packs_better_and_keeps_its_score(error):
    true = data.camera() / 255
    result = true + np.random.default_rng(0).normal(0, error, true.shape)
    assert psnr(true, shortened(result, true)) == pytest.approx(psnr(true, result), abs=1e-4)
    assert len(packed(shortened(result, true))) < 0.6 * len(packed(result))
    assert shortened(true, true) is true
