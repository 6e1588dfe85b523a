"""The smoke study of one paper loses nothing, and never serves a stale number."""

import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from PIL import Image

from tests.running import REPRODUCE, ROOT, cells, compile_latex, jobs, redone, rows, run, smoke

METHODS = ("ftvd", "fast-tv", "proposed")
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, limits or a shell")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    directory = tmp_path_factory.mktemp("undisturbed")
    smoke(directory, "yang", "--cores", 2)
    return directory


@pytest.fixture
def finished(undisturbed, tmp_path):
    return shutil.copytree(undisturbed, tmp_path / "Ann's data")


def add_image(directory, name, shape=(30, 37), seed=0):
    path = directory / "data" / "images" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    small = np.random.default_rng(seed).integers(0, 256, (4, 4, *shape[2:]), np.uint8)
    Image.fromarray(small).resize(shape[1::-1]).save(path)
    return path


def jobs_of(image):
    stages = [f"{stage}/yang/{method}" for stage in ("tune", "solve", "score") for method in METHODS]
    return {f"{stage}/{image}" for stage in ("image/yang", "degrade/yang", *stages)}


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
    assert len(refusal.splitlines()) == 1
    smoke(tmp_path, "yang", "--cores", 1)
    assert cells(tmp_path) == cells(undisturbed)  # one core, too, gives what two gave


@posix
def test_a_full_disk_leaves_nothing_that_is_trusted(undisturbed, tmp_path):
    limited = "import os, resource as r, sys; r.setrlimit(r.RLIMIT_FSIZE, (90_000,) * 2); "
    limited += "os.execv(sys.argv[1], sys.argv[1:])"
    run(sys.executable, "-c", limited, *REPRODUCE, "yang", "--smoke", cwd=tmp_path, succeeds=False)
    assert jobs(tmp_path), "the limit should strike in mid-run"
    smoke(tmp_path, "yang")
    assert cells(tmp_path) == cells(undisturbed)


def test_an_image_is_added_replaced_and_removed(finished):
    original, before = cells(finished), jobs(finished)
    figure = (finished / "figures" / "yang" / "figure-1.png").stat().st_mtime_ns
    add_image(finished, "mine.PNG", (30, 37, 3))
    for junk in (".DS_Store", "Thumbs.db", "._mine.png"):
        (finished / "data" / "images" / junk).write_bytes(b"junk")
    smoke(finished, "yang")
    added = cells(finished)
    assert redone(finished, before) == jobs_of("mine")
    assert (finished / "figures" / "yang" / "figure-1.png").stat().st_mtime_ns == figure
    assert original.items() < added.items()
    assert {key[1:3] for key in added.keys() - original.keys()} == {("1", "mine"), ("2", "mine")}

    before, stat = jobs(finished), (finished / "data" / "images" / "mine.PNG").stat()
    path = add_image(finished, "mine.PNG", (30, 37, 3), seed=1)
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))  # its date does not give it away
    smoke(finished, "yang")
    assert redone(finished, before) == jobs_of("mine")
    assert len(jobs(finished)) == len(before), "superseded files are cleared away"
    assert cells(finished).keys() == added.keys()
    assert cells(finished) != added

    before, figures = jobs(finished), finished / "figures" / "yang"
    path.unlink()
    (figures / "figure-1.pdf").rename(figures / "figure-1-annotated.pdf")
    smoke(finished, "yang")
    assert not redone(finished, before)
    assert {"figure-1.pdf", "figure-1-annotated.pdf"} < {file.name for file in figures.iterdir()}
    assert cells(finished) == original
    assert "mine" not in (finished / "results" / "tables" / "yang" / "table-2.md").read_text(encoding="utf-8")


@posix
def test_awkward_names_stay_text_and_a_corrupt_image_fails_alone(finished, tmp_path, page):
    hostile = "<b>_50%&=1+1"
    for seed, name in enumerate([f"{hostile}.png", "barbara.png", "=é $x$.png"]):
        add_image(finished, name, (12, 9), seed)
    (finished / "data" / "images" / "barbara.bmp").write_bytes(b"BM not a picture")
    output = smoke(finished, "yang", succeeds=False)

    assert "FAILED" in output
    assert "on barbara.bmp" in output
    log = output.partition("log: ")[2].split()[0]
    assert "barbara.bmp" in (finished / log).read_text(encoding="utf-8")
    found = cells(finished)
    assert {key[2] for key in found} == {"barbara", "barbara.png", "barbara.bmp", hostile, "'=é $x$"}
    assert {key[2] for key, value in found.items() if value == "failed"} == {"barbara.bmp"}

    tables = finished / "results" / "tables" / "yang"
    for path in (finished / "results" / "cells.csv", *tables.glob("*.csv")):
        assert not any(text.startswith(("=", "+", "@")) for row in rows(path) for text in row.values())
    markdown = (tables / "table-2.md").read_text(encoding="utf-8")
    assert r"| \<b\>\_50%\&=1+1 |" in markdown
    assert "| failed |" in markdown
    assert r"\textless{}b\textgreater{}\_50\%\&=1+1" in (tables / "table-2.tex").read_text(encoding="ascii")
    compile_latex(sorted(tables.glob("*.tex")), tmp_path)
    page.goto((finished / "results" / "report" / "yang" / "index.html").as_uri())
    page.get_by_role("row").filter(has_text=hostile).last.get_by_role("link").first.click()
    page.wait_for_selector("dialog[open]")
    assert hostile in page.locator("#case-title").inner_text()


FLAKY = """
import os, pathlib
import restore

class Flaky(restore.Method):
    name = "flaky"
    mood: str = "diverge"

    def iterate(self, problem):
        if not pathlib.Path("mended").exists() and self.mood == "crash":
            os._exit(9)
        u = problem.observed
        while True:
            u = u if pathlib.Path("mended").exists() else u * 1e30
            yield u
"""
STUDY = """
version: 1
title: Trouble
images: {camera: {picture: camera}}
methods:
  tv: {method: ftvd}
  diverging: {method: flaky}
  crashing: {method: flaky, parameters: {mood: crash}}
tables: {1: {cases: &cases [{images: [camera], blurs: ["disk:2"], noises: [sigma=0.01]}]}}
figures:
  1: {kind: panels, caption: All., cases: *cases, methods: [tv, diverging, crashing]}
  2: {kind: convergence, caption: All., cases: *cases, methods: [tv, diverging, crashing]}
"""


def test_failing_methods_let_the_others_finish_and_are_tried_again(finished):
    for name, text in (("methods/flaky.py", FLAKY), ("studies/trouble.yaml", STUDY)):
        (finished / name).parent.mkdir()
        (finished / name).write_text(text)
    plain = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", "all", "--config", "smoke=1"]
    output = run(*plain, "studies=trouble", cwd=finished, succeeds=False)
    assert "flaky diverged at iteration" in output
    assert "ended abnormally" in output
    assert {key[5] for key, value in cells(finished).items() if value == "failed"} == {"diverging", "crashing"}
    assert {key[0] for key in cells(finished)} == {"yang", "trouble"}, "the report keeps what was finished earlier"

    before = jobs(finished)
    (finished / "mended").touch()
    smoke(finished, "trouble")
    assert {name.split("/")[2] for name in redone(finished, before)} == {"diverging", "crashing"}
    assert "failed" not in cells(finished).values()


def test_edits_rerun_just_what_depends_on_them(finished, tmp_path):
    copy = tmp_path / "checkout"
    for folder in ("restore", "workflow", "profiles", "data"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__", "images"))
    for file in ("Snakefile", "environment.yml"):
        shutil.copy(ROOT / file, copy)

    def after(*edits):
        """The methods that are solved again, and those whose numbers move."""
        for file, old, new in edits:
            text = (copy / file).read_text(encoding="utf-8")
            assert old in text
            (copy / file).write_text(text.replace(old, new), encoding="utf-8")
        before, numbers = jobs(finished), cells(finished)
        smoke(finished, "yang", env={"PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1"})
        names = [name.split("/") for name in redone(finished, before)]
        assert {name[0] for name in names} <= {"tune", "solve", "score"}
        return {name[2] for name in names}, {key[5] for key, value in cells(finished).items() if value != numbers[key]}

    parameter = ("workflow/papers/yang.yaml", "theta: 0.1}", "theta: 0.3}")
    comment = ("restore/methods/hybrid_tv.py", "# (9)", "# a comment changes nothing")
    method = ("restore/methods/ftvd.py", "1 / self.beta", "2 / self.beta")
    assert after(parameter, comment, method) == ({"fast-tv", "ftvd"}, {"fast-tv", "ftvd"})
    # This is inlined into the methods' compiled loops, whose own files do not change.
    operator = ("restore/penalties/absolute.py", "ONE - threshold / length", "ONE - threshold / length / 2")
    solved, moved = after(operator)
    assert moved == {"ftvd", "proposed"} <= solved


def test_supplying_an_original_replaces_its_stand_in(finished):
    originals = ROOT.parent / "shared" / "images"
    if not originals.is_dir():
        pytest.skip("needs the papers' images; test_plan.py covers this without them")
    numbers, before = cells(finished), jobs(finished)
    smoke(finished, "yang", "--images", originals)
    assert {name.rpartition("/")[2] for name in redone(finished, before)} == {"barbara.stand-in"}
    assert all(value != numbers[key] for key, value in cells(finished).items() if key[6] == "psnr")


@posix
def test_the_cluster_executor_gives_the_local_numbers(undisturbed, tmp_path):
    output = smoke(tmp_path, "yang", "--", "--profile", "cluster-generic")
    assert "Submitted group job" in output
    assert cells(tmp_path) == cells(undisturbed)


def test_tuned_values_are_stored_and_then_used(finished):
    smoke(finished, "yang", "tune")
    (finished / "parameters").mkdir()
    text = (finished / "results" / "parameters" / "stand-ins" / "yang.yaml").read_text(encoding="utf-8")
    assert text.count('"search"') == 12
    line = next(line for line in text.splitlines() if '"ftvd"' in line)
    edited = line.partition('"values"')[0] + '"values": {"mu": 1234.0}, "at_edge"' + line.partition('"at_edge"')[2]
    (finished / "parameters" / "yang.yaml").write_text(text.replace(line, edited), encoding="utf-8")
    smoke(finished, "yang")
    assert cells(finished)["yang", "1", "barbara", "gaussian:7,4", "sigma=0.001", "ftvd", "mu"] == "1234"
