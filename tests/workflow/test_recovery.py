"""A run under trouble: damaged files, signals, other people's workflows, and a Snakemake with other internals."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from tests.computing import compute
from tests.running import REPRODUCE, ROOT, cells, edit, jobs, redone, run, smoke, snakemake, write

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals or a shell")

STUDY = """
version: 1
title: T
images: {camera: {picture: camera}}
methods:
  tv: {method: ftvd, parameters: {mu: 500}}
tables: {1: {cases: &cases [{images: [camera], blurs: ["disk:2"], noises: [sigma=0.01]}], metrics: [psnr]}}
figures: {1: {kind: panels, caption: All., cases: *cases, methods: [tv]}}
"""
FAILING = STUDY.replace("methods:\n", 'methods:\n  bad: {command: ["false", "{input}", "{output}"]}\n', 1)
TABLE = "results/tables/t/table-1.csv"


@pytest.fixture
def done(tmp_path):
    write(tmp_path, {"studies/t.yaml": STUDY})
    compute(tmp_path, "t", smoke=True)
    return tmp_path


def test_files_that_were_cut_short_are_made_again(done):
    pictures = ["figures/t/figure-1.png", "results/images/t/camera/tv/disk-2_sigma-0.01.png"]
    names = [TABLE, *pictures, "results/work/smoke/t/camera/degraded.zip", "results/work/smoke/t/camera/true.zip"]
    before, numbers = {name: (done / name).read_bytes() for name in names}, cells(done)
    for name, data in before.items():
        (done / name).write_bytes(data[: len(data) // 2] if name.endswith(".zip") else b"")
    smoke(done, "t")
    assert {name: len((done / name).read_bytes()) for name in names} == {name: len(x) for name, x in before.items()}
    assert cells(done) == numbers


def test_dates_decide_nothing_but_forcing_a_rule_reaches_all_that_follows(done):
    started = jobs(done)
    smoke(done, "t", "--", "--forcerun", "solve")
    assert redone(done, started) == {"t/camera/tv/solve", "t/camera/tv/score"}
    (done / "results/work/smoke/t/camera/true.zip").touch()
    assert "Nothing to be done" in smoke(done, "t")
    numbers = cells(done)
    edit(done / "studies" / "t.yaml", "mu: 500", "mu: 5")
    for path in (*(done / "results").rglob("*"), *(done / "figures").rglob("*")):
        os.utime(path, (time.time() + 1e6,) * 2)
    smoke(done, "t")
    assert cells(done) != numbers


@posix
def test_as_a_module_it_fails_on_a_failed_case_and_on_a_mistake(done):
    snakefile = f"""
module papers:
    snakefile: {str(ROOT / "Snakefile")!r}
    config: {{"smoke": True}}
use rule * from papers as papers_*
rule mine:
    default_target: True
    input: {TABLE!r}
    output: "mine.csv"
    shell: "cp {{input}} {{output}}"
"""
    write(done, {"Snakefile": snakefile})
    snakemake(done, checkout=done, config=())
    assert (done / "mine.csv").read_bytes() == (done / TABLE).read_bytes()
    write(done, {"studies/t.yaml": STUDY.replace("mu:", "mu_:")})
    assert "unknown ftvd parameter 'mu_'" in snakemake(done, checkout=done, config=(), succeeds=False)
    write(done, {"studies/t.yaml": FAILING})
    assert "false ended with status 1" in snakemake(done, checkout=done, config=(), succeeds=False)


@posix
def test_as_a_module_from_a_git_repository_it_accepts(done, tmp_path_factory):
    files = {name: (ROOT / name).read_text("utf-8") for name in ("Snakefile", "workflow/Snakefile")}
    write(origin := tmp_path_factory.mktemp("origin"), files)
    for words in (["init"], ["add", "."], ["commit", "-m", "Start"], ["tag", "v1"]):
        run("git", "-c", "user.name=A", "-c", "user.email=a@example.org", *words, cwd=origin)
    snakefile = f"""
module papers:
    snakefile: gitfile({str(origin)!r}, path="workflow/Snakefile", tag="v1")
    config: {{"smoke": True, "studies": ["t"], "accept": True}}
use rule * from papers
"""
    write(done, {"Snakefile": snakefile})
    assert "Stored" in snakemake(done, checkout=done, config=())
    assert (done / "expected" / "t.smoke.csv").is_file()


@posix
def test_on_a_cluster_a_failed_case_spares_its_group_and_the_report(tmp_path):
    looking = "[sh, -c, 'cd .. && restore reproduce t --smoke -- --dry-run; false',"  # as a user might, in mid-run
    write(tmp_path, {"studies/t.yaml": FAILING.replace('["false",', looking)})
    output = smoke(tmp_path, "t", "--", "--profile", "cluster-generic", succeeds=False)
    assert "Submitted group job" in output
    assert "t/camera/bad: sh ended with status 1" in output
    assert (tmp_path / "results" / "report" / "index.html").is_file()
    on_the_cluster = cells(tmp_path)
    shutil.rmtree(tmp_path / "results")
    compute(tmp_path, "t", smoke=True, succeeds=False)
    assert on_the_cluster == cells(tmp_path)
    assert [value == "failed" for value in on_the_cluster.values()] == [True, False]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_commands_program_ends_with_the_run(done, stop):
    words = '[sh, -c, "sleep 60 & echo $! > ../child; mv ../child ../pid; wait", "{input}", "{output}"]'
    write(done, {"studies/t.yaml": FAILING.replace('["false", "{input}", "{output}"]', words)})
    options = {"cwd": done, "start_new_session": True, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*REPRODUCE, "t", "--smoke"], **options) as process:
        while not (done / "pid").exists():
            assert process.poll() is None
            time.sleep(0.02)
        (os.killpg if stop == "SIGINT" else os.kill)(process.pid, getattr(signal, stop))  # Ctrl-C reaches the group
        said = process.communicate(timeout=30)[1]
    state = done / f"/proc/{int((done / 'pid').read_text())}/cmdline"
    deadline = time.monotonic() + 20
    while state.exists() and state.read_bytes():  # that of a zombie is empty
        assert time.monotonic() < deadline, "the program outlived the run"
        time.sleep(0.02)
    if stop != "SIGKILL":
        assert (process.returncode, said.splitlines()[-1][:12]) == (130, "Interrupted.")
        assert "Error" not in said


@posix
@pytest.mark.parametrize("code", ["ENOSYS", "ENOLCK"])
def test_a_run_needs_no_locks_and_none_of_snakemakes_internals(done, code):
    script = f"""
import errno, fcntl, sys
from restore.cli.main import main
from restore.execution.internals import Internals

def refuse(*_):
    raise OSError(errno.{code}, "no locks")

fcntl.flock = refuse
Internals.__init__ = lambda self, workflow: setattr(self, "_workflow", object())
sys.exit(main(["reproduce", "t", "--smoke"]))
"""
    numbers, started = cells(done), jobs(done)
    edit(done / "studies" / "t.yaml", "mu: 500", "mu: 5")
    (done / "results" / ".lock").touch()  # as an earlier run leaves it
    assert "has no locks" in run(sys.executable, "-c", script, cwd=done)
    assert redone(done, started) == {"t/camera/tv/solve", "t/camera/tv/score"}
    assert cells(done) != numbers
