"""A new project, from `restore new` to a check that fails."""

import re
import shlex
import shutil

import pytest
import yaml
from playwright.sync_api import expect

from tests.running import cells, edit, run, smoke, snakemake

EXPECTED = "expected/mine.smoke.csv"


@pytest.fixture(scope="module")
def accepted(tmp_path_factory):
    parent = tmp_path_factory.mktemp("new")
    command = run("restore", "new", "my paper", cwd=parent).splitlines()[-1]
    output = run(*shlex.split(command), cwd=parent / "my paper")
    assert f"Stored 12 cells in {EXPECTED}" in output
    return parent / "my paper"


@pytest.fixture
def project(accepted, tmp_path):
    return shutil.copytree(accepted, tmp_path / "project")


def test_the_projects_github_workflow_passes_until_the_method_breaks(accepted, project, tmp_path, page):
    steps = yaml.safe_load((project / ".github" / "workflows" / "check.yml").read_text())["jobs"]["smoke"]["steps"]
    command, github = shlex.split(steps[-1]["run"]), {"GITHUB_STEP_SUMMARY": str(tmp_path / "summary.md")}
    assert "The regression check passed: all 12 compared cells are unchanged." in run(*command, cwd=project, env=github)

    edit(project / "methods" / "huber.py", "d -= d.clip(-self.knee, self.knee)", "d *= 0")
    output = run(*command, cwd=project, env=github, succeeds=False)
    key = ("mine", "1", "shepp-logan", "gaussian:9,5", "sigma=5", "huber", "psnr")
    was, now = (float(cells(folder)[key]) for folder in (accepted, project))
    numbers = [f"{was:.5g}", f"{now:.5g}", f"{now - was:+.3g}"]
    assert any(line.split()[2:3] + line.split()[-3:] == ["huber", *numbers] for line in output.splitlines()[-6:])
    summary = (tmp_path / "summary.md").read_text(encoding="utf-8")
    assert re.findall(r"The regression check (\w+)", summary) == ["passed", "FAILED"]
    assert " | ".join(numbers) in summary
    page.goto((project / "results" / "report" / "index.html").as_uri())
    expect(page.locator("body > :first-child")).to_contain_text(re.compile(rf"FAILED.*huber.*{numbers[1]}", re.DOTALL))

    assert "The regression check FAILED" in snakemake(project, config=("smoke=1", "studies=mine"), succeeds=False)
    assert "regression check" not in smoke(project, "mine", "--no-check")
    compared = run("restore", "diff", accepted, project, cwd=tmp_path, succeeds=False)
    assert "The runs differ in their code: mine/huber.\n" in compared


def test_failed_cells_are_not_accepted_and_an_existing_project_is_not_overwritten(project):
    stored = (project / EXPECTED).read_bytes()
    edit(project / "methods" / "huber.py", "yield u", "yield u / 0")
    assert "nothing was accepted" in smoke(project, "mine", "--accept", succeeds=False)
    assert (project / EXPECTED).read_bytes() == stored
    assert "exists already" in run("restore", "new", ".", cwd=project, succeeds=False)
    assert "u / 0" in (project / "methods" / "huber.py").read_text(encoding="utf-8")
