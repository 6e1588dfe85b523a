"""A study that extends another, and what a manuscript takes from it."""

import re
import runpy
import shutil
import subprocess
from itertools import product

import cvxpy as cp
import numpy as np
import pytest
from PIL import Image
from scipy import stats
from skimage import data

import restore
from restore.errors import RestoreError
from restore.study.spec.loading import load
from tests.methods import matrices
from tests.running import REPRODUCE, ROOT, add_image, cells, edit, jobs, redone, rows, run, snakemake, tool, write

PARENT = """
version: 1
title: The parent
citation: A. Author, "Pictures & more"
conventions: {noise_scale: 255}
images: {a: {file: a.png}, b: {file: b.png}, c: {file: c.png}}
methods:
  old: {method: ftvd, proposed: true, tune: {mu: {low: 10, high: 1e5}}}
  linear: {method: wiener}
tuning: {budget: 4}
tables:
  1:
    cases: [{images: [a, b, c], blurs: ["average:5"], noises: [sigma=3], yours: true}]
    methods: [degraded, linear, old]
    metrics: [psnr, ssim]
    averages: {average: [a, b, c]}
    draws: 2
    over_draws: mean
  2: {cases: [{images: [a], blurs: ["average:3"], noises: [sigma=1]}], methods: [old], metrics: [psnr]}
ranking: 1
"""
CHILD = """
version: 1
title: The child
extends: parent
keep: {tables: [1]}
methods:
  mine: {label: 'Mine $\\alpha_1$ & 5%', method: shrink, proposed: true, tune: {share: {low: 0.5, high: 0.9}}}
tables: {1: {best: true, decimals: {psnr: 1}, label: "tab:mine", caption: My caption}}
claims: [{text: Mine is better, method: mine, against: linear, tables: [1]}]
"""
METHOD = """
import restore

class Shrink(restore.Method):
    name = "shrink"
    share: float = 0.5

    def iterate(self, problem):
        yield self.share * problem.observed
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    published = "table,image,method,metric,published\n1,a,old,psnr,31.41\n"
    write(folder, {"studies/parent.yaml": PARENT, "studies/child.yaml": CHILD, "methods/shrink.py": METHOD})
    write(folder, {"data/published/parent.csv": published, "metrics/notes.txt": ""})
    for n, name in enumerate("abc"):
        Image.fromarray(data.camera()[100 * n + 60 :, 200:][:40, :40]).save(folder / f"studies/{name}.png")
    add_image(folder, "own.png", (40, 40))
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.org")
    for words in (["init"], ["add", "studies", "data"], ["commit", "-m", "Start"]):
        run(*git, *words, cwd=folder)
    run(*REPRODUCE, "parent", cwd=folder)
    before = jobs(folder)
    run(*REPRODUCE, "child", cwd=folder)
    return folder, redone(folder, before)


def test_the_child_has_the_parents_numbers_without_computing_them_again(project):
    folder, computed = project
    assert {job.split("/")[2] for job in computed if job.endswith("solve") and "_claims" not in job} == {"mine"}
    found = cells(folder)
    theirs = {key[1:]: value for key, value in found.items() if key[:2] == ("parent", "1")}
    assert len(theirs) == 30 and theirs.items() < {k[1:]: v for k, v in found.items() if k[0] == "child"}.items()
    child = [row for row in rows(folder / "results/cells.csv") if row["paper"] == "child"]
    assert {row["method"]: row["role"] for row in child if row["method"] in ("old", "mine")} == {
        "old": "baseline",
        "mine": "proposed",
    }
    assert [row["published"] for row in child if row["published"]] == ["31.41"]


def test_the_child_alone_draws_the_parents_noise(project, tmp_path):
    for name in ("studies", "methods"):
        shutil.copytree(project[0] / name, tmp_path / name)
    (tmp_path / "studies").rename(tmp_path / "elsewhere")
    write(tmp_path, {"studies/far.yaml": "version: 1\ntitle: Far\nextends: ../elsewhere/parent.yaml\n"})
    edit(tmp_path / "studies/far.yaml", "title", "methods: {old: null}\ntitle")
    run(*REPRODUCE, "far", cwd=tmp_path)
    far, parent = cells(tmp_path), cells(project[0])
    assert {(key[1], key[5]) for key in far} == {("1", "degraded"), ("1", "linear")}
    assert all(parent["parent", *key[1:]] == value for key, value in far.items())


def test_a_users_claim_is_tested(project):
    assert "reversed" in (project[0] / "results/tables/child/claims.md").read_text(encoding="utf-8")


def test_every_pair_is_ranked_on_all_that_the_table_shows(project):
    draws = [
        row for row in rows(project[0] / "results/draws.csv") if (row["paper"], row["metric"]) == ("child", "psnr")
    ]
    old, mine = (np.reshape([float(r["value"]) for r in draws if r["method"] == m], (4, 2)) for m in ("old", "mine"))
    gaps = (old - mine).mean(axis=1)
    low, high = stats.ttest_1samp(gaps, 0).confidence_interval()
    text = (project[0] / "results/tables/child/pairs.md").read_text(encoding="utf-8")
    assert rf"{gaps.mean():.2f} \[{low:.2f}, {high:.2f}\]" in text


def test_a_manuscript_quotes_numbers_and_an_unknown_key_stops_it(project, tmp_path):
    tables = project[0] / "results/tables/child"
    table = (tables / "table-1.tex").read_text(encoding="ascii")
    assert r"\caption{My caption}\label{tab:mine}" in table and r"Mine $\alpha_1$ \& 5\%" in table
    assert re.search(r"\\textbf\{\d+\.\d\} [^/]*pm[^/]*/", table)

    def compiled(key, succeeds):
        body = rf"\input{{{tables.as_posix()}/numbers.tex}}\begin{{document}}\result{{{key}}}\end{{document}}"
        write(tmp_path, {"a.tex": rf"\documentclass{{article}}{body}"})
        return run(tool("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "a", cwd=tmp_path, succeeds=succeeds)

    compiled("child/1/b/average:5/sigma=3/old/psnr", True)
    value = float(cells(project[0])["child", "1", "b", "average:5", "sigma=3", "old", "psnr"])
    assert run(tool("pdftotext"), "a.pdf", "-", cwd=tmp_path).split()[0] == f"{value:.1f}"
    assert "No result has the key child/none" in compiled("child/none", False)
    references = (tables / "references.bib").read_text(encoding="utf-8")
    assert {"parent", "wang2008", "wang2004"} <= set(re.findall(r"@\w+\{(.*),", references))
    assert "dabov" not in references.lower() and r"Pictures \& more" in references


def test_the_record_names_the_users_commit_packages_and_inputs(project):
    folder, report = project[0], project[0] / "results/report"
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=folder, text=True).strip()
    assert f"{commit}, with uncommitted changes to methods/, metrics/<" in (report / "index.html").read_text("utf-8")
    assert f"numpy=={np.__version__}\n" in (report / "requirements.txt").read_text()
    checked = run(tool("sha256sum"), "--check", report / "inputs.sha256", cwd=folder)
    assert all(f"{name}: OK" in checked for name in ("methods/shrink.py", "studies/b.png", "data/images/own.png"))


def test_parameters_of_older_code_are_tuned_again_and_named(project, tmp_path):
    folder = shutil.copytree(project[0], tmp_path / "copy")
    run(*REPRODUCE, "child", "tune", cwd=folder)
    (folder / "parameters").mkdir()
    shutil.copy(folder / "results/parameters/child.yaml", folder / "parameters")
    assert "stored parameters" not in run(*REPRODUCE, "child", cwd=folder)
    edit(folder / "methods/shrink.py", "self.share *", "2 * self.share *")
    before, output = jobs(folder), run(*REPRODUCE, "child", cwd=folder)
    assert {job.split("/")[-2] for job in redone(folder, before) if job.endswith("tune")} >= {"mine"}
    for text in (output, (folder / "results/report/child/index.html").read_text("utf-8")):
        assert "before methods/shrink.py changed" in text and "restore reproduce child tune" in text


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("extends: yung", "yang"),
        ("extends: mine.yaml", "would extend itself"),
        ("extends: audit", "an audit cannot be extended"),
        ("extends: [yang]", "give the name of a study"),
        ("extends: yang\nkeep: {tables: [9]}", "table to keep"),
        ("extends: yang\nmethods: {ftv: null}", "ftvd"),
        ("extends: yang\ntables: {2: {width: 3 cm}}", "no width"),
    ],
)
def test_a_mistake_in_extending_is_named(tmp_path, lines, cause):
    write(tmp_path, {"mine.yaml": f"version: 1\ntitle: Mine\n{lines}\n"})
    with pytest.raises(RestoreError, match=cause):
        load(tmp_path / "mine.yaml")


@pytest.mark.parametrize("name", ["wu2022", "yang", "zhu2019", "lv2015", "arena"])
def test_each_shipped_study_takes_a_column_and_an_image(tmp_path, name):
    added = "methods: {mine: {method: wiener}}\nimages: {own: {file: data/images/own.png}}"
    write(tmp_path, {"mine.yaml": f"version: 1\ntitle: Mine\nextends: {name}\n{added}\n"})
    add_image(tmp_path, "own.png")
    tables = [table for table in load(tmp_path / "mine.yaml").tables.values() if table.metrics]
    assert all("mine" in table.methods and any("own" in block.images for block in table.cases) for table in tables)


def test_the_example_builds_its_article(tmp_path):
    folder = shutil.copytree(ROOT / "examples/article", tmp_path / "article")
    tool("bibtex")
    run(tool("make"), "OPTIONS=--smoke", cwd=folder)
    assert not re.findall("Overfull.*|.*undefined.*", (folder / "article.log").read_text("latin-1"))
    text = run(tool("pdftotext"), "article.pdf", "-", cwd=folder)
    mean = np.mean([float(value) for key, value in cells(folder).items() if key[5:] == ("mine", "psnr")])
    assert f"mean PSNR of {mean:.2f}" in text and "SMOKE RUN" in text


def test_the_examples_method_finds_the_minimum_that_a_general_optimiser_finds():
    shape, kernel, mu = (6, 7), np.ones((3, 3)) / 9, 200
    H, g, u = matrices.blur(kernel, shape), data.camera()[100:160:10, 200:270:10] / 255, cp.Variable(42)
    groups = np.stack(
        [np.roll(np.arange(42).reshape(shape), by, (0, 1)).ravel() for by in product((-1, 0, 1), repeat=2)]
    )
    penalty = sum(cp.norm((D @ u)[group]) for D in matrices.differences(shape) for group in groups.T)
    cp.Problem(cp.Minimize(penalty + mu / 2 * cp.sum_squares(H @ u - g.ravel()))).solve()
    ogs = runpy.run_path(ROOT / "examples/article/methods/ogs.py")["Ogs"]
    found = restore.solve(ogs, g, kernel, mu=mu, beta=20, steps=30, tol=0, max_iter=300)
    assert found.image.ravel() == pytest.approx(u.value, abs=1e-3)


def test_the_snakefile_of_the_catalogue_runs_a_study_and_knows_that_it_is_done(tmp_path):
    options = {"checkout": ROOT / "workflow", "config": ("smoke=1", "studies=yang", "check=0")}
    snakemake(tmp_path, **options)
    before = jobs(tmp_path)
    snakemake(tmp_path, **options)
    assert cells(tmp_path) and not redone(tmp_path, before)
