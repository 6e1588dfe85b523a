"""Comparing numbers: the tolerances, the files, the check's verdict and `restore diff`, without running a workflow."""

import json
import math
import shutil
from collections import namedtuple

import pandas as pd
import pytest
import yaml

from restore.cli.main import main
from restore.errors import RestoreError
from restore.methods import registry
from restore.report import circumstances
from restore.report.analysis.drift import compare
from restore.report.formats import cells_file
from restore.report.products.check import Check
from restore.study.cases import CELL
from restore.study.plan.brought import brought
from tests.computing import plan
from tests.running import ROOT, edit, write

RELEASED = ROOT / "tests" / "released"
KEY = dict(zip(CELL, ("s", "1", "camera", "disk:3", "sigma=1", "tv", "psnr"), strict=True))
Line = namedtuple("Line", CELL[1:-1])
IMPULSES = KEY | {"noise": "sigma=1 random=0.5"}


def numbers(*rows):
    usual = KEY | {"value": 1.5, "kind": "psnr", "brought": "", "hidden": False}
    return pd.DataFrame([usual | row for row in rows]).astype({"value": float})


def store(path, *rows):
    cells_file.write(path, numbers(*rows), cells_file.EXPECTED)


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("key", "kind", "was", "now", "tolerance", "state"),
    [
        (KEY, "psnr", 30, 30.04, None, "same"),
        (KEY, "psnr", 30, 29.94, None, "moved"),
        (KEY, "psnr", 30, 30.04, 0.01, "moved"),
        (KEY, "psnr", 30, 30.4, 0.5, "same"),
        (KEY, "psnr", 30, 30, 0, "same"),
        (KEY, "psnr", math.inf, math.inf, None, "same"),
        (KEY, "psnr", math.inf, 300, None, "moved"),
        (KEY, "psnr", 30, None, None, "failed"),
        (KEY, "psnr", None, 30, None, "moved"),
        (KEY, "a user's", 1e-4, 1e-3, None, "moved"),
        (KEY, "a user's", 1e4, 1.001e4, None, "same"),
        (KEY, "iterations", 30, 33, None, "same"),
        (KEY, "iterations", 30, 24, None, "moved"),
        (KEY, "iterations", 3, 5, None, "same"),
        (IMPULSES, "iterations", 30, 60, None, "not compared"),
        (IMPULSES, "iterations", 30, 60, 5, "moved"),
        (IMPULSES, "snr", 30, 30.1, None, "moved"),
    ],
)
def test_what_counts_as_a_move(key, kind, was, now, tolerance, state):
    tolerances = {} if tolerance is None else {"s": {"psnr": tolerance}}
    old, new = (numbers(key | {"value": value, "kind": kind}) for value in (was, now))
    assert compare(old, new, tolerances).state.tolist() == [state]


def test_expected_files_keep_awkward_names(tmp_path):
    stored = [KEY | {"image": name, "value": 1.5, "brought": "--draws 2"} for name in ("z", '=é, "x"', "010")]
    store(path := tmp_path / "s.csv", *stored)
    assert cells_file.read(path)[list(stored[0])].to_dict("records") == stored
    assert ",=" not in path.read_text(encoding="utf-8").replace('"', "")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("expected 1", "expected 2", "line 2: this release does not know the format 'expected 2'"),
        ("1.5", "high", "line 2: the value 'high' is not a number"),
        ("1.5", "", "line 2: the value '' is not a number"),
        ("\ns,", "\n<<<<<<< HEAD\ns,", "line 2: the row does not fit the header"),
        ("other", "camera", "line 3: an earlier row is for the same cell"),
        ("value", "psnr", "line 1: it has no column 'value'"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(tmp_path, old, new, message):
    store(path := tmp_path / "s.csv", {}, {"image": "other"})
    edit(path, old, new)
    with pytest.raises(RestoreError, match=rf"s\.csv, {message}"):
        cells_file.read(path)


def verdict(edited=lambda lines: lines, **config):
    """The verdict on a run of yang that gave the stored smoke run's cells, after an edit of their lines."""
    header, *lines = cells_file.reference_file(smoke=True).read_text(encoding="utf-8").splitlines()
    write(run := ROOT.cwd(), {"cells.csv": "\n".join([header, *edited([x for x in lines if x.startswith("yang,")])])})
    check = Check.planned(plan(**{"studies": ["yang"], "smoke": True} | config).computing, {})
    return check.verdict(cells_file.read(run / "cells.csv"))


def test_a_vanished_cell_fails_and_a_new_one_is_listed_and_passes():
    assert (found := verdict(lambda lines: lines[1:])).fails
    assert "1 vanished" in found.comparison.headline
    assert not (found := verdict(lambda lines: [*lines, lines[0].replace("barbara", "newcomer")])).fails
    assert "newcomer" in found.comparison.as_text()
    assert verdict(lambda lines: lines[1:], check=False) is None


def test_a_check_that_compares_nothing_says_so_and_fails_only_if_it_was_asked_for():
    assert not (found := verdict(draws=2)).fails
    assert found.comparison.as_text() == "The regression check compared nothing in yang.\n52 not compared: --draws 2."
    assert verdict(draws=2, check=True).fails
    assert not verdict(draws=1, check=True).fails, "one draw is what the spec asks for"


def test_a_named_study_without_stored_numbers_fails_a_check_that_was_asked_for(tmp_path):
    write(tmp_path, {"studies/mine.yaml": (RELEASED / "study-1.yaml").read_text(encoding="utf-8")})
    assert "mine is not checked" in (found := verdict(studies=["yang", "mine"])).comparison.as_text()
    assert not found.fails
    assert verdict(studies=["yang", "mine"], check=True).fails


def test_stored_numbers_whose_study_is_gone_fail_the_check(tmp_path):
    write(tmp_path, {"expected/renamed.smoke.csv": ""})
    assert (found := verdict()).fails
    assert "expected/renamed.smoke.csv belongs to no study" in found.comparison.as_text()


def test_numbers_of_stand_ins_are_not_accepted_for_a_full_run(tmp_path):
    store(stored := tmp_path / "expected/yang.csv", {"paper": "yang"})
    write(tmp_path, {"results/cells.csv": cells_file.reference_file(smoke=True).read_text(encoding="utf-8")})
    before = stored.read_bytes()
    with pytest.raises(RestoreError, match="nothing was accepted, because stand-ins replace barbara"):
        list(Check.planned(plan(studies=["yang"], accept=True).computing, {}).accept())
    assert stored.read_bytes() == before


def test_only_the_cells_that_rest_on_a_users_files_are_excused(tmp_path):
    def excused(study, **options):
        planned = plan(smoke=True, **options)
        return {Line(*key): why for key, why in brought(planned.studies[study], planned.computing).items()}

    method = "import restore\nclass Same(restore.Method):\n name = 'same'\n def iterate(self, p):\n  yield p.observed"
    tuned = (ROOT / "workflow" / "parameters" / "yang.yaml").read_text(encoding="utf-8").splitlines()
    line = next(n for n, text in enumerate(tuned) if '"ftvd"' in text and '"barbara"' in text)
    tuned[line] = tuned[line].replace('"mu": ', '"mu": 1')
    spec = (RELEASED / "study-1.yaml").read_text(encoding="utf-8")
    files = {"methods/same.py": method, "parameters/yang.yaml": "\n".join(tuned), "studies/mine.yaml": spec}
    write(tmp_path, files | {"data/images/pier.png": ""})

    found = excused("yang")
    assert {(key.image, reason) for key, reason in found.items()} == {
        ("pier", "an image of yours"),
        ("barbara", "a file in parameters/"),
    }
    assert len({key[2:] for key in found if key.image == "barbara"}) == 1, "the other rows equal the shipped ones"
    assert {key.method for key in excused("arena") if key.image != "pier"} == {"same"}
    assert {key.table.partition("-")[0] for key, why in excused("audit").items() if "studies/" in why} == {"mine"}
    assert excused("mine") == {}, "all of these are part of a user's own study"
    assert {key.image for key, why in excused("wu2016", images="any").items() if why == "--images"} == {"cameraman"}


@pytest.mark.parametrize("name", ["cells-1.csv", "cells-2.csv"])
def test_diff_reads_each_released_format(name, capsys):
    assert main(["diff", str(RELEASED / "cells-1.csv"), str(RELEASED / name)]) == 0
    assert "The runs agree: all 104 compared cells are unchanged." in capsys.readouterr().out


def test_diff_exits_as_diff_does_and_prints_json_and_markdown(tmp_path, capsys):
    old, new = RELEASED / "cells-2.csv", tmp_path / "run" / "results" / "cells.csv"
    new.parent.mkdir(parents=True)
    shutil.copy(old, new)
    number = next(cell for cell in cells_file.read(old).itertuples() if cell.kind == "psnr")
    key = {"study": number.paper} | {name: getattr(number, name) for name in CELL[1:]}
    edit(new, f",{number.value:.7g},", f",{number.value - 2:.7g},")
    assert main(["diff", str(old), "run", "--json"]) == 1
    found = json.loads(capsys.readouterr().out)
    change = {"state": "moved", "was": number.value, "now": number.value - 2, "difference": -2}
    assert found["cells"] == [pytest.approx(key | change)]
    assert [row["method"] for row in found["methods"] if "moved" in row] == [number.method]
    assert main(["diff", str(old), "run", "--markdown"]) == 1
    assert f"| psnr | {number.value:.5g} | {number.value - 2:.5g} | -2 |" in capsys.readouterr().out
    for wrong in ("nowhere.csv", ".", str(RELEASED / "study-1.yaml")):
        assert main(["diff", str(old), wrong]) == 2
        assert capsys.readouterr().err.startswith(f"error: {wrong}")


def test_diff_compares_runs_whose_metric_and_noise_are_defined_elsewhere(tmp_path, capsys):
    for name, worst, count in (("old", 0.5, 10), ("near", 0.501, 10), ("far", 0.6, 20)):
        values = {"worst": worst, "iterations": count}
        own = [{"noise": "uniform=0.1", "metric": kind, "kind": kind, "value": n} for kind, n in values.items()]
        store(tmp_path / f"{name}.csv", *own)
    assert main(["diff", "old.csv", "near.csv"]) == 0
    assert "This folder does not define worst." in capsys.readouterr().out
    assert main(["diff", "old.csv", "far.csv"]) == 1
    assert "2 moved" in capsys.readouterr().out


def test_every_mutant_still_applies_and_every_method_has_one():
    mistakes = yaml.safe_load((ROOT / "tests" / "mutants" / "mistakes.yaml").read_text(encoding="utf-8"))
    assert set(registry.BUILT_IN) <= mistakes.keys()
    for name, (file, right, *_) in mistakes.items():
        assert (ROOT / "restore" / file).read_text(encoding="utf-8").count(right) == 1, name


def test_stored_numbers_and_a_runs_record_of_format_1_still_open():
    stored = cells_file.read(RELEASED / "expected-1.csv")
    assert len(stored) == 12
    aspects, tolerances = circumstances.read(stored, RELEASED / "run-1.json")
    assert ("mine/huber" in aspects["code"], tolerances) == (True, {"mine": {"psnr": 0.02}})
