import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from scipy import ndimage, signal
from skimage import data, metrics

import restore
from restore.cli.main import main
from restore.cli.pictures import deblurring
from restore.methods import registry

SCENE = data.camera()[100:145, 200:245]
SCENE = np.rint((SCENE - SCENE.min()) / np.ptp(SCENE) * 200 + 30).astype(np.uint8)
BLURRED = np.rint(ndimage.uniform_filter(SCENE / 1, 3) + np.random.default_rng(0).normal(0, 2, SCENE.shape)).astype(
    "u1"
)
SCALES = [("u1", 255), ("u2", 65535), ("u2", 4095), ("f4", 1), ("f8", 255)]
BOX = ("--psf", "average:3")


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("in.png", BLURRED)


@pytest.fixture
def run(capsys):
    def call(*arguments, status=0):
        found = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert found == status, printed
        return printed

    return call


def save(name, pixels):
    Path(name).parent.mkdir(exist_ok=True)
    Image.fromarray(pixels).save(name)


def load(name):
    return np.array(Image.open(name))


def save_scaled(name, grey_levels, dtype, white):
    values = grey_levels / 255 * white
    tifffile.imwrite(name, (values if dtype[0] == "f" else np.rint(values)).astype(dtype))


def psnr(image):
    return metrics.peak_signal_noise_ratio(SCENE / 1, image / 1, data_range=255)


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_help_and_version_load_nothing_heavy():
    process = subprocess.run([sys.executable, "-X", "importtime", "-m", "restore", "--help"], capture_output=True)
    assert process.returncode == 0
    assert all(command in process.stdout for command in (b"reproduce", b"deblur", b"degrade", b"score", b"methods"))
    assert b"typer" in process.stderr
    assert b"numpy" not in process.stderr


def test_version_and_no_arguments(run):
    assert run("--version").out.startswith("restore 0.")
    assert "Usage: restore" in run().out


def test_methods_lists_every_name_with_its_parameters(run):
    *lines, denoisers = run("methods").out.splitlines()
    assert denoisers == "Denoisers, for pnp and idbp, and as methods: bm3d, ffdnet, tv"
    assert [line.split()[0] for line in lines if not line.startswith(" ")] == registry.names()
    at = next(n for n, line in enumerate(lines) if line.startswith("ftvd "))
    assert registry.find("ftvd").__doc__.splitlines()[0] in lines[at]
    assert "beta=10.0" in lines[at + 1]


def test_deblur_restores_and_says_what_it_chose(run):
    printed = run("deblur", "in.png", "-o", "out.png", *BOX)
    assert "in.png -> out.png: method auto, sigma " in printed.out
    assert "(estimated), impulse none, boundary open" in printed.out
    assert psnr(load("out.png")) > psnr(BLURRED) + 2


def test_every_option_reaches_the_library(run):
    options = {"method": "ftvd", "sigma": 3, "strength": 2, "boundary": "reflexive", "impulse": "none"}
    flags = [f"--{key}={value}" for key, value in options.items()]
    report = json.loads(run("deblur", "in.png", "-o", "out.png", *BOX, "--json", *flags).out)
    assert report.items() >= {**options, "input": "in.png", "output": "out.png", "shape": [45, 45]}.items()
    np.testing.assert_array_equal(load("out.png"), restore.deblur(BLURRED, "average:3", dtype="u1", **options).image)


@pytest.mark.parametrize(("dtype", "white"), SCALES[1:])
def test_every_depth_gives_the_same_picture(run, dtype, white):
    save_scaled("in.tif", BLURRED, dtype, white)
    run("deblur", "in.png", "-o", "bytes.png", *BOX)
    assert run("deblur", "in.tif", "-o", "out.tif", *BOX).err == ""
    restored = tifffile.imread("out.tif")
    assert restored.dtype == dtype
    np.testing.assert_allclose(restored / white * 255, load("bytes.png"), atol=1)


def test_an_uneven_unnormalised_psf_neither_shifts_nor_mirrors(run):
    kernel = np.array([[5, 0, 0, 0], [3, 1, 0, 0], [0, 1, 1, 0], [0, 0, 0, 0.5]])
    blurred = signal.convolve2d(np.pad(SCENE, (1, 2), "edge"), kernel / kernel.sum(), "valid")
    save("in.png", np.rint(blurred).astype("u1"))
    np.savetxt("psf.csv", 1000 * kernel, delimiter=";")
    run("deblur", "in.png", "-o", "out.png", "--psf", "psf.csv")
    assert psnr(load("out.png")) > 35 > psnr(blurred) + 10


def test_channels_keep_their_ratio_and_alpha_is_untouched(run):
    samples = np.dstack([*(np.full(SCENE.shape, level) for level in (200, 1000, 500)), SCENE]).astype("u2")
    tifffile.imwrite("in.tif", samples, photometric="rgb", extrasamples=["unassalpha"])
    run("deblur", "in.tif", "-o", "out.tif", *BOX)
    np.testing.assert_array_equal(tifffile.imread("out.tif"), samples, strict=True)


@pytest.mark.parametrize("image", [np.zeros((9, 9)), np.full((1, 1), 0.5), np.full((2, 7), 3e4), np.tri(9)])
def test_flat_and_tiny_images(run, image):
    np.save("in.npy", image)
    run("deblur", "in.npy", "-o", "out.npy", "--psf", "none")
    np.testing.assert_allclose(np.load("out.npy"), image, rtol=1e-4, atol=0.05)


def test_a_nan_is_filled_in_and_told(run):
    image = BLURRED.astype("f4")
    image[20, 20] = np.nan
    np.save("in.npy", image)
    assert "NaN" in run("deblur", "in.npy", "-o", "out.npy", *BOX).out
    assert psnr(np.load("out.npy")) > psnr(BLURRED) + 2


def test_clipping_is_counted(run):
    save("in.png", 255 * np.eye(16, dtype="u1"))
    printed = run("deblur", "in.png", "-o", "out.png", *BOX, "--sigma", 1, "--impulse", "none", "--json")
    unclipped = np.rint(restore.deblur(load("in.png"), "average:3", sigma=1, impulse="none").image)
    count = np.count_nonzero((unclipped < 0) | (unclipped > 255))
    assert json.loads(printed.out)["clipped"] == count
    assert f"warning: in.png: {count} of 256 samples" in printed.err


def test_a_stack_is_restored_page_by_page(run):
    tifffile.imwrite("in.tif", np.stack([BLURRED, BLURRED.T // 2]))
    assert len(json.loads(run("deblur", "in.tif", "-o", "out.tif", *BOX, "--json").out)["pages"]) == 2
    for found, page in zip(tifffile.imread("out.tif"), tifffile.imread("in.tif"), strict=True):
        np.testing.assert_array_equal(found, restore.deblur(page, "average:3", dtype="u1").image)


def test_a_batch_goes_on_past_a_bad_file(run):
    good = ["[red]é (1).v2.PNG", "a.jpg", "a.png", "z.bmp"]
    for name in good:
        save(f"Ann's data/{name}", BLURRED)
    for name in (".DS_Store", "._a.png", "Thumbs.db", "b.png", "notes.txt"):
        Path("Ann's data", name).write_text("no image")
    save("Ann's data/psf.png", np.ones((3, 3), "u1"))
    arguments = ("deblur", "Ann's data", "-o", "out", "--psf", "Ann's data/psf.png")
    printed = run(*arguments, status=1)
    assert sorted(path.name for path in Path("out").iterdir()) == good
    assert good[0] in printed.out
    assert printed.out.endswith("4 of 5 restored\n")
    warning, error = printed.err.splitlines()
    assert warning.endswith(": notes.txt")
    assert "b.png is not an image" in error
    records = json.loads(run(*arguments, "--json", "--overwrite", status=1).out)
    assert ["error" in record for record in records] == [False, False, False, True, False]


def test_the_progress_bar_shows_names_as_text_and_leaves_stdout_alone(run, monkeypatch):
    for name, value in {"FORCE_COLOR": "1", "TERM": "xterm", "COLUMNS": "200"}.items():
        monkeypatch.setenv(name, value)
    save("[bold]x.png", BLURRED)
    printed = run("deblur", "in.png", "[bold]x.png", "-o", "out", *BOX)
    assert "[2/2] [bold]x.png" in printed.err
    assert "100%" in printed.err
    assert printed.out.startswith("[1/2] in.png -> ")


def test_clashing_names_are_numbered(run):
    names = ["one/a.png", "two/A.png", "three/a-2.png"]
    for level, name in enumerate(names):
        save(name, np.full((4, 4), level, "u1"))
    run("deblur", *names, "one", "-o", "out", *BOX)
    assert {path.name: load(path).max() for path in Path("out").iterdir()} == {"a.png": 0, "A-3.png": 1, "a-2.png": 2}


@pytest.mark.parametrize("output", ["out", "out.v2/"])
def test_one_image_may_go_to_a_folder(run, output):
    run("degrade", "in.png", "-o", output, "--psf", "none")
    np.testing.assert_array_equal(load(Path(output, "in.png")), BLURRED)


@pytest.mark.parametrize("command", ["deblur", "degrade"])
@pytest.mark.parametrize("output", ["in.png", ".", "new/../in.png", "hard.png", "soft.png", "here/in.png", "psf.png"])
def test_no_input_is_overwritten(run, command, output):
    save("psf.png", np.ones((3, 3), "u1"))
    try:
        os.link("in.png", "hard.png")
        Path("soft.png").symlink_to("in.png")
        Path("here").symlink_to(".", target_is_directory=True)
    except OSError:
        pytest.skip("links cannot be made here")
    before = files()
    assert "would overwrite the input" in run(command, "in.png", "-o", output, "--psf", "psf.png", status=1).err
    assert files() == before


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("deblur cut.png -o o.png --psf none", 1, "cut.png is a truncated or damaged PNG"),
        ("deblur text.png -o o.png --psf none", 1, "text.png is an HTML page, which is not read: download"),
        ("deblur empty.png -o o.png --psf none", 1, "empty.png is empty"),
        ("deblur no.png -o o.png --psf none", 1, "no.png does not exist"),
        ("deblur nothing -o out --psf none", 1, "no images in nothing"),
        ("deblur in.png rgb.png -o out --psf none --method ftdv", 1, "did you mean 'ftvd'"),
        ("deblur in.png -o o.png --psf gaussian:9", 1, "write it like gaussian:9,5"),
        ("deblur in.png -o o.png --psf gausian:9,1.5", 1, "did you mean 'gaussian'"),
        ("deblur in.png -o o.png --psf k.txt", 1, "k.txt does not exist"),
        ("deblur in.png -o o.png --psf zero.png", 1, "zero.png: the PSF sums to 0"),
        ("deblur rgb.png -o o.png --psf average:33", 1, "rgb.png: the PSF (33×33) is larger than the image (16×16)"),
        ("deblur in.png -o o.gif --psf none", 1, "end it in .png"),
        ("deblur rgb.png -o o.pgm --psf none", 1, "cannot hold colour"),
        ("deblur in.png rgb.png -o o.png --psf none", 1, "give -o a folder"),
        ("deblur in.png -o text.png/o.png --psf none", 1, "o.png cannot be written"),
        ("deblur in.png --output= --psf none", 1, "name is empty"),
        ("degrade in.png -o o.png", 2, "--psf"),
        ("deblur in.png -o o.png --psf none --sigma nan", 2, "--sigma"),
        ("deblur in.png -o o.png --psf none --strength 0", 2, "--strength"),
        ("deblur in.png -o o.png --psf none --boundary wrap", 2, "'periodic'"),
        ("degrade in.png -o o.png --psf none --sigma 0 --bsnr 30", 2, "only one"),
        ("degrade in.png -o o.png --psf none --salt-pepper 30", 2, "--salt-pepper"),
        ("degrade rgb.png -o o.png --psf average:33", 1, "larger than the image"),
        ("degrade rgb.png -o o.png --psf down:7", 1, "not multiples of 7"),
        ("degrade in.png -o o.png --psf none --sigma 2 --noise cauchy=1", 2, "only one"),
        ("degrade nan.npy -o o.npy --psf none", 1, "nan.npy: it holds NaN"),
        ("score in.png nan.npy", 1, "nan.npy: it holds NaN"),
        ("score in.png rgb.png", 1, "45×45 but the image is 16×16×3"),
        ("score in.png in.png --ssim wang", 1, "downsampled, matlab, uniform, valid"),
        ("sharpen in.png", 2, "sharpen"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(run, line, status, message):
    Path("cut.png").write_bytes(Path("in.png").read_bytes()[:300])
    Path("text.png").write_text("<html>Not found</html>")
    Path("empty.png").touch()
    Path("nothing").mkdir()
    save("rgb.png", np.ones((16, 16, 3), "u1"))
    save("zero.png", np.zeros((3, 3), "u1"))
    np.save("nan.npy", np.full(SCENE.shape, np.nan))
    before = files()
    printed = run(*line.split(), status=status)
    [error] = printed.err.splitlines()
    assert error.startswith("error: ")
    assert message in error
    assert (printed.out, files()) == ("", before)


def test_control_characters_in_a_name_are_spelled_out(run):
    assert run("score", "a\n\x1b[2J.png", "in.png", status=1).err.startswith("error: a\\n\\x1b[2J.png ")


@pytest.mark.parametrize(
    ("error", "status", "text"), [(MemoryError, 1, "in.png: out of memory"), (KeyboardInterrupt, 130, "")]
)
def test_running_out_of_memory_or_patience(run, monkeypatch, error, status, text):
    def fail(*args, **kwargs):
        raise error

    monkeypatch.setattr(deblurring, "deblur", fail)
    assert text in run("deblur", "in.png", "-o", "out.png", *BOX, status=status).err
    assert list(files()) == [Path("in.png")]


def test_score_takes_a_studys_border_channel_and_shift(run):
    true = np.random.default_rng(0).integers(20, 230, (40, 44, 3), np.uint8)
    np.save("true.npy", true)
    np.save("moved.npy", np.roll(true, (2, -1), (0, 1)) + np.uint8(5))

    def psnr(*options):
        return json.loads(run("score", "true.npy", "moved.npy", "--json", *options).out)["psnr"]

    assert psnr("--border", 3) < 15 and psnr("--shift", 3) == pytest.approx(20 * np.log10(255 / 5))
    assert psnr("--shift", 2, "--border", 4, "--channel", "y") == pytest.approx(20 * np.log10(255**2 / 5 / 219))


def test_degrade_convolves_periodically(run):
    kernel, colour = np.array([[1, 0], [2, 5]]) / 8, np.dstack([SCENE, SCENE.T, BLURRED]) / 255
    np.save("psf.npy", kernel)
    np.save("in.npy", colour)
    run("degrade", "in.npy", "-o", "out.npy", "--psf", "psf.npy")
    np.testing.assert_allclose(np.load("out.npy"), ndimage.convolve(colour, kernel[..., None], mode="wrap"))


def test_degrade_takes_the_operators_and_noises_of_a_spec(run):
    np.save("in.npy", image := np.random.default_rng(0).random((24, 30)))
    np.save("my psf.npy", restore.psf("gaussian:7,1.6"))
    run("degrade", "in.npy", "-o", "out.npy", "--operator", '"my psf.npy" down:3 missing:0.5', "--seed", 4)
    expected = restore.operator("gaussian:7,1.6 down:3 missing:0.5,4").forward(image)
    np.testing.assert_allclose(np.load("out.npy"), expected)
    np.save("flat.npy", np.full((100, 100), 0.5))
    run("degrade", "flat.npy", "-o", "out.npy", "--psf", "none", "--noise", "speckle=25")
    assert np.load("out.npy").std() == pytest.approx(0.1, rel=0.03)


def test_degrade_adds_noise_in_the_files_own_levels(run):
    save_scaled("in.tif", np.tile(SCENE, (4, 4)), "u2", 4095)
    clean = tifffile.imread("in.tif") / 1

    def degraded(*options):
        run("degrade", "in.tif", "-o", "out.tif", "--psf", "none", *options)
        return tifffile.imread("out.tif")

    assert np.std(degraded("--sigma", 20) - clean) == pytest.approx(20, rel=0.02)
    assert np.std(degraded("--bsnr", 20) - clean) == pytest.approx(clean.std() / 10, rel=0.02)
    assert np.mean(degraded("--random", 0.2) != clean) == pytest.approx(0.2, abs=0.01)
    speckled = degraded("--salt-pepper", 0.2)
    assert (np.mean(speckled == 0), np.mean(speckled == 4095)) == pytest.approx((0.1, 0.1), abs=0.01)
    assert np.array_equal(degraded("--salt-pepper", 0.2, "--seed", 0), speckled)
    assert not np.array_equal(degraded("--salt-pepper", 0.2, "--seed", 1), speckled)


@pytest.mark.parametrize("first", SCALES)
@pytest.mark.parametrize("second", SCALES)
def test_scores_do_not_depend_on_either_files_type(run, first, second):
    save_scaled("a.tif", SCENE, *first)
    save_scaled("b.tif", BLURRED, *second)
    is_plain = all(white in (1, 255) or (kind, white) == ("u2", 65535) for kind, white in (first, second))
    is_plain &= ("f", 255) not in [(kind[0], white) for kind, white in (first, second)] or "u2" not in first + second
    stated = [] if is_plain else ["--range", first[1], "--image-white", second[1]]
    scores = json.loads(run("score", "a.tif", "b.tif", "--json", *stated).out)
    error = metrics.normalized_root_mse(SCENE, BLURRED)
    similarity = metrics.structural_similarity(SCENE, BLURRED, gaussian_weights=True, use_sample_covariance=False)
    expected = {"psnr": psnr(BLURRED), "snr": -20 * np.log10(error), "reerr": error, "ssim": similarity}
    assert {key: scores[key] for key in expected} == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize(
    ("first", "second", "brightness", "outlier"),
    [
        (("u2", 65535), ("u2", 65535), 0.06, 270),
        (("f4", 1), ("f4", 1), 1, 3000),
        (("u1", 255), ("f4", 255), 1, 600),
        (("u1", 255), ("u2", 65535), 0.2, 0),
        (("u2", 65535), ("u1", 255), 0.2, 0),
        (("u2", 65535), ("f4", 1), 0.2, 0),
    ],
)
def test_overshoot_and_darkness_do_not_mislead_the_score(run, first, second, brightness, outlier):
    image = brightness * BLURRED.astype(float)
    image[0, 0] = outlier
    save_scaled("a.tif", brightness * SCENE, *first)
    save_scaled("b.tif", image, *second)
    scores = json.loads(run("score", "a.tif", "b.tif", "--json").out)
    assert (scores["reference_scale"], scores["image_scale"]) == (first[1], second[1])


def test_impulses_on_a_dark_twelve_bit_scene_keep_its_white(run):
    dark = (SCENE // 8).astype(float)
    dark[0] = 255
    save_scaled("b.tif", dark, "u2", 4095)
    printed = run("degrade", "b.tif", "-o", "c.tif", "--psf", "none", "--sigma", 30, "--salt-pepper", 0.35)
    assert "clipped to the impulses' white, 4095" in printed.err
    assert tifffile.imread("c.tif").max() == 4095


@pytest.mark.parametrize(("white", "dimmed"), [(65535, 1 / 16), (4095, 1 / 4), (900, 1)])
def test_two_files_of_one_type_share_its_white_however_dark_either_is(run, white, dimmed):
    save_scaled("a.tif", SCENE, "u2", white)
    save_scaled("b.tif", dimmed * BLURRED, "u2", white)
    expected = metrics.peak_signal_noise_ratio(tifffile.imread("a.tif"), tifffile.imread("b.tif"))
    assert json.loads(run("score", "a.tif", "b.tif", "--json").out)["psnr"] == pytest.approx(expected)


def test_a_scale_that_no_file_states_is_asked_for_and_not_matched(run):
    save_scaled("b.tif", BLURRED, "u2", 4095)
    assert "--image-white" in run("score", "in.png", "b.tif", status=1).err


def test_a_name_that_the_command_chooses_replaces_nothing_unless_asked(run):
    Path("originals").mkdir()
    (kept := Path("originals/in.png")).write_text("mine")
    words = "in.png", "-o", "originals", "--psf", "none"
    for command in ("deblur", "degrade"):
        assert "add --overwrite" in run(command, *words, status=1).err
    kept.chmod(0o444)
    assert "write-protected" in run("deblur", *words, "--overwrite", status=1).err
    assert kept.read_text() == "mine"
    kept.chmod(0o644)
    run("deblur", *words, "--overwrite")
    assert kept.read_bytes().startswith(b"\x89PNG")


def test_equal_images_and_stacks(run):
    assert "PSNR inf dB" in run("score", "in.png", "in.png").out
    tifffile.imwrite("a.tif", np.stack([SCENE, SCENE]))
    tifffile.imwrite("b.tif", np.stack([SCENE, BLURRED]))
    pages = json.loads(run("score", "a.tif", "b.tif", "--json", "--ssim", "matlab").out)["pages"]
    assert [page["psnr"] for page in pages] == [None, pytest.approx(psnr(BLURRED))]
    assert "2 page(s) but in.png has 1" in run("score", "a.tif", "in.png", status=1).err
