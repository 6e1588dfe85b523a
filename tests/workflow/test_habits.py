"""The workflow as a Snakemake user drives it: any target, any config, and never a stale number."""

import os
import re
import shutil

import pytest
from PIL import Image

from tests.running import REPRODUCE, cells, edit, jobs, redone, rows, run, smoke, snakemake, write

METHOD = """
import os, pathlib
import restore

class Scaled(restore.Method):
    name = "scaled"
    depends_on = ["weights", "gain.txt"]
    mood: str = "fine"

    def iterate(self, problem):
        if pathlib.Path("broken").exists() and self.mood == "crash":
            os._exit(9)
        if pathlib.Path("broken").exists() and self.mood == "raise":
            raise KeyError("no such layer")
        if pathlib.Path("meddle").exists():
            pathlib.Path("meddle").unlink()
            pathlib.Path("gain.txt").write_text("0.25")
        offset = float((pathlib.Path(__file__).parent / "weights" / "offset.txt").read_text())
        yield problem.observed * float(pathlib.Path("gain.txt").read_text()) + offset
"""
STUDY = """
version: 1
title: T
images: {camera: {picture: camera, size: 80}}
methods:
  tv: {method: ftvd, parameters: {mu: 500}}
  raising: {method: scaled, parameters: {mood: raise}}
  crashing: {method: scaled, parameters: {mood: crash}}
tables: {1: {cases: &cases [{images: [camera], blurs: ["disk:2"], noises: [sigma=0.01]}]}}
figures:
  1: {kind: panels, caption: All., cases: *cases, methods: [tv, raising, crashing]}
  2: {kind: convergence, caption: All., cases: *cases, methods: [tv, raising, crashing]}
"""
FILES = {"methods/scaled.py": METHOD, "methods/weights/offset.txt": "0", "gain.txt": "1", "studies/t.yaml": STUDY}
TABLE, FIGURE = "results/tables/t/table-1.csv", "figures/t/figure-1.png"
PICTURE = "results/images/t/camera/tv/disk-2_sigma-0.01.png"
ONLY_T = ("smoke=1", "studies=t")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    directory = tmp_path_factory.mktemp("habits")
    write(directory, FILES)
    smoke(directory, "t")
    return directory


@pytest.fixture
def done(undisturbed, tmp_path):
    return shutil.copytree(undisturbed, tmp_path / "a copy")


def psnr(directory, method):
    return rows(directory / TABLE)[0][f"{method} psnr"]


def contents(directory):
    """Everything in a folder but Snakemake's own records."""
    paths = [path for path in directory.rglob("*") if ".snakemake" not in path.parts]
    return {path: path.is_file() and (path.stat().st_mtime_ns, path.read_bytes()) for path in paths}


@pytest.mark.parametrize("forgetful", [False, True], ids=["remembering", "without .snakemake"])
def test_an_edited_spec_reaches_any_target(done, forgetful):
    for target, mu in ((TABLE, 50), (FIGURE, 5), (PICTURE, 5000), ("results/cells.csv", 100)):
        spec, before, started = done / "studies" / "t.yaml", (done / target).read_bytes(), jobs(done)
        spec.write_text(re.sub(r"mu: \d+", f"mu: {mu}", spec.read_text()))
        if forgetful:
            shutil.rmtree(done / ".snakemake")
        snakemake(done, target, config=ONLY_T)
        assert (done / target).read_bytes() != before
        assert redone(done, started) == {"t/camera/tv/solve", "t/camera/tv/score"}


def test_a_result_is_not_trusted_because_its_input_has_since_been_remade(done):
    before = psnr(done, "tv")
    edit(done / "studies" / "t.yaml", "mu: 500", "mu: 5")
    snakemake(done, "results/work/smoke/t/camera/tv/restored.zip")
    shutil.rmtree(done / ".snakemake")
    for path in done.rglob("*"):  # as after a copy that keeps no dates
        os.utime(path, (1e9, 1e9))
    snakemake(done, TABLE)
    assert psnr(done, "tv") != before


def test_nothing_is_redone_for_want_of_records_or_intermediate_files(done):
    shutil.rmtree(done / ".snakemake")
    shutil.rmtree(done / "results" / "work")
    assert "Nothing to be done" in smoke(done, "t")
    (done / PICTURE).unlink()
    smoke(done, "t")
    assert (done / PICTURE).is_file()


def test_a_full_runs_target_is_never_the_smoke_runs(done):
    before = {target: (done / target).read_bytes() for target in (TABLE, FIGURE, PICTURE)}
    snakemake(done, *before, config=())
    assert all((done / target).read_bytes() != data for target, data in before.items())
    assert Image.open(done / PICTURE).size == (80, 80)
    started = jobs(done)
    snakemake(done, f"results/smoke/{PICTURE}")
    assert (done / "results" / "smoke" / PICTURE).read_bytes() == before[PICTURE] != (done / PICTURE).read_bytes()
    assert not any(name.endswith("solve") for name in redone(done, started)), "each keeps its own work"


def test_a_failing_method_fails_any_target_and_is_tried_again(done):
    good = cells(done)
    shutil.rmtree(done / "results")
    (done / "broken").touch()
    output = snakemake(done, TABLE, FIGURE, succeeds=False)
    assert "KeyError: 'no such layer'" in output
    assert "t/camera/crashing: the job's process ended with status 9" in output
    assert [psnr(done, method) == "failed" for method in ("tv", "raising", "crashing")] == [False, True, True]

    before = contents(done)
    assert "restored.zip" in snakemake(done, TABLE, "-n")
    assert contents(done) == before, "a dry run leaves the failed case's files alone"
    assert "no such layer" in snakemake(done, TABLE, "--no-hooks", succeeds=False)
    assert "no such layer" in smoke(done, "t", succeeds=False)

    started = jobs(done)
    (done / "broken").unlink()
    smoke(done, "t")
    assert {name.split("/")[2] for name in redone(done, started)} == {"raising", "crashing"}
    assert cells(done) == good


def test_a_methods_declared_files_are_watched(done):
    seen = [psnr(done, "raising")]
    for name, text in (("gain.txt", "0.5"), ("methods/weights/offset.txt", "0.1")):
        started, stat = jobs(done), (done / name).stat()
        (done / name).write_text(text)
        os.utime(done / name, ns=(stat.st_atime_ns, stat.st_mtime_ns))
        snakemake(done, TABLE)
        assert {name.split("/")[2] for name in redone(done, started)} == {"raising", "crashing"}
        seen.append(psnr(done, "raising"))
    assert len(set(seen)) == 3
    write(done, {"meddle": "", "gain.txt": "1"})
    assert "gain.txt was edited during the run" in snakemake(done, TABLE, succeeds=False)
    (done / "gain.txt").unlink()
    assert "error: the method scaled depends on gain.txt, which is not in" in smoke(done, "t", succeeds=False)


def test_any_file_of_any_study_is_a_target(done):
    targets = ["figures/yang/figure-2.png", "results/images/lv2015/brain/true.png"]
    smoke(done, "t", "--", *targets)
    assert all((done / target).is_file() for target in targets)
    assert not (done / "figures" / "yang" / "figure-1.png").exists()
    planned = snakemake(done, "figures/audit/summary.png", "results/tables/arena/summary.tex", "-n", "--quiet", "rules")
    assert re.search(r"figures +1\n", planned)
    assert re.search(r"tables +3\n", planned)


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("figures/t/figure-11.png", "unknown figure of t 'figure-11': did you mean 'figure-1'"),
        ("results/tables/yagn/table-1.csv", "unknown paper or study 'yagn': did you mean 'yang'"),
        (PICTURE.replace("0.01", "0.02"), "unknown case 'disk-2_sigma-0.02': did you mean 'disk-2_sigma-0.01'"),
    ],
)
def test_a_file_that_no_spec_makes_is_refused_even_if_it_exists(done, target, message):
    write(done, {target: "left over"})
    output = smoke(done, "--", target, succeeds=False)
    assert f"error: {message}" in output
    assert "Traceback" not in output


def test_the_config_is_obeyed_and_checked(done, tmp_path):
    write(tmp_path, {"my.yaml": "studies: [t]\nsmoke: true\n", "bad.yaml": "studies: [t]\nsmoke: perhaps\n"})
    before = contents(done)
    assert "Nothing to be done" in run(*REPRODUCE, "--directory", done, "--", "--configfile", "my.yaml", cwd=tmp_path)
    assert "Nothing to be done" in snakemake(done, "--configfile", tmp_path / "my.yaml", config=())
    assert "Nothing to be done" in run(*REPRODUCE, "t", "--", "--config", "smoke=1", cwd=done)
    for arguments, message in (
        (["--config", "study=yang"], "unknown key 'study': did you mean 'studies'"),
        (["--config", "smok=1"], "unknown key 'smok': did you mean 'smoke'"),
        (["--configfile", tmp_path / "bad.yaml"], "smoke: Input should be a valid boolean"),
    ):
        assert f"error: config: {message}" in snakemake(done, *arguments, config=(), succeeds=False)
    assert contents(done) == before


@pytest.mark.parametrize("flag", ["-n", "--dag", "--rulegraph", "--lint", "--summary", "--list-rules"])
def test_reading_the_workflow_changes_nothing(tmp_path, flag):
    write(tmp_path, FILES)
    before = contents(tmp_path)
    output = snakemake(tmp_path, flag, config=("studies=t,wu2016",), env={"RESTORE_CACHE": str(tmp_path / "cache")})
    assert contents(tmp_path) == before
    if flag == "--rulegraph":
        names = dict(re.findall(r'(\d+)\[label = "(\w+)"', output))
        edges = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", output)}
        chain = ["fetch", "image", "degrade", "detect", "solve", "score", "tables", "page", "report", "all"]
        assert edges >= set(zip(chain, chain[1:], strict=False))  # noqa: RUF007


@pytest.mark.parametrize("flag", ["--no-hooks", "--workflow-profile=none"])
def test_snakemakes_flags_leave_the_numbers_alone(undisturbed, tmp_path, flag):
    write(tmp_path, FILES)
    snakemake(tmp_path, flag, config=ONLY_T)
    assert cells(tmp_path) == cells(undisturbed)


def test_no_rule_asks_for_an_environment_that_it_would_not_use(tmp_path):
    assert "environment.yml" not in snakemake(tmp_path, "--list-conda-envs", config=("studies=yang",))


def test_what_is_half_written_blocks_only_its_own_study(done):
    halves = {"studies/x.yaml": "version: 1\ntitle: [", "studies/no good.yaml": "", "parameters/x.yaml": "tuned: ["}
    write(done, halves | {"data/published/x.csv": "?"})
    assert "Nothing to be done" in smoke(done, "t")
    (done / "methods" / "half.py").write_text("def (")
    snakemake(done, "results/tables/yang/table-1.csv")
    assert "error: studies/x.yaml, line " in smoke(done, "x", succeeds=False)
    write(done, {"parameters/yang.yaml": "tuned: ["})  # an error far upstream of a target that exists
    assert "parameters/yang.yaml, line " in snakemake(done, "results/tables/yang/table-1.csv", succeeds=False)


def test_the_report_keeps_other_studies_only_while_they_are_up_to_date(done):
    write(done, {"studies/u.yaml": STUDY})
    smoke(done, "u")
    assert {key[0] for key in cells(done)} == {"t", "u"}
    edit(done / "studies" / "t.yaml", "mu: 500", "mu: 5")
    assert "To bring them back, run: restore reproduce t --smoke" in smoke(done, "u")
    assert {key[0] for key in cells(done)} == {"u"}
    assert "earlier results of t," in (done / "results" / "report" / "index.html").read_text(encoding="utf-8")
    assert "leaves out" not in smoke(done, "t")
    assert {key[0] for key in cells(done)} == {"t", "u"}
