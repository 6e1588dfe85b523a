"""The smoke study of one paper loses nothing, and never serves a stale number."""

import os
import re
import signal
import subprocess
import sys
import time

import pytest

from tests.running import REPRODUCE, cells, copy_checkout, edit, jobs, redone, run, smoke, write

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, limits or a shell")


@posix
def test_a_stopped_run_resumes_and_a_second_one_is_refused(undisturbed, tmp_path):
    for count, stop in ((3, signal.SIGINT), (6, signal.SIGKILL)):
        command = [*REPRODUCE, "yang", "--smoke", "--cores", "1"]
        process = subprocess.Popen(command, cwd=tmp_path, start_new_session=True, stderr=subprocess.DEVNULL)
        while len(jobs(tmp_path)) < count:
            assert process.poll() is None
            time.sleep(0.02)
        if stop == signal.SIGKILL:
            os.killpg(process.pid, signal.SIGSTOP)
            refusal = smoke(tmp_path, "yang", succeeds=False)
        os.killpg(process.pid, stop)
        assert process.wait() != 0
    assert "another run is already working" in refusal
    assert "Traceback" not in refusal
    smoke(tmp_path, "yang", "--cores", 1)
    assert cells(tmp_path) == cells(undisturbed)  # one core, too, gives what two gave


@posix
def test_a_full_disk_leaves_nothing_that_is_trusted(undisturbed, tmp_path):
    limited = "import os, resource as r, sys; r.setrlimit(r.RLIMIT_FSIZE, (90_000,) * 2); "
    limited += "os.execv(sys.argv[1], sys.argv[1:])"
    output = run(sys.executable, "-c", limited, *REPRODUCE, "yang", "--smoke", cwd=tmp_path, succeeds=False)
    assert "File too large" in output and "Traceback" not in output
    assert jobs(tmp_path), "the limit should strike in mid-run"
    smoke(tmp_path, "yang")
    assert cells(tmp_path) == cells(undisturbed)


def test_edits_rerun_just_what_depends_on_them(finished, tmp_path):
    copy = tmp_path / "checkout"
    environment = copy_checkout(copy) | {"PYTHONDONTWRITEBYTECODE": "1"}

    def after(*edits):
        """The methods that are solved again, and those whose numbers move."""
        for file, old, new in edits:
            edit(copy / file, old, new)
        before, numbers = jobs(finished), cells(finished)
        output = smoke(finished, "yang", env=environment, succeeds=False)
        assert re.search(r"Methods that changed:.*yang +fast-tv ", output, re.DOTALL)
        names = [name.split("/") for name in redone(finished, before)]
        assert {name[-1] for name in names} <= {"tune", "solve", "score"}
        return {name[2] for name in names}, {key[5] for key, value in cells(finished).items() if value != numbers[key]}

    parameter = ("workflow/papers/yang.yaml", "theta: 0.1,", "theta: 0.3,")
    comment = ("restore/methods/hybrid_tv.py", "# (9)", "# a comment changes nothing")
    method = ("restore/methods/ftvd.py", "1 / self.beta", "2 / self.beta")
    assert after(parameter, comment, method) == ({"fast-tv", "ftvd"}, {"fast-tv", "ftvd"})
    # This is fused into the methods' compiled loops, whose own files do not change.
    operator = ("restore/penalties/absolute.py", "length - threshold", "length - threshold / 2")
    solved, moved = after(operator)
    assert moved == {"ftvd", "proposed"} <= solved


def test_tuned_values_are_stored_and_then_used(finished):
    smoke(finished, "yang", "tune")
    (finished / "parameters").mkdir()
    text = (finished / "results" / "parameters" / "stand-ins" / "yang.yaml").read_text(encoding="utf-8")
    assert text.count('"search"') == 12
    line = next(line for line in text.splitlines() if '"ftvd"' in line)
    edited = line.partition('"values"')[0] + '"values": {"mu": 1234.0}, "at_edge"' + line.partition('"at_edge"')[2]
    (finished / "parameters" / "yang.yaml").write_text(text.replace(line, edited), encoding="utf-8")
    assert "not compared: a file in parameters/" in smoke(finished, "yang")
    assert cells(finished)["yang", "1", "barbara", "gaussian:7,4", "sigma=0.001", "ftvd", "mu"] == "1234"


ADDED = {
    "metrics/worst.py": """
from restore.metrics.base import Metric
class Worst(Metric):
    name = "worst"
    label, better, decimals = "Worst error", "lower", 3
    def score(self, true, result, white):
        return float(abs(true - result).max() / white)
""",
    "noises/uniform.py": """
from restore.noises.base import Noise
class Uniform(Noise):
    name = "uniform"
    width: float
    def apply(self, image, rng, white):
        return image + rng.uniform(-0.5, 0.5, image.shape) * self.width * white
""",
    "operators/spike.py": """
import numpy as np
from restore.operators.base import Convolution
class Spike(Convolution):
    name = "spike"
    height: float
    def weights(self):
        return np.array([[0, self.height, 0]])
""",
}


def test_a_metric_a_noise_and_a_blur_are_each_one_new_file(tmp_path):
    environment = copy_checkout(tmp_path / "checkout")
    write(tmp_path / "checkout" / "restore", ADDED)
    table = "{cases: [{images: [a], blurs: ['spike:3'], noises: [uniform=0.2]}], methods: [degraded], metrics: [worst]}"
    write(
        tmp_path, {"studies/t.yaml": f"version: 1\ntitle: T\nimages: {{a: {{picture: moon}}}}\ntables: {{1: {table}}}"}
    )
    smoke(tmp_path, "t", env=environment)
    text = (tmp_path / "results" / "tables" / "t" / "table-1.md").read_text(encoding="utf-8")
    assert "| spike:3 | uniform 0.2 | 0.100 |" in text
    assert "Worst error." in text
