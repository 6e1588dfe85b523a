"""Whatever a user edits, the next run gives what a run from nothing gives."""

import json
import os
import random
import shutil

import numpy as np
import pytest
from scipy.io import savemat

from tests.computing import compute
from tests.running import cells, edit, jobs, redone, write
from tests.workflow.small import CAMERA, numbers, plugin, said, save, spec

READ = "float(Path('gain.txt').read_text())"
SCRIPT = "import sys, numpy as np\nfrom beside import GAIN\nnp.save(sys.argv[2], GAIN * np.load(sys.argv[1]))"
COMMAND = {"command": ["{python}", "run.py", "{input}", "{output}"]}
METHOD = {"m": {"method": "m"}}
UNSEEN = "float(os.popen('cat ' + self.weights).read())"  # Python is told no more than if C had opened it


@pytest.mark.parametrize(
    ("files", "study"),
    [
        (plugin("Method", "m", f"yield problem.guess * {READ}"), spec(METHOD)),
        (plugin("Method", "m", "yield problem.guess * GAIN", f"GAIN = {READ}"), spec(METHOD)),
        pytest.param(
            plugin("Method", "m", f"yield problem.guess * {UNSEEN}", "import os", "weights: str"),
            spec({"m": {"method": "m", "parameters": {"weights": "gain.txt"}}}),
            marks=pytest.mark.skipif(os.name != "posix", reason="needs cat"),
        ),
        (plugin("Metric", "a", f"return {READ}"), spec(metrics=["a"])),
        (
            plugin("Metric", "a", "return self._x", fields=f"def model_post_init(self, _): self._x = {READ}"),
            spec(metrics=["a"]),
        ),
        (plugin("Noise", "n", f"return image * {READ}"), spec(noise="n")),
        (plugin("Operator", "o", f"return image * {READ}"), spec(blur="o")),
        (
            {"studies/run.py": SCRIPT, "studies/beside.py": "GAIN = float(open('../gain.txt').read())"},
            spec({"c": COMMAND}),
        ),
    ],
    ids=["method", "on import", "parameter", "metric", "on making", "noise", "operator", "command"],
)
def test_a_file_that_a_users_code_reads_is_an_input(tmp_path, files, study):
    before, started = numbers(tmp_path, files, study, {"gain.txt": "0.9"}), jobs(tmp_path)
    assert (numbers(tmp_path, {"unread.txt": ""}), redone(tmp_path, started)) == (before, set())
    assert numbers(tmp_path, {"gain.txt": "0.5"}) != before


def test_a_module_or_script_beside_a_commands_script_is_an_input(tmp_path):
    before = numbers(tmp_path, spec({"c": COMMAND}), {"studies/run.py": SCRIPT, "studies/beside.py": "GAIN = 0.9"})
    assert numbers(tmp_path, {"studies/beside.py": "GAIN = 0.5"})["c psnr"] < before["c psnr"] - 5
    started = jobs(tmp_path)
    numbers(tmp_path, {"studies/helper.m": ""})
    assert "t/camera/c/solve" in redone(tmp_path, started)


def test_a_mask_in_a_matlab_file_is_an_input(tmp_path):
    found = []
    for step in (2, 8):
        write(tmp_path, spec(blur="mask:m.mat:seen", noise="none"))
        savemat(tmp_path / "studies/m.mat", {"seen": np.indices((64, 64))[0] % step > 0, "other": np.ones((64, 64))})
        found.append(numbers(tmp_path)["Degraded psnr"])
    assert found[1] == pytest.approx(found[0] + 6, abs=0.5)


def store(folder, *files):
    for some in files:
        write(folder, some)
    compute(folder, "t", target=lambda plan: plan.computing.parameters(plan.studies["t"]))
    shutil.copytree(folder / "results/parameters", folder / "parameters")


@pytest.mark.parametrize("edited", ["methods/m.py", "noises/n.py", "operators/o.py"])
def test_stored_parameters_of_edited_code_are_tuned_again(tmp_path, edited):
    files = plugin("Method", "m", "yield problem.observed * self.gain * 1.0", fields="gain: float = 1")
    files |= plugin("Noise", "n", "return image * 1.0") | plugin("Operator", "o", "return image * 1.0")
    store(tmp_path, files, spec({"m": {"method": "m", "tune": {"gain": [1, 2]}}}, blur="o", noise="n"))
    started = jobs(tmp_path)
    assert numbers(tmp_path)["m psnr"] == float("inf") and "t/camera/m/tune" not in redone(tmp_path, started)
    edit(tmp_path / edited, "1.0", "0.5")
    assert numbers(tmp_path)["m psnr"] == float("inf")


def test_an_upgrade_starts_no_search_again(tmp_path):
    store(tmp_path, spec({"w": {"method": "wiener", "tune": {"balance": [0.1, 1]}}}))
    edit(tmp_path / "parameters/t.yaml", 'wiener.py": "', 'wiener.py": "older')
    started = jobs(tmp_path)
    assert "and are still in use" in " ".join(compute(tmp_path, "t").split())
    assert "t/camera/w/tune" not in redone(tmp_path, started)


def test_commands_in_two_directories_keep_their_own_parameters(tmp_path):
    column = {"command": [*COMMAND["command"], "{gain}"], "tune": {"gain": [1, 2]}}
    script = SCRIPT.replace("GAIN *", "GAIN * float(sys.argv[3]) *")
    files = {f"studies/{name}/run.py": script for name in "ab"}
    files |= {"studies/a/beside.py": "GAIN = 1", "studies/b/beside.py": "GAIN = 0.5"}
    store(tmp_path, files, spec({name: column | {"directory": name} for name in "ab"}))
    found = numbers(tmp_path)
    assert found["a psnr"] == found["b psnr"] == pytest.approx(found["Degraded psnr"], abs=1e-3)


def test_a_child_that_exchanges_two_kernel_files_restores_again(tmp_path):
    parent = json.loads(
        spec({"w": {"method": "wiener"}}, blur="a", kernels={"a": "a.txt", "b": "b.txt"})["studies/t.yaml"]
    )
    parent["tables"]["2"] = parent["tables"]["1"] | {"cases": [parent["tables"]["1"]["cases"][0] | {"blurs": ["b"]}]}
    child = "version: 1\ntitle: C\nextends: t\nkernels: {a: b.txt, b: a.txt}"
    files = {"studies/t.yaml": json.dumps(parent), "studies/c.yaml": child}
    theirs = numbers(tmp_path, files, {"studies/a.txt": "1 1", "studies/b.txt": "1 1 1 1 1 1 1 1"})
    assert numbers(tmp_path, name="c")["w psnr"] < theirs["w psnr"] - 0.5


def test_damage_anywhere_in_a_file_is_mended_even_if_its_length_and_date_stay(tmp_path):
    before = numbers(tmp_path, spec({"w": {"method": "wiener"}}, images={"camera": {"picture": "camera"}}))
    for name in ("work/full/t/camera/w/restored.zip", "images/t/camera/w/disk-2_sigma-0.02.png"):
        whole, status = (path := tmp_path / "results" / name).read_bytes(), path.stat()
        assert len(whole) > 20_000
        path.write_bytes(whole[:2000] + b"damage" + whole[2006:])
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
        assert numbers(tmp_path) == before
        assert path.read_bytes()[100:9000] == whole[100:9000]  # a ZIP file begins with the time


def project(state):
    """A project's files, of which each number in the state decides one thing."""
    x = {name: 1 - value / 10 for name, value in state.items()}
    body = f"from utils import X; yield problem.guess * X * self.gain * {x['method']} + np.load(self.weights)"
    files = plugin("Method", "m", body, fields="gain: float = 1; weights: str = 'weights.npy'")
    files |= plugin(
        "Metric", "a", f"result -= true; return float(abs(result).max()) * X * {READ}", "from utils import X"
    )
    files |= plugin("Noise", "n", f"return image + np.random.normal(0, {x['noise'] / 50}, image.shape)")
    files |= plugin("Operator", "o", "return image * float(open('operators/gain.txt').read())")
    files |= {"methods/utils.py": f"X = {x['helper']}", "metrics/utils.py": f"X = {x['other helper']}"}
    files |= {"gain.txt": str(x["metric's data"]), "operators/gain.txt": str(x["operator's data"])}
    files |= {"studies/k.txt": f"1 2 {x['kernel']}"}
    methods = {
        "m": {"method": "m", "tune": {"gain": [1, 1.2, 1.5, 2]}},
        "w": {"method": "wiener", "parameters": {"balance": x["spec"]}},
    }
    methods = dict(list(methods.items())[: 1 + (state["columns"] + 1) % 2])
    images = {"camera": {"file": "camera.png"}}
    return files | spec(
        methods, ["psnr", "a"], "k o", "n", images=images, kernels={"k": "k.txt"}, draws=1 + state["draws"] % 2
    )


def lay_out(folder, state):
    write(folder, project(state))
    save(folder / "weights.npy", np.float32(state["weights"] / 50))
    save(folder / "studies/camera.png", CAMERA[state["image"] :, :32][:32])
    (folder / "data/images/own.png").unlink(missing_ok=True)
    if state["own image"] % 2:
        save(folder / "data/images/own.png", CAMERA[:32, state["own image"] :][:, :32])


def outcome(folder):
    compute(folder, "t")
    written = (path for name in ("tables", "images", "report") for path in (folder / "results" / name).rglob("*.*"))
    return cells(folder), sorted(path.relative_to(folder) for path in written)


def test_after_any_edits_a_run_equals_a_run_from_nothing(tmp_path):
    things = ["method", "helper", "other helper", "noise", "metric's data", "operator's data", "kernel", "spec"]
    things += ["columns", "draws", "weights", "image", "own image"]
    state, rng, kept = (
        dict.fromkeys(things, 0),
        random.Random(int(os.getenv("RESTORE_TEST_SEED", "0"))),
        tmp_path / "kept",
    )
    lay_out(kept, state)
    store(kept)
    last, order = outcome(kept), [*rng.sample(things, len(things)), "own image"]
    for n in range(0, len(order), 3):
        state |= {thing: state[thing] + 1 for thing in order[n : n + 3]}
        for folder in (kept, fresh := tmp_path / str(n)):
            lay_out(folder, state)
        shutil.copytree(kept / "parameters", fresh / "parameters")
        now = outcome(kept)
        assert last != now == outcome(fresh), order[n : n + 3]
        last = now


def test_a_file_that_is_edited_while_it_is_read_fails_the_job(tmp_path):
    files = plugin("Method", "m", f"{READ}; os.system('echo 2 >> gain.txt'); yield problem.guess", "import os")
    files["methods/m.py"] = files["methods/m.py"].replace(READ, "Path('gain.txt').read_text()")
    assert "gain.txt was edited during the run" in said(tmp_path, files, {"gain.txt": ""}, spec(METHOD), succeeds=False)
