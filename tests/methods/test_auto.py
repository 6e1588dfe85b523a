"""The `auto` method and its operators, against independent statements of the same mathematics."""

import cvxpy as cp
import numpy as np
import pytest
from scipy import fft, ndimage
from skimage import data

import restore
from benchmarks.deblur_peers import OpenTV, psnr, tuned_tv
from benchmarks.deblur_scenes import kernels, photograph
from restore.methods.adaptive.splitting import Splitting
from restore.methods.adaptive.weighting import Rule
from restore.methods.base import Problem
from restore.operators import directional, local_dct
from restore.operators.bases import Periodic
from restore.operators.filling import fill

PSF = np.array([[1, 2, 0], [0, 4, 1]]) / 8


def bands(planes):
    """Every band of (..., rows, columns), as (..., rows, bands, columns)."""
    ahead = [np.roll(planes, (-i, -j), (-2, -1)) - planes for i, j in directional.DIRECTIONS]
    behind = [np.roll(planes, (i, j), (-2, -1)) - planes for i, j in directional.DIRECTIONS]
    return np.stack([*ahead, *np.add(ahead, behind)[:2]], axis=-2)


def matrix(operator, shape):
    return np.array([operator(unit.reshape(shape)).ravel() for unit in np.eye(np.prod(shape))]).T


@pytest.mark.parametrize("channels", [1, 3])
def test_both_convex_stages_reach_the_optimum_that_cvxpy_finds(channels):
    rng = np.random.default_rng(0)
    observed = ndimage.uniform_filter(rng.random((channels, 7, 9)), 2)
    known = rng.random(observed.shape) > 0.3
    rule = Rule(0.02, 0.2, PSF)
    split = Splitting(Problem(observed, PSF, Periodic(observed.shape), known), known, rule)
    blur = matrix(lambda u: ndimage.convolve(u, PSF[None], mode="wrap"), observed.shape)[known.ravel()]
    analysis = matrix(lambda u: bands(fft.dct(u, axis=0, norm="ortho")), observed.shape)
    u = cp.Variable(observed.size)
    for stage in (lambda: rule.uniform_weights(channels), lambda: rule.adapted_weights(split.activity())):
        weights = stage()
        flat = np.broadcast_to(weights, split.bands.shape).flatten()
        objective = cp.sum_squares(blur @ u - observed[known]) / 2 + flat @ cp.abs(analysis @ u)
        optimum = cp.Problem(cp.Minimize(objective)).solve()
        *_, last = split.minimise(weights, 1e-6)
        u.value = last.ravel()
        assert objective.value == pytest.approx(optimum, rel=1e-4)


def test_activity_sums_each_band_over_its_neighbourhood():
    planes = np.random.default_rng(1).random((2, 5, 7))
    split = Splitting(Problem(planes, PSF, Periodic(planes.shape)), np.ones(planes.shape, bool), Rule(0.02, 0.2, PSF))
    split.Qu = planes
    sizes = split.activity()
    np.testing.assert_allclose(sizes, 9 * ndimage.uniform_filter(np.abs(bands(planes)), (1, 3, 1, 3), mode="wrap"))


@pytest.mark.parametrize("shape", [(12, 10), (9, 13), (3, 2)])
def test_the_local_wiener_filter_equals_a_loop_over_blocks(shape):
    rng = np.random.default_rng(2)
    (noisy, pilot), variances = rng.random((2, *shape)), rng.uniform(0.01, 0.2, (8, 8))
    total, weights = np.zeros((2, *shape))
    for i in range(0, shape[0], 2):
        for j in range(shape[1]):
            block = np.ix_((i + np.arange(8)) % shape[0], (j + np.arange(8)) % shape[1])
            power = fft.dctn(pilot[block], norm="ortho") ** 2
            gain = power / (power + variances)
            gain[0, 0] = 1
            weight = 1 / np.sum(gain**2 * variances)
            np.add.at(total, block, weight * fft.idctn(gain * fft.dctn(noisy[block])))
            np.add.at(weights, block, weight)
    np.testing.assert_allclose(local_dct.wiener(noisy[None], pilot[None], variances)[0], total / weights)


def test_coefficient_variances_match_those_of_simulated_noise():
    basis = Periodic((512, 512))
    symbol = basis.symbol(PSF)
    noise = basis.apply(symbol, np.random.default_rng(3).standard_normal(basis.shape))
    measured = fft.dctn(noise.reshape(64, 8, 64, 8), axes=(1, 3), norm="ortho").var(axis=(0, 2))
    expected = local_dct.coefficient_variances(basis.inverse(symbol * symbol.conj()))
    np.testing.assert_allclose(measured, expected, rtol=0.1)


def test_fill_keeps_known_samples_and_runs_smoothly_between_them():
    planes = np.tile([1.0, 1, 1, np.nan, np.nan, np.nan, 3, 3, 3], (1, 6, 1))
    row = fill(planes, np.isfinite(planes))[0, 0]
    np.testing.assert_array_equal(row[[0, 2, 6]], [1, 1, 3])
    assert (np.diff(row[2:7]) > 0).all()
    assert row[4] == pytest.approx(2)


@pytest.mark.parametrize("masked", [False, True])
def test_solve_restores_a_periodic_problem_alike_on_any_scale(masked):
    rng = np.random.default_rng(4)
    truth, psf = data.camera()[100:196, 200:296] / 255, restore.psf("average:5")
    observed = ndimage.convolve(truth, psf, mode="wrap") + 0.005 * rng.standard_normal(truth.shape)
    mask = rng.random(truth.shape) > 0.5 if masked else None
    result = restore.solve("auto", observed, psf, mask=mask, sigma=0.005)
    assert result.converged
    assert psnr(truth, result.image) > psnr(truth, observed) + 5
    scaled = restore.solve("auto", 700 * observed + 50, psf, mask=mask, sigma=3.5)
    np.testing.assert_allclose((scaled.image - 50) / 700, result.image, atol=1e-6)


@pytest.mark.parametrize(("name", "lead"), [("camera", 0), ("astronaut", 0), ("shepp_logan_phantom", -0.5)])
def test_untuned_auto_holds_its_own_against_tuned_tv(name, lead):
    scene = getattr(data, name)()[::4, ::4]
    psf = kernels()["disc r 4"]
    truth, observed = photograph(scene / scene.max(), psf, 3 / 255)
    assert psnr(truth, restore.deblur(observed, psf).image) > tuned_tv(truth, observed, psf, 3 / 255) + lead


def test_the_benchmarks_tv_solver_reaches_the_optimum_that_cvxpy_finds():
    _, observed = photograph(data.camera()[150:162, 250:262] / 255, np.ones((3, 3)) / 9, 0.02)
    u = cp.Variable((12, 12))
    blurred = sum(u[i : i + 10, j : j + 10] for i in range(3) for j in range(3)) / 9
    forward = np.eye(12, k=1) - np.diag([1] * 11 + [0])
    slopes = cp.vstack([cp.vec(forward @ u, "C"), cp.vec(u @ forward.T, "C")])
    cp.Problem(cp.Minimize(cp.sum_squares(blurred - observed) / 2 + 0.002 * cp.sum(cp.norm(slopes, axis=0)))).solve()
    assert psnr(u.value[1:-1, 1:-1], OpenTV(observed, np.ones((3, 3)) / 9).solve(0.002)) > 45
