"""The commands on folders of mixed formats and on parts of files, and the range that `score` uses."""

import json
from pathlib import Path

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from PIL import Image
from scipy import io
from skimage import data, metrics

from benchmarks import situations
from restore.cli.main import main
from restore.files.comparison import write_sheet

SCENE = data.camera()[::8, ::8]
SIGNED = SCENE / 127.5 - 1
NOISE = np.random.default_rng(0).normal(0, 0.05, SCENE.shape)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line, status=0):
        found, printed = main(line.split()), capsys.readouterr()
        assert found == status, printed
        return printed

    return call


def test_a_folder_keeps_each_files_format(run):
    Path("in").mkdir()
    Image.fromarray(SCENE).save("in/a.webp")
    fits.writeto("in/b.fits", SCENE)
    io.savemat("in/c.mat", {"photo": SCENE})
    io.savemat("in/workspace.mat", {"x": SCENE, "y": SCENE})
    assert "workspace.mat" in run("deblur in -o out --psf average:3").err
    assert sorted(path.name for path in Path("out").iterdir()) == ["a.webp", "b.fits", "c.mat"]
    np.testing.assert_array_equal(fits.getdata("out/b.fits"), io.loadmat("out/c.mat")["photo"])


def test_a_folder_of_unread_files_is_told_what_they_are(run):
    Path("in").mkdir()
    Image.fromarray(SCENE).save("in/a.gif")
    assert "a.gif is a GIF image" in run("deblur in -o out --psf none", 1).err


def test_a_file_is_not_overwritten_by_way_of_its_parts(run):
    io.savemat("all.mat", {"x": SCENE, "f": np.ones((1, 1))})
    np.save("a.npy", SCENE)
    for line in ("all.mat:x -o all.mat --psf none", "a.npy -o all.mat --psf all.mat:f"):
        assert "would overwrite the input" in run(f"degrade {line}", 1).err
    run("degrade all.mat:x -o . --psf all.mat:f")
    assert "PSNR inf" in run("score all.mat:x all-x.mat").out


@pytest.mark.parametrize(
    ("reference", "flag", "expected"),
    [
        (SIGNED, "", 2),
        (SIGNED * 0.6, "", 2),
        (SIGNED * 5, "", 10),
        (SCENE - 128.0, "", 255),
        (SCENE / 255 + NOISE[::-1], "", 1),
        (SIGNED, "--range 1", 1),
        (SCENE / 255, "--data-range 2", 2),
        (SCENE / 25500, "--range 0.01", 0.01),
    ],
)
def test_scores_equal_scikit_images_for_the_range(run, reference, flag, expected):
    image = reference + NOISE
    np.save("a.npy", reference)
    np.save("b.npy", image)
    scores = json.loads(run(f"score a.npy b.npy --json {flag}").out)
    options = {"data_range": expected, "gaussian_weights": True, "use_sample_covariance": False}
    assert scores["data_range"] == expected
    assert scores["psnr"] == pytest.approx(metrics.peak_signal_noise_ratio(reference, image, data_range=expected))
    assert scores["ssim"] == pytest.approx(metrics.structural_similarity(reference, image, **options))
    assert f"range {expected} ({'given' if flag else 'inferred'})" in run(f"score a.npy b.npy {flag}").out


def test_signed_data_against_bytes(run):
    noisy = np.rint(SCENE + 100 * NOISE).clip(0, 255).astype("u1")
    for name, values in {"a": SCENE, "b": noisy, "signed-a": SIGNED, "signed-b": noisy / 127.5 - 1}.items():
        np.save(name, values)
    for pair in ("signed-a.npy b.npy", "a.npy signed-b.npy"):
        found = json.loads(run(f"score {pair} --json").out)["psnr"]
        assert found == pytest.approx(metrics.peak_signal_noise_ratio(SCENE, noisy))


@pytest.mark.parametrize("value", ["0", "-1", "nan", "inf", "wide"])
def test_a_range_must_be_a_positive_number(run, value):
    assert "--range" in run(f"score a.npy b.npy --range {value}", 2).err


@pytest.fixture
def shaken(run):
    shot = situations.plain(data.camera()[30:230, 140:340] / 255, situations.disc(4), np.random.default_rng(2))
    Image.fromarray(shot.seen).save("in.png")
    return shot


def test_an_estimated_psf_can_be_saved_shown_and_used_again(run, shaken):
    report = json.loads(run("deblur in.png -o blind.png --save-psf psf.txt --compare sheet.png --json").out)
    assert report["psf"].startswith("disk:")
    run("deblur in.png -o again.png --psf psf.txt")
    blind, again, sheet = (np.asarray(Image.open(f"{name}.png")) for name in ("blind", "again", "sheet"))
    np.testing.assert_array_equal(again, blind)
    assert shaken.psnr(blind) > shaken.psnr(shaken.seen) + 2
    side = len(blind)
    np.testing.assert_array_equal(sheet[30 : 30 + side, 12 : 12 + side, 0], shaken.seen)
    np.testing.assert_array_equal(sheet[30 : 30 + side, 24 + side : 24 + 2 * side, 0], blind)


def test_a_large_sheet_shows_the_most_changed_part_at_full_size(tmp_path):
    before = np.zeros((1000, 1900), np.uint8)
    after = before.copy()
    after[800:900, 1500:1600] = 200
    write_sheet(tmp_path / "sheet.png", before, after, np.ones((3, 3)))
    sheet = np.asarray(Image.open(tmp_path / "sheet.png"))[..., 0]
    assert np.count_nonzero(sheet[len(sheet) // 2 :] == 200) == pytest.approx(100 * 100, rel=0.02)


def test_a_mask_and_floats_and_a_warning_reach_the_command(run, shaken):
    holed, mask = shaken.seen.copy(), np.full(shaken.seen.shape, 255, np.uint8)
    holed[50:54], mask[50:54] = 77, 0
    Image.fromarray(holed).save("holed.png")
    Image.fromarray(mask).save("mask.png")
    run("deblur holed.png -o out.npy --psf disk:4 --mask mask.png --float --light stored")
    restored = np.load("out.npy")
    assert restored.dtype == np.float32
    assert (restored != restored.round()).any()
    assert shaken.psnr(restored) > shaken.psnr(shaken.seen) + 2
    assert run("deblur in.png -o wide.png --psf disk:5").err.count("too wide") == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--save-psf in.png", "would overwrite in.png"),
        ("--compare out.png", "would overwrite out.png"),
        ("--compare x.png --save-psf x.png", "would overwrite x.png"),
        ("--compare x.doc", "no format for a comparison"),
        ("--save-psf x.jpg", "no format for a PSF"),
        ("--psf disk:3 --max-blur 9", "leave out"),
        ("--float", "cannot hold floats"),
        ("--mask missing.png", "missing.png does not exist"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_written(run, shaken, options, cause):
    assert cause in run(f"deblur in.png -o out.png {options}", status=1).err
    assert [path.name for path in Path().iterdir()] == ["in.png"]


def test_one_psf_file_cannot_serve_several_estimates(run, shaken):
    Path("two.png").write_bytes(Path("in.png").read_bytes())
    assert "one picture only" in run("deblur in.png two.png -o out --save-psf psf.txt", status=1).err


@pytest.mark.parametrize(("dtype", "no_data"), [("f4", "-9999"), ("f4", "nan"), ("f4", "-3.4028235e38"), ("u2", "0")])
def test_no_data_stays_no_data_and_spoils_nothing_around_it(run, dtype, no_data):
    shot = situations.plain(data.camera()[60:188, 180:308] / 255, situations.disc(2), np.random.default_rng(0))
    np.savetxt("psf.txt", shot.psf)
    terrain, hole = np.maximum(shot.seen, 1).astype(dtype), np.zeros(shot.seen.shape, bool)
    hole[40:60, 50:90] = hole[100, 20] = True
    tifffile.imwrite("whole.tif", terrain)
    terrain[hole] = float(no_data)
    tifffile.imwrite("lake.tif", terrain, extratags=[(42113, "s", 0, no_data)])
    run("deblur whole.tif lake.tif -o out --psf psf.txt")
    whole, lake = (tifffile.imread(f"out/{name}.tif") for name in ("whole", "lake"))
    np.testing.assert_array_equal(lake[hole], terrain[hole])
    assert (lake[~hole] != terrain[100, 20]).all()
    assert (lake - shot.true)[~hole].std() < 1.1 * (whole - shot.true)[~hole].std()
    assert "no-data value" in run("degrade lake.tif -o worse.tif --psf disk:2", 1).err


@pytest.mark.parametrize("psf", ["disk:2", "none"])
def test_the_colour_under_alpha_0_changes_nothing_that_can_be_seen(run, psf):
    seen = situations.plain(data.astronaut()[::4, ::4] / 255, situations.disc(2), np.random.default_rng(0)).seen
    is_shown = np.hypot(*(np.indices(seen.shape[:2]) - 60))[..., None] < 50
    for name, colour in {"black": (0, 0, 0), "green": (0, 255, 0)}.items():
        Image.fromarray(np.dstack([np.where(is_shown, seen, colour), 255 * is_shown]).astype("u1")).save(f"{name}.png")
    run(f"deblur black.png green.png -o out --psf {psf}")
    black, green = (np.asarray(Image.open(f"out/{name}.png")) for name in ("black", "green"))
    np.testing.assert_array_equal(black * is_shown, green * is_shown)
    assert (green[0, 0] == (0, 255, 0, 0)).all() and (green[..., :3] != seen)[is_shown[..., 0]].any()


def test_no_restored_sample_becomes_no_data(run):
    tifffile.imwrite("a.tif", np.maximum(SCENE, 30) - 29, extratags=[(42113, "s", 0, "0")])
    run("deblur a.tif -o b.tif --psf gaussian:5,1 --sigma 0.1")
    assert tifffile.imread("b.tif").min() == 1
