"""One white for an image and all that belongs to it, and a spec that does what it says or is refused."""

import numpy as np
import pytest
from scipy import ndimage
from skimage.metrics import peak_signal_noise_ratio as psnr

from tests.running import jobs
from tests.workflow.small import CAMERA, note, numbers, plugin, said, save, spec

COPY = {"command": ["{python}", "-c", "import shutil, sys; shutil.copy(*sys.argv[1:])", "{input}", "{output}"]}
PAIRS = {"file": "sharp/*.png", "blurred": "blurred/{name}.png", "kernel": "average:3"}


@pytest.mark.parametrize("white", [None, 1023])
def test_dark_frames_share_one_white_with_their_captures_and_results(tmp_path, white):
    expected, rng = {}, np.random.default_rng(0)
    for name, peak in (("dark", 250), ("edge", 1020)):
        true = np.rint(CAMERA / CAMERA.max() * peak).astype(np.uint16)
        save(tmp_path / f"studies/sharp/{name}.png", true)
        for folder, column, error in (("blurred", "Degraded", 20), ("theirs", "theirs", 9)):
            save(
                tmp_path / f"studies/{folder}/{name}.png",
                other := true + rng.integers(error, size=true.shape, dtype="u2"),
            )
            expected[f"{name} {column} psnr"] = psnr(true, other, data_range=white or 65535)
    study = spec({"theirs": {"results": "theirs"}}, blur="own", noise="none", images={"set": PAIRS | {"white": white}})
    found = numbers(tmp_path, study)
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=0.005)
    assert ("White is 1023." in note(tmp_path)) == bool(white)


def test_a_dark_picture_is_the_same_in_8_and_16_bits_and_through_a_png_file(tmp_path):
    for name, pixels in (("a", CAMERA // 16 + 9), ("b", (CAMERA // 16 + 9) * np.uint16(257))):
        save(tmp_path / f"studies/{name}.png", pixels)
    images = {name: {"file": f"{name}.png"} for name in "ab"}
    found = numbers(tmp_path, spec({"copy": COPY | {"format": "png"}}, noise="none", images=images))
    assert list(found.values()) == pytest.approx([found["a Degraded psnr"]] * 4, abs=0.01)


def test_floats_beyond_one_get_a_note_alone_and_need_a_white_in_a_set(tmp_path):
    save(tmp_path / "studies/set/a.npy", CAMERA / 1.0)
    alone = numbers(tmp_path, spec(images={"a": {"file": "set/a.npy"}}))
    assert "White is 255." in note(tmp_path)
    assert "give its set a `white`" in said(tmp_path, spec(images={"s": {"file": "set"}}), succeeds=False)
    assert (
        numbers(tmp_path, spec(images={"s": {"file": "set", "white": 255}}))["a Degraded psnr"]
        == alone["Degraded psnr"]
    )


def wiener(**entry):
    return {"w": {"method": "wiener"} | entry}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (
            spec(wiener(where=[{"noise": "sigma=2", "parameters": {"balance": 1}}])),
            "methods.w.where: no case has sigma=2",
        ),
        (spec(wiener(parameters={"balance": 1}, tune={"balance": [2]})), "balance is both fixed and tuned"),
        (spec(defined={"psnr": {"range": 255}}), "metrics.psnr: unknown key 'range'"),
        (
            spec(blur="k", kernels={"k": "k.txt"}) | {"studies/k.txt": "9 9 9\n9 0 9\n9 9 9"},
            "is dark on a light ground",
        ),
        (
            spec(blur="k", kernels={"k": "k.txt"})
            | {"studies/k.txt": "4 2 0 0 2\n2 1 0 0 1\n" + "0 0 0 0 0\n" * 2 + "2 1 0 0 1"},
            "has its centre in the corners",
        ),
    ],
    ids=["where", "fixed and tuned", "metric", "inverted kernel", "kernel in FFT order"],
)
def test_what_would_be_dropped_or_misread_is_refused_before_any_job(tmp_path, files, message):
    assert message in said(tmp_path, files, succeeds=False)
    assert not jobs(tmp_path)


def test_a_kernel_may_be_taken_as_it_is(tmp_path):
    study = spec(blur="k", kernels={"k": {"file": "k.txt", "as_it_is": True}})
    assert "dark on a light ground" in said(tmp_path, study, {"studies/k.txt": "9 9 9\n9 0 9\n9 9 9"})


@pytest.mark.parametrize(
    "theirs", [{"tune": {"balance": [0.1, 1]}}, {"where": [{"blur": "disk", "parameters": {"balance": 1}}]}]
)
def test_a_child_fixes_a_parameter_whatever_its_parent_does_with_it(tmp_path, theirs):
    fixed = numbers(tmp_path, spec(wiener(parameters={"balance": 1e-4})))
    child = {"studies/c.yaml": "version: 1\ntitle: C\nextends: t\nmethods: {w: {parameters: {balance: 1e-4}}}"}
    assert numbers(tmp_path, spec(wiener(**theirs)), child, name="c") == fixed


def test_one_result_is_not_scored_against_two_images(tmp_path):
    for n, folder in enumerate(("walk", "drive", "theirs")):
        save(tmp_path / "studies" / folder / "001.png", CAMERA + n)
    study = spec({"theirs": {"results": "theirs"}}, images={name: {"file": name} for name in ("walk", "drive")})
    assert "001.png would be the result of theirs for both walk/001" in said(tmp_path, study, succeeds=False)
    assert not jobs(tmp_path)


def test_the_noise_of_a_real_pair_is_estimated(tmp_path):
    save(tmp_path / "studies/sharp/a.png", CAMERA)
    noisy = ndimage.uniform_filter(CAMERA / 255, 3) + np.random.default_rng(0).normal(0, 0.04, CAMERA.shape)
    save(tmp_path / "studies/blurred/a.npy", noisy)
    images = {"a": PAIRS | {"file": "sharp/a.png", "blurred": "blurred/a.npy"}}
    study = spec(
        {"m": {"method": "m", "parameters": {"sigma": "noise"}}},
        ["sigma"],
        "own",
        "none",
        images=images,
        defined={"sigma": {"kind": "parameter"}},
    )
    found = numbers(tmp_path, study, plugin("Method", "m", "yield problem.guess", fields="sigma: float"))
    assert found["m sigma"] == pytest.approx(0.04, rel=0.1)
    assert "estimated from the capture" in note(tmp_path)


def test_a_command_is_not_fed_clipped_noise(tmp_path):
    options = {"methods": {"png": COPY | {"format": "png"}}, "noise": "sigma=0.2"}
    cause = said(tmp_path, spec(**options), succeeds=False)
    assert "observation: 8-bit" in cause and "another format" in cause
    found = numbers(tmp_path, spec(**options, conventions={"observation": "8-bit"}))
    assert found["png psnr"] == pytest.approx(found["Degraded psnr"], abs=1e-3)
