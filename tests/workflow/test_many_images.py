"""A study with so many images that they share jobs, and studies that are too large."""

import shutil

import pytest

from benchmarks.many_images import write_study
from restore.execution.batches import job_of
from restore.study.tasks.task import upstream
from tests.computing import compute, plan
from tests.running import REPRODUCE, cells, edit, jobs, redone, run, write

IMAGES = 34


def reproduce(directory, *arguments, **options):
    return run(*REPRODUCE, "many", *arguments, cwd=directory, **options)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    write_study(directory := tmp_path_factory.mktemp("many"), IMAGES)
    assert f"{5 * IMAGES // 2 + 4} jobs to run" in reproduce(directory)
    return directory


@pytest.fixture
def done(original, tmp_path):
    return shutil.copytree(original, tmp_path / "done")


def test_the_number_of_jobs_does_not_grow_with_the_images(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_study(tmp_path, 320)
    planned = plan(studies=["many"])
    assert len({job_of(planned.computing, task).output for task in upstream(planned.report())}) == 5 * 32 + 4


def test_batches_give_the_numbers_of_single_jobs_and_repeat_only_what_changed(done):
    before, started = cells(done), jobs(done)
    shutil.copy(done / "studies/pictures/1.png", done / "studies/pictures/0.png")
    (done / "results/images/many/7/wiener/scores.json").unlink()
    (done / "results/work/full/many/7/degraded.zip").unlink()
    reproduce(done)
    assert {name.split("/")[1] for name in redone(done, started)} == {"0", "7"}
    assert {key[2] for key, value in cells(done).items() if before[key] != value} == {"0", "all"}
    batched = cells(done)
    shutil.rmtree(done / "results")
    compute(done, "many")
    assert cells(done) == batched


def test_a_deleted_cache_is_not_computed_again_for_a_table(done):
    shutil.rmtree(done / "results/work")
    edit(done / "studies/many.yaml", '"1":', '"1":\n    title: New')
    reproduce(done)
    assert {name.rpartition("/")[2] for name in jobs(done)} <= {"image"}


def test_a_crash_costs_one_image_and_no_state_passes_to_the_next(done):
    body = """
import os, restore
SEEN, LOG = [], "results/work/full/_logs/many/4/fragile/solve.log"
class Fragile(restore.Method):
    name = "fragile"
    def iterate(self, problem):
        SEEN.append(1)
        assert len(SEEN) <= 2  # the rehearsal, and the solve
        if os.path.exists(LOG) and os.path.samestat(os.fstat(1), os.stat(LOG)):
            os.abort()
        yield problem.observed
"""
    write(done, {"methods/fragile.py": body})
    edit(done / "studies/many.yaml", "methods:", "methods:\n  fragile: {method: fragile}")
    assert "many/4/fragile: the job's process" in reproduce(done, succeeds=False)
    assert {key[2] for key, value in cells(done).items() if value == "failed"} == {"4", "all"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tables:", "draws: 1000000\ntables:", "many.yaml: draws: Input should be less than or equal to 1000"),
        ("tables:", "tuning: {budget: 1000000000}\ntables:", "tuning.budget: Input should be less than or equal to"),
        (
            "noises: [sigma=0.02]}]",
            f"noises: {[f'sigma={n}' for n in range(1, 2001)]}}}]\n    draws: 1000",
            "tables.1: 4,000 cases × 1 methods × 1000 draws bring the study to 4,000,000 results",
        ),
    ],
    ids=["draws", "budget", "results"],
)
def test_a_study_beyond_the_limits_is_refused_by_its_key(tmp_path, old, new, message):
    write_study(tmp_path, 2)
    edit(tmp_path / "studies/many.yaml", old, new)
    assert message in compute(tmp_path, "many", succeeds=False)
