"""Draws, departures and diagnoses, on a made-up paper whose printed numbers have a known origin."""

import json
import shutil
import statistics

import pytest

from tests.computing import compute
from tests.running import REPRODUCE, edit, rows, run, write

STUDY = """
version: 1
title: T
images:
  camera: {picture: camera, size: 48}
  coins: {picture: coins, size: 48}
  astronaut: {picture: astronaut, size: 48}
  moon: {picture: moon, size: 48, source: substitute}
methods:
  tv: {method: ftvd, parameters: {mu: MU}, where: [{image: coins, parameters: {beta: 10}, calibrated: true}]}
tables:
  1: {cases: [{images: [camera, coins, astronaut, moon], blurs: ["disk:2"], noises: [sigma=0.02]}], metrics: [psnr]}
  2: {cases: [{images: [camera], blurs: ["disk:2"], noises: [sigma=0.02]}], metrics: [psnr], draws: 5}
"""
EVIDENCE = """
departures:
  - A plain sentence.
  - {name: Weight, text: Ours., printed: {methods: {tv: {parameters: {mu: 20}}}}, table: 1, images: [coins]}
  - {name: Deviation, text: Not a variance., printed: {conventions: {sigma: variance}}, table: 1, images: [coins]}
diagnoses:
  stopped early:
    {text: Wrong., method: tv, tables: [1], fit: {parameter: max_iter, values: [8, 9], images: [camera]}}
  small weight:
    {text: Right., method: tv, tables: [1], fit: {parameter: mu, values: [5, 20, 80], images: [camera]}}
"""


def table(directory, number):
    return {row["image"]: row for row in rows(directory / "results" / "cells.csv") if row["table"] == number}


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    """The paper's authors ran μ = 20. They print one draw of the noise."""
    directory = tmp_path_factory.mktemp("authors")
    write(directory, {"studies/t.yaml": STUDY.replace("MU", "20")})
    compute(directory, "t")
    return {image: float(row["value"]) for image, row in table(directory, "1").items()}


@pytest.fixture(scope="module")
def ours(printed, tmp_path_factory):
    """We run μ = 500."""
    directory = tmp_path_factory.mktemp("ours")
    lines = [f"t,1,{image},disk:2,sigma=0.02,tv,psnr,{value}" for image, value in printed.items()]
    published = "\n".join(["paper,table,image,blur,noise,method,metric,published", *lines])
    write(directory, {"studies/t.yaml": STUDY.replace("MU", "500") + EVIDENCE, "data/published/t.csv": published})
    assert "add --evidence" in compute(directory, "t")
    before = table(directory, "1")
    run(*REPRODUCE, "t", "--evidence", cwd=directory)
    return directory, before


def test_a_diagnosis_recovers_the_weight_and_explains_without_replacing(ours, printed):
    directory, before = ours
    after = table(directory, "1")
    assert [row["cause"] for row in before.values()] == ["not tested"] * 3 + ["substitute image"]
    assert [row["cause"] for row in after.values()] == ["small weight"] * 3 + ["substitute image"]
    assert float(after["astronaut"]["diagnosed"]) == pytest.approx(printed["astronaut"], abs=1e-3)
    for column in ("value", "difference"):
        assert [row[column] for row in after.values()] == [row[column] for row in before.values()]
    wrong, right = rows(directory / "results" / "tables" / "t" / "diagnoses.csv")
    assert (wrong["Verdict"], wrong["Misses explained"]) == ("does not hold", "0 of 3")
    assert (right["Fitted"], right["Agree elsewhere"], right["Verdict"]) == ("mu = 20", "2 of 2", "holds")
    total = rows(directory / "results" / "tables" / "t" / "agreement.csv")[-1]
    names = "Agree on originals", "Misses with a cause", "On fitted images", "Calibrated"
    assert [total[name] for name in names] == ["0 of 3", "2", "1", "1"]


THEORY = """
figures:
  r: {kind: convergence, caption: R, cases: &one [{images: [camera], blurs: ["disk:2"], noises: [sigma=0.02]}],
      methods: [tv, mine], metric: [psnr, objective, primal, wobble], against: [iteration]}
theory:
  methods: [tv, mine]
  cases: *one
  iterations: 700
  conditions:
    - {name: gamma, text: Step, method: tv, below: 1.5}
    - {name: mean, text: Function, method: mine, above: 0}
    - {name: wobble, text: Recorded, method: mine, above: 699, below: 701}
    - {name: absent, text: Absent, method: mine, above: 0}
"""
CYCLING = """
import itertools, restore
class Mine(restore.Method):
    name = "mine"
    def objective(self, problem, u): return u.sum()
    def mean(self, problem, u): return u.mean()
    def iterate(self, problem):
        for n in itertools.count(1):
            problem.record(wobble=n, primal=1)
            yield problem.observed + n % 3
"""


def test_the_theory_tells_a_method_that_converges_from_one_that_cycles(tmp_path):
    spec = STUDY.replace("MU", "500").replace("methods:", "methods:\n  mine: {method: mine, proposed: true}")
    write(tmp_path, {"studies/t.yaml": spec + THEORY, "methods/mine.py": CYCLING})
    assert "t: mine trails tv by" in compute(tmp_path, "t", evidence=True)
    found = rows(tmp_path / "results/tables/t/theory.csv")
    assert [int(row["Holds in"][0]) for row in found] == [0, 1, 1, 1, 1, 1, 0, 0, 0, 0]
    assert found[6]["Found"] == "absent was not computed"
    curves = json.loads((tmp_path / "results/images/t/camera/mine/scores.json").read_bytes())["disk-2_sigma-0.02"][
        "curves"
    ]
    assert curves["wobble"] == curves["iteration"]


def test_a_run_that_repeats_the_reference_shows_its_causes_as_such(ours, tmp_path, monkeypatch):
    directory, _ = ours
    for name in ("studies", "data"):
        shutil.copytree(directory / name, tmp_path / name)
    monkeypatch.setattr("restore.report.plan.shipped_specs", lambda: {"t": None})
    monkeypatch.setattr("restore.report.plan.reference_file", lambda smoke: directory / "results" / "cells.csv")
    assert "diagnoses of the reference run" in " ".join(compute(tmp_path, "t").split())
    assert [table(tmp_path, "1")["coins"][key] for key in ("cause", "from_reference")] == ["small weight", "yes"]
    edit(tmp_path / "studies" / "t.yaml", "mu: 500", "mu: 900")
    compute(tmp_path, "t")
    assert [table(tmp_path, "1")["coins"][key] for key in ("cause", "from_reference")] == ["not tested", ""]


def test_the_fit_never_sees_the_images_that_test_it(ours, printed, tmp_path):
    directory, _ = ours
    published = (directory / "data" / "published" / "t.csv").read_text(encoding="utf-8")
    for image in ("coins", "astronaut"):
        published = published.replace(str(printed[image]), "11")
    write(tmp_path, {"studies/t.yaml": STUDY.replace("MU", "500") + EVIDENCE, "data/published/t.csv": published})
    compute(tmp_path, "t", evidence=True)
    right = rows(tmp_path / "results" / "tables" / "t" / "diagnoses.csv")[1]
    assert (right["Fitted"], right["Agree there"], right["Verdict"]) == ("mu = 20", "1 of 1", "does not hold")
    assert table(tmp_path, "1")["camera"]["cause"] == "unexplained"


def test_a_departure_is_switched_back_on_the_same_noise(ours, printed):
    directory, before = ours
    weight, deviation = rows(directory / "results" / "tables" / "t" / "departures.csv")
    expected = [printed["coins"], float(before["coins"]["value"]), printed["coins"]]
    assert [float(weight[key]) for key in ("As printed", "As we do it", "Published")] == pytest.approx(
        expected, abs=0.006
    )
    scores = directory / "results" / "images" / "t" / "_departure-2" / "coins" / "tv" / "scores.json"
    assert json.loads(scores.read_bytes())["disk-2_sigma-0.02"]["sigma"] == pytest.approx(0.02**0.5)
    assert float(deviation["As printed"]) < float(deviation["As we do it"]) - 5


def test_a_cell_is_the_median_of_its_draws_and_the_first_draw_is_the_usual_one(ours):
    directory, before = ours
    scores = json.loads((directory / "results" / "images" / "t" / "camera" / "tv" / "scores.json").read_bytes())
    draws, cell = [record["values"]["psnr"] for record in scores.values()], table(directory, "2")["camera"]
    assert len(set(draws)) == int(cell["draws"]) == 5
    expected = [statistics.median(draws), min(draws), max(draws)]
    assert [float(cell[key]) for key in ("value", "low", "high")] == pytest.approx(expected)
    assert float(before["camera"]["value"]) == pytest.approx(draws[0])
    assert f"[{min(draws):.2f}, {max(draws):.2f}]" in (directory / "results/tables/t/table-2.md").read_text(
        encoding="utf-8"
    ).replace("\\", "")
    output = run(*REPRODUCE, "t", "--case", cell["case"], cwd=directory)
    assert json.loads(output[output.index("{\n") :])["values"]["psnr"] == pytest.approx(float(cell["value"]))


def test_the_flag_draws_every_table_again(tmp_path):
    write(tmp_path, {"studies/t.yaml": STUDY.replace("MU", "500")})
    run(*REPRODUCE, "t", "--draws", 2, cwd=tmp_path)
    assert {row["draws"] for row in rows(tmp_path / "results" / "cells.csv")} == {"2"}


def test_the_report_gives_causes_and_shows_substitutes_neutrally(ours, page):
    page.goto((ours[0] / "results" / "report" / "t" / "index.html").as_uri())
    cells = page.locator("#table-1 + .scroll td")
    assert "small weight" in cells.first.inner_text()
    assert cells.last.get_attribute("class") == "substitute"
    assert "✗" not in cells.last.locator(".difference").evaluate("e => getComputedStyle(e, '::before').content")
    assert "A plain sentence." in page.locator("ul").first.inner_text()
