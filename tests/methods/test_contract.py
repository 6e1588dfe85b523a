"""What every method promises, and what the shared loop does."""

import numpy as np
import pytest

import restore
from restore.methods import channel, loop, registry
from restore.methods.recording import Asked
from restore.noises.mixture import add_noise
from restore.operators.blurring import blur
from restore.study.data.built_in import built_in
from tests.methods.listing import DEBLURRING

TRUE = built_in("camera", (45, 52))
OBSERVED = add_noise(blur(TRUE, restore.psf("average:5")), np.random.default_rng(0), sigma=0.005)


def psnr(image):
    return -10 * np.log10(np.mean((image - TRUE) ** 2))


@pytest.mark.parametrize("name", DEBLURRING)
def test_restores_alike_in_both_precisions(name):
    parameters = registry.find(name).for_noise(0.005)
    observed = OBSERVED.copy()
    double = restore.solve(name, observed, "average:5", **parameters)
    single = restore.solve(name, observed.astype(np.float32), "average:5", **parameters)
    assert (double.image.dtype, single.image.dtype) == (np.float64, np.float32)
    assert psnr(double.image) > psnr(OBSERVED) + 2
    assert psnr(single.image) == pytest.approx(psnr(double.image), abs=0.02)
    np.testing.assert_array_equal(observed, OBSERVED)
    assert list(double.history["iteration"]) == list(range(1, len(double.history) + 1))
    assert parameters.items() <= double.parameters.items()


@pytest.mark.parametrize("name", DEBLURRING)
@pytest.mark.parametrize("shape", [(1, 1), (2, 5), (6, 1), (9, 8, 3)])
def test_keeps_a_constant_image_of_any_shape(name, shape):
    result = restore.solve(name, np.full(shape, 0.5, np.float32), "none", **registry.find(name).for_noise(0.005))
    np.testing.assert_allclose(result.image, np.full(shape, 0.5), atol=0.01)


def test_channels_are_solved_alone():
    colour = np.dstack([OBSERVED, OBSERVED[::-1]])
    both = restore.solve("ftvd", colour, "average:5", tol=0, max_iter=9).image
    np.testing.assert_array_equal(
        both[..., 1], restore.solve("ftvd", colour[..., 1], "average:5", tol=0, max_iter=9).image
    )


def test_converged_tells_a_stop_from_running_out():
    assert not restore.solve("ftvd", OBSERVED, "average:5", tol=0, max_iter=40).converged
    result = restore.solve("ftvd", OBSERVED, "average:5", tol=1e-3)
    assert result.converged
    assert result.history["change"].iloc[-1] < 1e-3 <= result.history["change"].iloc[-2]


def test_the_clock_stops_for_the_callback(monkeypatch):
    now = [0.0]

    def score(iteration, image):
        now[0] += 100
        return {"psnr": psnr(image)}

    for module in loop, channel:
        monkeypatch.setattr(module, "perf_counter", lambda: now[0])
    result = restore.solve("ftvd", OBSERVED, "average:5", callback=score, max_iter=4)
    assert list(result.history["seconds"]) == [0] * 4
    assert result.history["psnr"].iloc[-1] == psnr(result.image)


def test_divergence_is_named():
    with pytest.raises(restore.DivergenceError, match=r"sp-admm diverged at iteration \d+"):
        restore.solve("sp-admm", OBSERVED.astype(np.float32), "average:5", eta=50)


@pytest.mark.parametrize(
    ("name", "image", "options", "message"),
    [
        ("fvtd", OBSERVED, {}, "did you mean 'ftvd'"),
        ("ftvd", OBSERVED, {"beat": 1}, "did you mean 'beta'"),
        ("ftvd", OBSERVED, {"mu": -1}, "mu=-1"),
        ("ftvd", OBSERVED, {"mask": OBSERVED > 0}, "takes no mask"),
        ("ftvd", OBSERVED[:3], {}, "larger than the image"),
        ("ftvd", OBSERVED[0], {}, "has shape"),
        ("ftvd", OBSERVED * np.nan, {}, "NaN"),
        ("adm3", OBSERVED, {"mask": OBSERVED > 9}, "trusts no sample"),
        ("frame", OBSERVED, {"boundary": "reflexive"}, "boundary for frame"),
        ("firm-frame-tv", OBSERVED, {"mu": 1}, "mu must exceed"),
    ],
)
def test_bad_input_is_named(name, image, options, message):
    with pytest.raises(restore.RestoreError, match=message):
        restore.solve(name, image, "average:5", **options)


@pytest.mark.parametrize("name", ["wiener", "richardson-lucy"])
def test_scikit_images_methods_centre_an_even_kernel_as_we_do(name):
    kernel = restore.psf([[1, 4, 0, 2], [0, 9, 1, 0]])
    parameters = {"balance": 1e-5} if name == "wiener" else {"iterations": 200}
    assert psnr(restore.solve(name, blur(TRUE, kernel), kernel, **parameters).image) > 40


@pytest.mark.parametrize("name", [name for name in DEBLURRING if registry.find(name)._leaves_iterates])
@pytest.mark.parametrize("operator", ["disk:2", "disk:2 down:2"])
def test_a_method_whose_iterates_are_not_copied_leaves_them_alone(name, operator, monkeypatch):
    def changes():
        options = {"inner": 4} if name == "dca" else {}
        return restore.solve(name, OBSERVED, operator, tol=0, max_iter=10, **options).history["change"]

    uncopied = changes()
    monkeypatch.setattr(registry.find(name), "_leaves_iterates", False)
    np.testing.assert_allclose(uncopied, changes(), rtol=1e-9)


@pytest.mark.parametrize("every", [1, 7])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("ftvd", {"tol": 1.5e-6}),
        ("dca", {"outer": 3, "tol": 3e-4}),
        ("sp-admm", {"tol": 1e-4}),
        ("sp-admm", {"tol": 0, "max_iter": 111}),
    ],
)
def test_channels_that_run_ahead_give_the_iterates_and_the_stop_of_channels_in_step(name, options, every, monkeypatch):
    observed = blur(built_in("astronaut", (40, 48, 3)), psf := restore.psf("disk:2"))

    def iterates():
        seen, method, asked = [], registry.find(name)(**options), Asked(shown=lambda n: n % every == 0)
        result = loop.run(method, observed, psf, callback=lambda _, u: seen.append(u.copy()), asked=asked)
        assert result.converged == bool(method.tol) and len(result.history) > 100
        assert result.history["seconds"].is_monotonic_increasing and np.isfinite(result.image).all()
        return np.stack([*seen, result.image])

    ahead = iterates()
    monkeypatch.setattr(channel, "_AHEAD", 1)
    np.testing.assert_array_equal(ahead, iterates())
