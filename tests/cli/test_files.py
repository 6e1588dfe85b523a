"""The commands on folders of mixed formats and on parts of files, and the range that `score` uses."""

import json
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits
from PIL import Image
from scipy import io
from skimage import data, metrics

from restore.cli.main import main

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
