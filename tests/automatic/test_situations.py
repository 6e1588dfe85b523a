"""`restore.deblur` on pictures that break its model in the ways that real ones do."""

import numpy as np
import pytest
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage, signal
from skimage import color, data

import restore
from benchmarks import situations as make
from restore import deblur
from restore.automatic import tiles
from restore.automatic.psf_repair import narrowed, repaired
from restore.errors import RestoreWarning
from restore.operators import light

pytestmark = pytest.mark.filterwarnings("error::restore.errors.RestoreWarning")

GREY, COLOUR = data.camera()[40:232, 150:342] / 255, data.astronaut()[20:212, 130:322] / 255
PSFS = {"disc": make.disc(4), "shake": make.shake(13, np.random.default_rng(3)), "Gaussian": make.gaussian(1.8)}
DISC = PSFS["disc"]


def shoot(situation, psf=DISC, scene=GREY):
    return situation(scene, psf, np.random.default_rng(0))


def by_hand(shot, **options):
    """The best PSNR over a range of noise levels."""
    levels = shot.white / 255 * np.array([0.7, 1.4, 2.8, 5.6])
    return max(shot.psnr(deblur(shot.seen, shot.psf, sigma=sigma, **options).image) for sigma in levels)


@pytest.mark.parametrize("psf", ["disc", "shake"])
@pytest.mark.parametrize(
    ("situation", "found"),
    [(make.plain, "stored"), (make.srgb, "linear"), (make.resampled, "stored"), (make.photons, "stored")],
)
def test_the_light_and_the_noise_level_are_found_nearly_as_well_as_by_hand(situation, found, psf):
    shot = shoot(situation, PSFS[psf])
    result = deblur(shot.seen, shot.psf)
    assert result.parameters["light"] == found
    slack = 2 if situation is make.photons else 1  # flat cells predict their holes about as well at any level
    assert shot.psnr(result.image) > max(by_hand(shot, light=found) - slack, shot.psnr(shot.seen) + 3)


def test_a_cameras_jpeg_is_restored_in_linear_light_unless_that_is_forbidden():
    shot = shoot(make.camera_jpeg, scene=COLOUR)
    free, forced = (deblur(shot.seen, shot.psf, light=light) for light in ("auto", "stored"))
    assert (free.parameters["light"], forced.parameters["light"]) == ("linear", "stored")
    assert shot.psnr(free.image) > max(shot.psnr(forced.image) + 1, shot.psnr(shot.seen) + 2)


def test_the_srgb_curve_is_scikit_images_and_its_slope_is_its_derivative():
    stored = np.linspace(0.05, 0.99, 50)
    expected = color.rgb2xyz(np.repeat(stored[:, None], 3, axis=1))[:, 1]
    np.testing.assert_allclose(light.decode(stored), expected, rtol=1e-4)
    np.testing.assert_allclose(light.encode(light.decode(stored - 0.2)), stored - 0.2, atol=1e-9)
    np.testing.assert_allclose(light.slope(expected), (light.decode(stored + 1e-6) - light.decode(stored)) / 1e-6, 1e-3)


@pytest.mark.parametrize(("psf", "method"), [("disc", "auto"), ("shake", "auto"), ("disc", "best"), ("disc", "ftvd")])
def test_lamps_neither_ring_nor_go_out(psf, method):
    shot = shoot(make.lamps, PSFS[psf])
    restored = deblur(shot.seen, shot.psf, method=method).image
    assert shot.psnr(restored) > shot.psnr(shot.seen) + 4
    lamps, count = ndimage.label(shot.true > 254)
    assert min(ndimage.maximum(restored, lamps, np.arange(1, count + 1))) >= 254


@pytest.mark.parametrize(
    ("psf", "scene"), [(DISC, COLOUR), (PSFS["shake"], COLOUR), (make.line(13, 45), data.coins()[24:280, 64:320] / 255)]
)
def test_a_channel_that_is_clipped_over_broad_areas_is_restored(psf, scene):
    shot = shoot(make.colour_cast, psf, scene)
    assert np.mean(shot.seen[..., 0] >= 254) > 0.15
    assert shot.psnr(deblur(shot.seen, shot.psf).image) > shot.psnr(shot.seen) + 4


@pytest.mark.parametrize(("psf", "scene", "side"), [("disc", GREY, 640), ("shake", COLOUR, 640), ("disc", GREY, 60)])
def test_a_date_stamp_is_left_as_it_was_and_spoils_nothing_else(psf, scene, side, monkeypatch):
    monkeypatch.setattr(tiles, "SIDE", side)
    shot, clean = (shoot(situation, PSFS[psf], np.hstack([scene] * 2)) for situation in (make.stamp, make.srgb))
    result, drawn = deblur(shot.seen, shot.psf), abs(shot.seen - clean.seen.astype(int)) > 20
    assert np.mean(result.image[drawn] == shot.seen[drawn]) > 0.98
    assert shot.psnr(result.image) > shot.psnr(deblur(clean.seen, shot.psf).image) - 1
    assert any("too sharp for the blur" in note for note in result.parameters["notes"])


def test_correlated_grain_is_not_taken_for_detail():
    shot = shoot(make.grain)
    best = max(shot.psnr(deblur(shot.seen, DISC, sigma=sigma).image) for sigma in (5, 10, 15))
    assert shot.psnr(deblur(shot.seen, DISC).image) > max(best - 0.7, shot.psnr(shot.seen) + 2)


@pytest.mark.parametrize("psf", [make.disc(5), make.gaussian(2)])
def test_grain_that_is_coarser_than_the_trials_holes_does_no_harm(psf):
    shot = shoot(make.plain, psf)
    grain = ndimage.gaussian_filter(np.random.default_rng(1).standard_normal(shot.true.shape), 1.4)
    seen = np.rint(255 * signal.convolve(GREY, psf, "valid") + 5 * grain / grain.std()).clip(0, 255).astype(np.uint8)
    assert shot.psnr(deblur(seen, psf).image) > shot.psnr(seen) + 1


@pytest.mark.parametrize("size", [20, 28])
def test_every_word_of_a_bold_stamp_is_left_as_it_was(size):
    shot, font = shoot(make.srgb, scene=np.hstack([COLOUR] * 2)), ImageFont.truetype(findfont("DejaVu Sans:bold"), size)
    ImageDraw.Draw(picture := Image.fromarray(shot.seen)).text((150, 140), "2021 07 14", (255, 220, 0), font)
    drawn = abs((seen := np.asarray(picture)) - shot.seen.astype(int)) > 20
    assert np.mean(deblur(seen, shot.psf).image[drawn] == seen[drawn]) > 0.95


def test_each_channel_gets_its_own_plane_of_the_psf():
    psf, steps = np.dstack([np.pad(make.disc(radius), 5 - radius) for radius in (2, 3, 5)]), []
    seen = restore.operator(psf).forward(COLOUR) + np.random.default_rng(0).normal(0, 0.004, COLOUR.shape)
    np.testing.assert_allclose(seen[..., 2], ndimage.convolve(COLOUR[..., 2], make.disc(5), mode="wrap"), atol=0.02)
    result = deblur(seen, psf, boundary="periodic", progress=lambda *done: steps.append(done))
    before, after = (np.mean((image - COLOUR) ** 2, axis=(0, 1)) for image in (seen, result.image))
    assert (after < before / 3).all() and result.psf.shape == psf.shape and steps == [(1, 3), (2, 3), (3, 3)]


@pytest.mark.parametrize("shape", [(12, 16, 16), (3, 20, 24)])
def test_a_stack_or_channels_first_gets_a_warning(shape):
    for function in (deblur, lambda *arguments: restore.solve("ftvd", *arguments)):
        with pytest.warns(RestoreWarning, match=f"with {shape[2]} channels. If it is a stack"):
            function(np.ones(shape), "none")


def test_a_clipped_sample_only_says_at_least_this_bright():
    true = 1.25 * GREY
    seen = np.minimum(
        ndimage.convolve(true, DISC, mode="wrap") + np.random.default_rng(0).normal(0, 0.004, true.shape), 1
    )
    told, untold = (restore.solve("auto", seen, DISC, sigma=0.004, ceiling=top).image for top in (1, None))
    assert np.mean((told.clip(0, 1) - true.clip(0, 1)) ** 2) < 0.9 * np.mean((untold.clip(0, 1) - true.clip(0, 1)) ** 2)


@pytest.mark.parametrize("psf", PSFS)
def test_a_star_field_keeps_its_sky_and_its_light(psf):
    shot = shoot(make.stars, PSFS[psf])
    restored = deblur(shot.seen, shot.psf).image
    assert restored.min() >= 0
    assert np.median(restored) == pytest.approx(1000, rel=0.05)
    assert restored.sum() == pytest.approx(shot.true.sum(), rel=0.1)
    assert restored.max() > 3 * shot.seen.max()


@pytest.mark.parametrize(("scene", "fill", "side"), [(GREY, 0, 640), (COLOUR, 0, 640), (GREY, 500, 640), (GREY, 0, 60)])
def test_fill_is_left_out_and_left_as_it_was(scene, fill, side, monkeypatch):
    monkeypatch.setattr(tiles, "SIDE", side)
    shot = shoot(make.zero_wedge, make.disc(2.5), np.tile(scene, (2, 1, 1)[: scene.ndim]))
    empty = np.isnan(shot.true)
    result = deblur(np.where(empty, fill, shot.seen), shot.psf)
    assert (result.image[empty] == fill).all()
    assert shot.psnr(result.image) > shot.psnr(deblur(shot.seen, shot.psf, mask=~empty).image) - 0.5
    assert any("no data" in note for note in result.parameters["notes"])


@pytest.mark.parametrize("scene", [data.shepp_logan_phantom()[::2, ::2], (1.5 * GREY).clip(0, 1)])
@pytest.mark.parametrize("psf", [DISC, make.line(11, 0)])
def test_a_black_ground_or_a_blown_sky_is_no_fill(scene, psf):
    seen = np.rint(255 * ndimage.convolve(scene, psf)).astype(np.uint8)
    assert not any("no data" in note for note in deblur(seen, psf).parameters["notes"])


@pytest.mark.parametrize("psf", PSFS)
@pytest.mark.parametrize(("situation", "word"), [(make.psf_pedestal, "pedestal"), (make.psf_in_corners, "FFT order")])
def test_a_psf_is_mended_with_a_note(situation, word, psf):
    shot = shoot(situation, PSFS[psf])
    result = deblur(shot.seen, shot.psf)
    assert word in result.parameters["notes"][0]
    assert shot.psnr(result.image) > shot.psnr(deblur(shot.seen, PSFS[psf]).image) - 0.5


def test_solve_takes_a_psf_as_given():
    corners = np.fft.ifftshift(np.pad(DISC, 3))
    seen = ndimage.convolve(GREY, corners, mode="wrap")
    assert np.abs(restore.solve("auto", seen, corners, sigma=0.002).image - GREY).mean() < 0.03


RADII = np.hypot(*np.mgrid[-12:13, -12:13])


@pytest.mark.parametrize(
    "psf",
    [
        *("average:9", "average:4", "gaussian:9,5", "gaussian:25,1.6", "disk:6", "motion:21,45", "motion:9,0", "none"),
        *(1 / (1 + RADII**2), (1 + RADII**2 / 9) ** -2.5, np.abs(RADII - 10) < 2, [[1, 0, 0, 0, 1]], PSFS["shake"]),
    ],
)
def test_a_sound_psf_is_left_alone(psf):
    kernel = restore.psf(psf)
    mended, notes = repaired(kernel)
    assert notes == []
    np.testing.assert_array_equal(mended[mended > 0], kernel[kernel > 0])


def test_a_peak_that_is_off_centre_is_noted_and_kept():
    kernel = np.pad(make.gaussian(1), ((6, 0), (0, 0)))
    mended, [note] = repaired(kernel)
    assert "+3.0 rows and +0.0 columns" in note.replace("-0.0", "+0.0")
    np.testing.assert_array_equal(mended, kernel)


def test_narrowing_a_disc_gives_a_smaller_disc():
    small = narrowed(make.disc(10), 0.6)
    assert np.abs(small - make.disc(6)).sum() < 0.06


@pytest.mark.parametrize(("true", "given"), [(make.disc(4), make.disc(5)), (make.gaussian(1.6), make.gaussian(2.2))])
def test_a_psf_that_is_too_wide_is_narrowed_with_a_warning(true, given):
    shot = shoot(make.plain, true)
    with pytest.warns(RestoreWarning, match="too wide.*narrowed"):
        result = deblur(shot.seen, given)
    assert len(result.psf) < len(given)
    assert shot.psnr(result.image) > shot.psnr(shot.seen) + 1.5


@pytest.mark.parametrize(
    ("situation", "psf"), [(make.sharp, "disc"), (make.sharp, "Gaussian"), (make.psf_wrong_angle, "disc")]
)
def test_a_psf_that_does_not_fit_leaves_the_picture_as_it_was(situation, psf):
    shot = shoot(situation, PSFS[psf])
    with pytest.warns(RestoreWarning, match="does not fit.*size and angle"):
        result = deblur(shot.seen, shot.psf)
    np.testing.assert_array_equal(result.image, shot.seen)
    assert len(result.parameters["warnings"]) == 1


def test_giving_the_noise_level_insists_on_the_psf():
    shot = shoot(make.sharp)
    with pytest.warns(RestoreWarning, match="may be worse than the input"):
        np.testing.assert_array_equal(deblur(shot.seen, DISC, sigma=2).psf, restore.psf(DISC))


def test_rounding_that_loses_light_is_warned_of():
    counts = np.random.default_rng(0).poisson(ndimage.convolve(0.6 * GREY, DISC)).astype(np.uint16)
    assert deblur(counts, DISC).image.sum() == pytest.approx(counts.sum(), rel=0.05)
    with pytest.warns(RestoreWarning, match="total light by -.*--float"):
        deblur(counts, DISC, dtype=np.uint16)


def test_a_cameras_noise_is_removed_far_better_than_if_it_were_taken_for_white(monkeypatch):
    shots = [make.high_iso(COLOUR, np.ones((1, 1)), np.random.default_rng(seed)) for seed in range(4)]
    found = [shot.psnr(deblur(shot.seen, "none").image) for shot in shots]
    monkeypatch.setattr("restore.automatic.camera_noise.level", lambda *_: 0)
    gains = np.subtract(found, [shot.psnr(deblur(shot.seen, "none").image) for shot in shots])
    assert gains.mean() > 1


@pytest.mark.parametrize("scene", [GREY, COLOUR, data.grass()[:192, :192] / 255, data.gravel()[:192, :192] / 255])
def test_neither_white_noise_nor_texture_passes_for_a_cameras_noise(scene):
    assert "camera" not in str(deblur(shoot(make.plain, np.ones((1, 1)), scene).seen, "none").parameters["notes"])
