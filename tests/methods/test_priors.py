"""Denoisers, and the methods that take one."""

import runpy

import numpy as np
import pytest
from scipy import ndimage
from skimage.metrics import peak_signal_noise_ratio as psnr

import restore
from restore import downloads
from restore.denoisers import ffdnet
from restore.study.data.built_in import built_in
from tests.running import ROOT

TRUE = built_in("camera", (64, 64))
NOISY = TRUE + np.random.default_rng(0).normal(0, 0.1, TRUE.shape)


@pytest.mark.parametrize("denoiser", ["tv", "bm3d"])
@pytest.mark.parametrize("method", ["pnp", "idbp"])
def test_any_denoiser_fills_holes(method, denoiser):
    operator = restore.operator("missing:0.5")
    assert psnr(TRUE, restore.solve(method, operator.forward(TRUE), operator, denoiser=denoiser).image) > 22


def test_pnp_with_a_linear_denoiser_is_its_formula():
    z = NOISY
    for delta in np.geomspace(0.2, 0.05, 9):
        weight = 0.23 * (0.1 / delta) ** 2
        z = ndimage.gaussian_filter((NOISY + weight * z) / (1 + weight), 5 * delta)
    options = {"sigma": 0.1, "first": 0.2, "last": 0.05, "steps": 9}
    found = restore.solve("pnp", NOISY, "none", denoiser=lambda x, s: ndimage.gaussian_filter(x, 5 * s), **options)
    np.testing.assert_allclose(found.image, z, atol=1e-9)


def test_a_denoisers_name_is_a_method_for_denoising_alone():
    assert psnr(TRUE, restore.solve("tv", NOISY, "none", sigma=0.1).image) > psnr(TRUE, NOISY) + 3
    with pytest.raises(restore.NotApplicableError, match="denoiser of pnp"):
        restore.solve("tv", NOISY, "disk:2", sigma=0.1)
    with pytest.raises(restore.RestoreError, match="did you mean 'ffdnet'"):
        restore.solve("pnp", NOISY, "none", denoiser="fdnet")


def test_a_layer_is_scipys_correlation():
    rng = np.random.default_rng(0)
    x, kernels, biases = (rng.normal(size=shape).astype("f4") for shape in ((21, 30, 2), (3, 3, 2, 4), 4))
    sums = [ndimage.correlate(x, kernels[..., n], mode="constant")[..., 1] for n in range(4)]
    found = ffdnet._convolved(np.pad(x, ((1, 4), (1, 1), (0, 0))), 21, kernels.reshape(18, 4), biases, 0)
    np.testing.assert_allclose(found, np.pad((np.dstack(sums) + biases).clip(0), ((1, 4), (1, 1), (0, 0))), atol=1e-4)


@pytest.mark.parametrize("shape", [(91, 78), (91, 78, 3)])
def test_ffdnet_beats_bm3d_and_its_tiles_do_not_show(original, monkeypatch, shape):
    true = built_in("astronaut", shape)
    noisy = true + np.random.default_rng(0).normal(0, 0.1, shape)
    with downloads.providing({name: original(name) for name in ffdnet.Ffdnet._weights}):
        whole = restore.solve("ffdnet", noisy, "none", sigma=0.1).image
        monkeypatch.setattr(ffdnet, "_TILE", 40)
        np.testing.assert_allclose(restore.solve("ffdnet", noisy, "none", sigma=0.1).image, whole, atol=1e-5)
    assert psnr(true, whole) > psnr(true, restore.solve("bm3d", noisy, "none", sigma=0.1).image)


def test_the_example_wraps_a_pytorch_module(tmp_path, monkeypatch):
    torch, example = pytest.importorskip("torch"), ROOT / "examples/denoisers/network.py"
    monkeypatch.chdir(tmp_path)
    torch.jit.trace(lambda x, sigma: x * sigma, (torch.ones(1, 1, 2, 2), torch.tensor(1.0))).save("network.pt")
    assert len(example.read_text().splitlines()) < 15
    for image in (TRUE, built_in("astronaut", (8, 9, 3))):
        np.testing.assert_allclose(runpy.run_path(example)["Network"]().denoise(image, 0.5), image / 2, atol=1e-6)
