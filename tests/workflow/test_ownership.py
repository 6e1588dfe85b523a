"""Nothing is lost, and nothing leaks."""

import shutil

import pytest

from restore.execution.lock import lock_folder
from tests.computing import compute
from tests.running import REPRODUCE, ROOT, cells, edit, run, smoke, snakemake, write
from tests.workflow.small import CAMERA, said, save, spec

CASES = [{"images": ["camera"], "blurs": ["disk:2"], "noises": ["sigma=0.02"], "yours": True}]
FIGURE = {"1": {"kind": "panels", "caption": "C", "cases": CASES, "methods": ["degraded"]}}
PICTURE = "results/images/t/camera/degraded/disk-2_sigma-0.02.png"


def written(folder):
    paths = (path for name in ("results", "figures") for path in (folder / name).rglob("*") if path.is_file())
    found = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    return {
        name: data
        for name, data in found.items()
        if not name.startswith(("results/.", "results/work", "results/smoke"))
    }


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    write(folder := tmp_path_factory.mktemp("full"), spec(figures=FIGURE) | spec(name="other"))
    save(folder / "data/images/private.png", CAMERA)
    compute(folder, "t", "other")
    return folder


@pytest.fixture
def done(original, tmp_path):
    return shutil.copytree(original, tmp_path / "done")


def test_a_full_run_survives_a_smoke_run_whole(done):
    before = written(done)
    assert str(done / "results/smoke/results/report/index.html") in smoke(done, "t", "--accept")
    assert written(done) == before
    assert "SMOKE RUN" in (done / "results/smoke/results/tables/t/table-1.md").read_text(encoding="utf-8")
    assert (done / "results/smoke/figures/t/figure-1.png").is_file()
    assert len((done / "expected/t.smoke.csv").read_text().splitlines()) == len(cells(done / "results/smoke")) + 1


@pytest.mark.parametrize("flags", [[], ["--no-hooks"]])
def test_a_users_own_files_are_moved_aside_and_named(tmp_path, flags):
    own = ["figures/t/figure-1.png", "results/tables/t/references.bib", "results/cells.csv", PICTURE]
    write(tmp_path, spec(figures=FIGURE) | {name: f"my {name}" for name in own})
    snakemake(tmp_path, "-n", config=["studies=t"])
    assert not list(tmp_path.rglob("*.kept-*"))
    output = snakemake(tmp_path, *flags, config=["studies=t"])
    for name in own:
        kept = "{}.kept-1.{}".format(*name.rsplit(".", 1))
        assert f"It is now {kept}" in output and (tmp_path / kept).read_text() == f"my {name}"
    assert len(list(tmp_path.rglob("*.kept-*"))) == len(own)


def test_an_edited_output_is_kept_and_one_that_only_lost_its_stamp_is_not(done):
    edit(done / "results/tables/t/table-1.tex", "toprule", "hline")
    shutil.rmtree(done / "results/.stamps/results/images")
    compute(done, "t", "other")
    assert [path.name for path in done.rglob("*.kept-*") if "scores" not in path.name] == ["table-1.kept-1.tex"]


def test_an_input_is_never_an_output(tmp_path):
    save(theirs := tmp_path / "results/images/t/camera/theirs/disk-2_sigma-0.02.png", CAMERA)
    before, study = theirs.read_bytes(), spec({"theirs": {"results": "../results/images/t/{image}/theirs/{case}.png"}})
    assert "is an input, but runs write to results/images/" in said(tmp_path, study, succeeds=False)
    save(figure := tmp_path / "figures/t/figure-1.png", CAMERA)
    write(tmp_path, spec(images={"camera": {"file": "../figures/t/figure-1.png"}}, figures=FIGURE))
    assert "is an input, and would be replaced" in run(*REPRODUCE, "t", cwd=tmp_path, succeeds=False)
    assert theirs.read_bytes() == figure.read_bytes() == before


def test_a_run_removes_what_nothing_needs_and_only_that(done, tmp_path):
    own = {"results/tables/t/notes.tex": "mine", "figures/t/sketch.png": "mine", "results/report/t/README": "mine"}
    study = {name: text.replace('"1": {"cases', '"2": {"cases') for name, text in spec().items()}
    write(done, own | study)
    (done / "data/images/private.png").unlink()
    run(*REPRODUCE, "t", cwd=done)
    write(fresh := tmp_path / "fresh", own | study)
    compute(fresh, "t")
    left = written(done).keys() - written(fresh).keys()
    assert left and all(name.startswith(("results/tables/other/", "results/images/other/")) for name in left)
    assert written(fresh).keys() <= written(done).keys()
    (done / "studies/other.yaml").unlink()
    compute(done, "t")
    assert written(done).keys() == written(fresh).keys()


def test_the_record_of_inputs_names_no_folder_of_this_machine(tmp_path):
    save(far := tmp_path / "far/a.png", CAMERA)
    child = f"version: 1\ntitle: C\nextends: yang\nimages: {{a: {{file: '{far}'}}}}\nsmoke: [a]\n"
    write(folder := tmp_path / "work", {"studies/c.yaml": child + "keep: {tables: ['1'], figures: []}"})
    compute(folder, "c", smoke=True)
    text = (folder / "results/report/inputs.sha256").read_text()
    assert "studies/c.yaml" in text and "a.png, from outside" in text
    assert str(ROOT) not in text and str(tmp_path) not in text


def test_a_picture_with_a_long_name_stops_nothing(done):
    save(done / f"data/images/{'0' * 60}.png", CAMERA)
    run(*REPRODUCE, "t", cwd=done)
    assert "0" * 60 in {key[2] for key in cells(done)}


def test_a_run_without_hooks_respects_the_lock(done, monkeypatch):
    monkeypatch.chdir(done)
    write(done, spec(noise="sigma=0.1"))
    before, lock = written(done), lock_folder()
    assert "another run is already working" in snakemake(done, "--no-hooks", config=["studies=t"], succeeds=False)
    lock.release()
    assert written(done) == before
