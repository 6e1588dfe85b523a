"""`restore.deblur` when nobody knows the blur."""

import itertools
import warnings

import numpy as np
import pytest
from scipy import ndimage, optimize, signal
from skimage import data
from skimage.registration import phase_cross_correlation

from benchmarks import sharp_pictures
from benchmarks import situations as make
from restore import RestoreError, deblur
from restore.automatic.blind import alternation, contest, steepness
from restore.automatic.blind.shapes import spread
from restore.automatic.blind.streaks import streaks
from restore.automatic.blind.views import View
from restore.automatic.picture import Window
from restore.errors import RestoreWarning
from restore.noises.mixture import add_noise

pytestmark = pytest.mark.filterwarnings("error::restore.errors.RestoreWarning")

GREY, COLOUR = data.camera()[30:286, 120:376] / 255, data.astronaut()[::2, ::2] / 255
SHAKE = make.shake(15, np.random.default_rng(3))


def shoot(psf, situation=make.plain, scene=GREY):
    return situation(scene, psf, np.random.default_rng(2))


def likeness(a, b):
    return signal.correlate(a, b).max() / np.linalg.norm(a) / np.linalg.norm(b)


def test_a_shake_is_found_and_undone_without_a_shift():
    shot = shoot(SHAKE)
    result = deblur(shot.seen)
    assert result.parameters["psf"] == "free"
    assert likeness(result.psf, SHAKE) > 0.85
    assert shot.psnr(result.image) > shot.psnr(shot.seen) + 4
    shift = phase_cross_correlation(shot.true, result.image, upsample_factor=10)[0]
    assert np.abs(shift).max() <= 0.5
    np.testing.assert_array_equal(deblur(shot.seen, "auto").image, result.image)


@pytest.mark.parametrize(
    ("psf", "family", "numbers"),
    [(make.disc(5.5), "disk", [5.5]), (make.line(17, 30), "motion", [17, 30]), (make.gaussian(2.2), "gaussian", [2.2])],
)
def test_a_blur_that_has_a_name_is_named(psf, family, numbers):
    shot = shoot(psf)
    result = deblur(shot.seen)
    name, _, found = result.parameters["psf"].partition(":")
    assert name == family
    assert [float(n) for n in found.split(",")][-len(numbers) :] == pytest.approx(numbers, rel=0.08)
    assert result.parameters["psf"] in result.parameters["notes"][0]
    assert shot.psnr(result.image) > shot.psnr(shot.seen) + 2


@pytest.mark.parametrize(
    ("situation", "scene"), [(make.lamps, GREY), (make.camera_jpeg, COLOUR), (make.zero_wedge, GREY)]
)
def test_lamps_jpeg_and_fill_do_not_mislead(situation, scene):
    shot = shoot(SHAKE, situation, scene)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The blur varies")  # lamps can raise this alarm falsely
        result = deblur(shot.seen)
    assert likeness(result.psf, SHAKE) > 0.75
    assert shot.psnr(result.image) > shot.psnr(shot.seen) + 2


@pytest.mark.parametrize("impulses", [{"salt_pepper": 0.1}, {"random": 0.05}])
def test_impulses_do_not_mislead(impulses):
    shot = shoot(SHAKE)
    result = deblur(add_noise(shot.seen / 255, np.random.default_rng(0), **impulses))
    assert shot.psnr(255 * result.image) > shot.psnr(shot.seen) + 2


@pytest.mark.parametrize("situation", [make.coarse_jpeg, make.stamp])
def test_coarse_compression_and_a_date_stamp_do_not_hide_a_line(situation):
    shot = shoot(make.line(15, 25), situation, data.coffee()[20:300, 140:460] / 255)
    result = deblur(shot.seen)
    assert result.parameters["psf"].startswith("motion:")
    assert shot.psnr(result.image) > shot.psnr(shot.seen) + 2.5


def test_grain_is_not_sharpened():
    shot = shoot(make.disc(4), make.grain)
    with warnings.catch_warnings(action="ignore"):
        assert shot.psnr(deblur(shot.seen).image) >= shot.psnr(shot.seen)


def test_a_search_that_ends_in_a_dot_with_specks_is_called_a_failure(monkeypatch):
    failed = np.pad(make.gaussian(1.4), 14)
    failed[np.random.default_rng(0).random(failed.shape) < 0.02] += 0.015
    monkeypatch.setattr(contest, "free_kernel", lambda *_: failed / failed.sum())
    monkeypatch.setattr(contest, "refined", lambda _, kernel, __: kernel)
    monkeypatch.setattr(contest, "named_shapes", lambda *_: [])
    with pytest.warns(RestoreWarning, match="The estimate failed"):
        np.testing.assert_array_equal(deblur(seen := shoot(make.gaussian(1.6)).seen).image, seen)


def test_a_wide_kernel_that_explains_no_more_than_a_narrow_one_is_passed_over(monkeypatch):
    narrow = make.disc(3)
    wide = np.pad(narrow, 27) + 0.004 * (np.random.default_rng(0).random((61, 61)) < 0.03)
    found = itertools.cycle([wide / wide.sum(), narrow])
    monkeypatch.setattr(contest, "free_kernel", lambda *_: next(found))
    monkeypatch.setattr(contest, "refined", lambda _, kernel, __: kernel)
    monkeypatch.setattr(contest, "named_shapes", lambda *_: [])
    monkeypatch.setattr(contest.Spectrum, "misfit", lambda _, kernel: {61: -0.101, 7: -0.1}.get(len(kernel), 0))
    monkeypatch.setattr(contest, "_IN_FOCUS", ["none"])
    views = [[View.of(Window(GREY[None], np.ones((1, *GREY.shape), bool)), GREY[None] > 1)]]
    assert contest.best_blur(views, [], 61, lambda _: lambda kernel: len(kernel) / 1000).kernel is narrow


def test_the_size_can_be_bounded():
    with pytest.warns(RestoreWarning) as caught:
        assert max(deblur(shoot(SHAKE).seen, max_blur=9).psf.shape) <= 11  # centring may add to the frame
    assert "fills the 9 pixels" in str(caught[-1].message)


@pytest.mark.parametrize("name", ["camera", "astronaut", "coins", "text", "shepp_logan_phantom", "rocket"])
def test_a_sharp_picture_comes_back_unchanged_with_a_note(name):
    image = getattr(data, name)()[:300, 100:400]
    result = deblur(image, dtype=image.dtype)
    np.testing.assert_array_equal(result.image, image)
    assert "looks sharp" in result.parameters["notes"][0] and "crop" in result.parameters["notes"][0]
    assert result.parameters["psf"] == "none"


ROWS = np.indices((128, 128))[0]


@pytest.mark.parametrize(
    "scene", [0 * ROWS, ROWS / 200, ndimage.gaussian_filter(ROWS // 20 % 2 / 2, 2), GREY[:20, :20]]
)
@pytest.mark.parametrize("noise", [0, 0.01])
def test_too_few_edges_get_a_warning(scene, noise):
    image = scene + np.random.default_rng(0).normal(0, noise, scene.shape)
    with pytest.warns(RestoreWarning, match="too few edges"):
        np.testing.assert_array_equal(deblur(image).image, image)


def test_a_blur_that_varies_gets_a_warning():
    left, right = (ndimage.convolve(COLOUR[..., 1], make.line(13, angle)) for angle in (20, 80))
    image = np.hstack([left[:, :128], right[:, 128:]]) + np.random.default_rng(0).normal(0, 0.004, left.shape)
    with pytest.warns(RestoreWarning, match="varies over the picture"):
        deblur(image)


def test_repeated_streaks_of_light_give_the_kernel():
    lights = np.zeros((200, 200))
    lights[30::45, 30::45] = 10
    grey = 0.1 + ndimage.convolve(lights, SHAKE) + np.random.default_rng(0).normal(0, 0.004, lights.shape)
    assert max(likeness(mark, SHAKE) for mark in streaks(View(grey, grey > -1, grey > 9), 45)) > 0.85
    assert streaks(View(grey[:55, :55], grey[:55, :55] > -1, grey[:55, :55] > 9), 45) == []  # one proves nothing


def test_the_kernel_step_reaches_scipys_non_negative_least_squares(monkeypatch):
    monkeypatch.setattr(alternation, "_KERNEL_STEPS", 500)
    rng = np.random.default_rng(0)
    patch = alternation.Patch(rng.random((20, 24)), np.ones((20, 24), bool), (3, 5))
    patch.usable[:] = True
    edges = ndimage.convolve(patch.slopes, rng.random((1, 3, 3)), mode="wrap")
    start = np.ones((3, 5)) / 15
    matrix = np.array([ndimage.convolve(edges, unit.reshape(1, 3, 5), mode="wrap").ravel() for unit in np.eye(15)]).T
    ridge = np.sqrt(0.1 * np.sum(edges**2)) * np.eye(15)
    expected = optimize.nnls(np.vstack([matrix, ridge]), np.r_[patch.slopes.ravel(), np.zeros(15)])[0]
    found = alternation.solved(patch.equations(edges, start), start, 0.1)
    np.testing.assert_allclose(found.ravel(), expected / expected.sum(), atol=1e-4)


def test_a_lines_spread_gives_its_length_and_angle():
    long, short, angle = spread(make.line(30, 120))
    assert (long * np.sqrt(12), angle) == pytest.approx((29, 120), rel=0.01)
    assert short < 0.5


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"max_blur": 1}, "3 or more"), ({"max_blur": 9, "psf": "disk:2"}, "leave out"), ({"light": "srgb"}, "light")],
)
def test_bad_options_get_their_cause(options, cause):
    with pytest.raises(RestoreError, match=cause):
        deblur(GREY, **options)


@pytest.mark.parametrize("pattern", [None, sharp_pictures.mesh, sharp_pictures.bricks])
def test_a_regular_texture_is_not_a_blur(pattern):
    image = sharp_pictures.photographed(pattern, np.random.default_rng(1)) if pattern else data.brick()
    result = deblur(image[:192, :192], dtype=image.dtype)
    np.testing.assert_array_equal(result.image, image[:192, :192])


def test_shaken_stars_do_not_refute_their_blur(monkeypatch):
    seen = shoot(SHAKE, make.stars).seen
    views = [View(seen, np.isfinite(seen), np.isnan(seen))]
    assert not steepness.refutes(views, SHAKE, is_free=True)
    monkeypatch.setattr(steepness, "_LIGHTS", 0)
    assert steepness.refutes(views, SHAKE, is_free=True)
