"""A plug-in changes no number but its own."""

import shutil

import pytest

from tests.running import write
from tests.workflow.small import numbers, plugin, said, spec

WIENER = {"w": {"method": "wiener"}}


def test_a_metric_that_writes_to_its_arguments_spoils_no_other_number_and_no_picture(tmp_path):
    picture = tmp_path / "results/images/t/camera/w/disk-2_sigma-0.02.png"
    alone, saved = numbers(tmp_path, spec(WIENER)), picture.read_bytes()
    greedy = plugin("Metric", "a", "result -= true; true *= 0; return float(abs(result).max())")
    assert numbers(tmp_path, greedy, spec(WIENER, ["a", "psnr"])).items() > alone.items()
    assert picture.read_bytes() == saved


def test_a_method_that_works_in_place_is_tuned_like_its_twin_that_copies(tmp_path):
    steps = """
        for _ in range(5):
            u -= self.step * problem.adjoint(problem.forward(u) - problem.observed)
            yield u"""
    for name, start in (("a", "u = problem.guess"), ("b", "u = problem.guess.copy()")):
        write(tmp_path, plugin("Method", name, start + steps + "; problem.psf[:] = 0", fields="step: float = 1"))
    found = numbers(tmp_path, spec({name: {"method": name, "tune": {"step": [0.1, 0.3, 1, 1.9]}} for name in "ab"}))
    assert found["a psnr"] == found["b psnr"] > found["Degraded psnr"]


def test_the_global_generators_follow_from_the_case(tmp_path):
    files = plugin(
        "Method",
        "m",
        "for _ in range(3): yield problem.guess + np.random.normal(0, random.random() * W, (64, 64))",
        "W = random.random() / 9",
    )
    files |= plugin("Metric", "dice", "return np.random.random()")
    files |= plugin(
        "Noise", "grain", "return image + np.random.normal(0, self.level, image.shape)", fields="level: float"
    )
    files |= plugin("Operator", "gaps", "return image * (np.random.random(image.shape) > 0.1)")
    options = {"methods": {"m": {"method": "m"}}, "metrics": ["psnr", "dice"], "blur": "gaps", "noise": "grain=0.1"}
    first = numbers(tmp_path, files, spec(**options))
    shutil.rmtree(tmp_path / "results")
    cases = [{"images": ["camera"], "blurs": ["gaps"], "noises": ["grain=0.1"]}]
    plot = {
        "kind": "convergence",
        "caption": "It draws between the iterations.",
        "cases": cases,
        "methods": ["m"],
        "metric": "dice",
    }
    assert numbers(tmp_path, spec(**options, figures={"1": plot})) == first


def test_pytorch_is_seeded_too_even_if_it_is_imported_late(tmp_path):
    torch = "import os\nseed = os.getpid()\ndef get_rng_state(): return seed\n"
    torch += "def manual_seed(n):\n    global seed\n    seed = n\nset_rng_state = manual_seed"
    files = plugin("Method", "m", "import torch; yield problem.guess + torch.seed % 1009 / 5000") | {
        "methods/torch/__init__.py": torch
    }
    first = numbers(tmp_path, files, spec({"m": {"method": "m"}}))
    shutil.rmtree(tmp_path / "results")
    assert numbers(tmp_path) == first


@pytest.mark.parametrize(
    ("body", "cause"), [("yield None", "m yielded None"), ("yield from ()", "m ended before it had yielded")]
)
def test_a_method_without_an_image_fails(tmp_path, body, cause):
    assert cause in said(tmp_path, plugin("Method", "m", body), spec({"m": {"method": "m"}}), succeeds=False)
    assert numbers(tmp_path, succeeds=False)["m psnr"] == "failed"


@pytest.mark.parametrize(
    ("body", "cause"), [("return np.nan", "it returned nan"), ("return 1 / 0", "ZeroDivisionError")]
)
def test_a_metric_without_a_number_fails_the_run_and_only_its_own_cells(tmp_path, body, cause):
    files = plugin("Metric", "a", body), spec(WIENER, ["psnr", "a"])
    assert f"the metric a: {cause}" in said(tmp_path, *files, succeeds=False)
    found = numbers(tmp_path, succeeds=False)
    assert found["w a"] == "failed" and found["w psnr"] > 15


@pytest.mark.parametrize("helper", ["utils.py", "utils/parts.py"])
def test_each_folder_has_its_own_helpers(tmp_path, helper):
    statement = f"from {helper[:-3].replace('/', '.')} import X"
    files = plugin("Method", "m", f"for _ in range(3):\n            {statement}; yield problem.guess * X")
    files |= plugin("Operator", "dim", f"{statement} as Y; return image * X * Y", statement)
    files |= plugin("Metric", "a", f"{statement}; return X")
    files |= {f"{folder}/{helper}": f"X = {x}" for folder, x in (("methods", 1), ("operators", 0.5), ("metrics", 7))}
    found = numbers(tmp_path, files, spec({"m": {"method": "m"}}, ["psnr", "a"], "dim", "none"))
    assert (found["m a"], found["m psnr"]) == (7, float("inf")) and found["Degraded psnr"] < 10


def test_a_method_sees_only_the_studys_images_and_takes_a_path(tmp_path):
    body = "assert problem.guess.shape == (64, 64); yield problem.guess * float(self.weights.read_text())"
    files = plugin("Method", "m", body, fields="weights: Path") | {"studies/w.txt": "1"}
    found = numbers(tmp_path, files, spec({"m": {"method": "m", "parameters": {"weights": "w.txt"}}}))
    assert found["m psnr"] == pytest.approx(found["Degraded psnr"], abs=1e-3)


def test_an_operator_keeps_a_field_called_stretch(tmp_path):
    files = plugin("Operator", "gain", "return image * self.stretch", fields="stretch: float = 1")
    assert numbers(tmp_path, files, spec(blur="gain", noise="none")) == {"Degraded psnr": float("inf")}


def test_an_operator_that_clips_only_bright_samples_is_not_linear(tmp_path):
    files = plugin("Operator", "clip", "return np.minimum(image, 128)"), spec(blur="clip", conventions={"scale": 255})
    assert "cannot go through clip: it is not linear" in said(tmp_path, *files, succeeds=False)
