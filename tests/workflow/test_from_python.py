"""`restore.Study`, and the loop of an author who has a network."""

import json
import os
import re
import shutil
import sys

import numpy as np
import pytest

import restore
from restore.execution.process import FORKS
from restore.metrics.seconds import Seconds
from tests.computing import compute
from tests.running import REPRODUCE, ROOT, edit, rows, run, write
from tests.workflow.small import numbers, plugin, said, spec

WIENER = {"w": {"method": "wiener", "parameters": {"balance": 0.1}}}


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return tmp_path


def wiener(observed, operator, sigma, balance):
    assert sigma == pytest.approx(0.02)
    return restore.solve("wiener", observed, operator.psf, balance=balance).image


def test_every_way_in_gives_the_workflows_numbers_bit_for_bit(here):
    write(
        here, spec(WIENER, ["psnr", "ssim"], draws=3) | {"data/published/t.csv": "method,metric,published\nw,psnr,12"}
    )
    study = restore.Study("studies/t.yaml")

    class Mine(restore.Method):
        name = "mine"

        def iterate(self, problem):
            yield restore.solve("wiener", problem.observed, problem.psf, balance=0.1).image

    found = [
        study.evaluate("w"),
        study.evaluate("wiener", balance=0.1),
        study.evaluate(wiener, balance=0.1),
        study.evaluate(Mine),
    ]
    scores = [case.score(wiener(case.observed, case.operator, case.sigma, 0.1)) for case in study.cases]
    assert not (here / "results").exists()
    assert study.table(found[2]).to_numpy()[0].tolist() == [12, found[2].value[0]]

    ran = restore.Study("t").run()
    stored = json.loads((here / "results/images/t/camera/w/scores.json").read_bytes())
    assert scores == [record["values"] for record in stored.values()]
    for cells in found:
        assert list(cells) == list(ran) == list(rows(here / "results/cells.csv")[0])
        assert list(cells.value) == [np.median([each[name] for each in scores]) for name in ("psnr", "ssim")]
    assert restore.load(here).equals(ran)


def test_the_manuals_five_lines(here, capsys):
    code = re.search(r"(?s)```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(encoding="utf-8"))[1]
    assert len(list(filter(None, code.splitlines()))) == 5
    exec(code.replace('"set12"', '"set12", smoke=True'), found := {})
    table = found["study"].table(found["cells"], "mean")
    assert list(table["BM3D (published)"]) == [32.37, 29.97, 26.72] and table.yours.between(15, 40).all()


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        (3, "3 is no method"),
        (dict, "is no method"),
        (lambda observed, operator: None, "returned None"),
        ("nope", "unknown method"),
    ],
)
def test_anything_else_gets_a_clear_error(here, method, cause):
    write(here, spec())
    for attempt in (restore.Study("t").evaluate, lambda method: restore.solve(method, np.ones((8, 8)), "none")):
        with pytest.raises(restore.RestoreError, match=cause):
            attempt(method)


def test_an_error_in_a_function_reaches_its_caller(here):
    write(here, spec())
    with pytest.raises(ZeroDivisionError):
        restore.Study("t").evaluate(lambda observed, operator: 1 / 0)


def test_a_network_without_its_weights_says_why(tmp_path):
    study = spec({"n": {"method": "ffdnet", "parameters": {"sigma": "noise"}}}, blur="none")
    said(tmp_path, study, smoke=True)
    assert "FFDNet_gray.mat are missing" in (tmp_path / "results/tables/t/table-1.csv").read_text(encoding="utf-8")


HEAVY = "import heavy\nclass Net(heavy.nn.Module): pass\nopen('loads', 'a').write('x')\nSEEN = []"


def with_a_library(folder, images=1):
    body = "SEEN.append(1); assert len(SEEN) <= 2; yield problem.guess * 0.9"  # the rehearsal, and the solve
    pictures = {f"i{n}": {"picture": "camera", "size": 32 + n} for n in range(images)}
    library = {"site-packages/heavy/__init__.py": "class nn:\n    Module = object"}
    write(folder, plugin("Method", "m", body, HEAVY) | spec({"m": {"method": "m"}}, images=pictures) | library)
    return {"PYTHONPATH": os.pathsep.join([str(folder / "site-packages"), *sys.path])}


@pytest.mark.skipif(not FORKS, reason="needs fork")
def test_a_plug_in_is_loaded_once_for_each_core_and_a_co_author_needs_none_of_its_libraries(tmp_path):
    run(*REPRODUCE, "t", "--cores", 2, cwd=tmp_path, env=with_a_library(tmp_path, images=6))
    assert len((tmp_path / "loads").read_text()) <= 1 + 2, "the plan reads the file too"
    shutil.rmtree(tmp_path / "site-packages")
    edit(tmp_path / "studies/t.yaml", '"1": {', '"1": {"caption": "New", ')
    run(*REPRODUCE, "t", cwd=tmp_path)
    assert "caption{New}" in (tmp_path / "results/tables/t/table-1.tex").read_text()
    write(tmp_path, {"methods/broken.py": "name = 'broken'\n1 / 0"})
    listed = run("restore", "methods", cwd=tmp_path)
    assert all(text in listed for text in ("ftvd", "m.py needs heavy", "broken.py cannot be loaded"))
    edit(tmp_path / "studies/t.yaml", "sigma=0.02", "sigma=0.03")
    assert "m.py needs heavy, which cannot be imported" in compute(tmp_path, "t", succeeds=False)


def test_another_table_or_more_draws_repeat_no_search_but_an_edit_does(tmp_path):
    method = plugin(
        "Method",
        "m",
        "open('calls', 'a').write(str(self.gain)); yield problem.guess * self.gain / 1",
        fields="gain: int = 1",
    )
    columns, calls = {"m": {"method": "m", "tune": {"gain": [1, 7]}}}, tmp_path / "calls"
    numbers(tmp_path, method, spec(columns))
    calls.unlink()
    study = json.loads(spec(columns, draws=2)["studies/t.yaml"])
    study["tables"]["2"] = {"cases": [{"images": ["camera"], "blurs": ["average:3"]}], "methods": ["degraded"]}
    numbers(tmp_path, {"studies/t.yaml": json.dumps(study)})
    assert "7" not in calls.read_text()
    edit(tmp_path / "methods/m.py", "/ 1", "/ 7")
    assert numbers(tmp_path)["m psnr"] > 15


def test_lists_ablations_and_short_times(tmp_path):
    method = plugin("Method", "m", "yield problem.guess * sum(self.parts)", fields="parts: list[float]")
    columns = {
        name: {"method": "m", "parameters": {"parts": [0.5, x]}, name: True}
        for name, x in (("proposed", 0.5), ("ablation", 0.1))
    }
    write(tmp_path, method | spec(columns | WIENER))
    compute(tmp_path, "t")
    assert [row["Baseline"] for row in rows(tmp_path / "results/tables/t/gains.csv")] == ["w"]
    assert [Seconds.text(x) for x in (0.00123, 0.5)] == ["0.0012", "0.50"]
