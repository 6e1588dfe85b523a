"""The wheel works outside the checkout, and the manual's examples work with it."""

import re
import shlex
import shutil
import site
import sys
import tomllib
import venv

import pytest
import yaml
from packaging.requirements import Requirement
from PIL import Image
from skimage import data

from restore.execution.reference import PAGES, quoted
from restore.report.provenance import git
from tests.running import ROOT, cells, rows, run

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_the_environment_file_and_the_lock_follow_pyproject():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert environment[0].startswith(f"python{PROJECT['requires-python']},<")
    assert environment[-1]["pip"] == ["--constraint requirements.lock", "--editable ."]
    locked = re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "requirements.lock").read_text(), re.MULTILINE)
    for extra in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for wanted in map(Requirement, extra):
            versions = [version for name, version in locked if name == wanted.name]
            assert versions, wanted
            assert all(version in wanted.specifier for version in versions), wanted


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_the_manuals_links_lead_somewhere(path):
    text = path.read_text(encoding="utf-8")
    links = [link for link in re.findall(r"\]\(([^)#]+)[^)]*\)", text) if "://" not in link]
    assert [link for link in links if not (path.parent / link).exists()] == []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_the_manual_quotes_the_reference_run(path):
    assert path.read_text(encoding="utf-8") == quoted(path), "run make reference"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A function that runs a command of a read-only installation of the wheel. Only its dependencies are borrowed."""
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, cwd=ROOT)
    venv.create(folder / "env", symlinks=sys.platform != "win32")
    python = folder / "env" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-index",
        *folder.glob("*.whl"),
        cwd=folder,
    )
    packages = next((folder / "env").rglob("site-packages"))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    files = {path: path.stat().st_mtime_ns for path in packages.rglob("*")}
    for path in files:
        path.chmod(path.stat().st_mode & ~0o222)

    def command(name, *arguments, cwd):
        return run(python.with_name(name), *arguments, cwd=cwd, env={"PYTHONDONTWRITEBYTECODE": "1"})

    assert command("python", "-c", "import restore; print(restore.__file__)", cwd=folder).startswith(str(packages))
    yield command
    assert {path: path.stat().st_mtime_ns for path in packages.rglob("*")} == files, "it wrote into the installation"
    for path in files:
        path.chmod(path.stat().st_mode | 0o200)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "Ann's data").mkdir()
    return tmp_path / "Ann's data"


def follow(page, installed, folder):
    """Save a page's marked files, and run its marked commands."""
    text = (ROOT / page).read_text(encoding="utf-8")
    for name, content in re.findall(r"<!-- file: (\S+) -->\n```\w+\n(.*?)```", text, re.DOTALL):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, encoding="utf-8")
    lines = "".join(re.findall(r"<!-- run -->\n```console\n(.*?)```", text, re.DOTALL)).splitlines()
    assert lines
    return "".join(installed(*shlex.split(line, comments=True), cwd=folder) for line in lines)


def test_a_users_method_and_study_get_tuning_tables_plots_and_a_place_in_the_arena(installed, folder):
    follow("docs/extending.md", installed, folder)
    table = rows(folder / "results" / "tables" / "mine" / "table-1.csv")
    assert len(table) == 3
    assert all(float(row["Huber psnr"]) > float(row["Degraded psnr"]) + 1 for row in table)
    assert (folder / "figures" / "mine" / "figure-1.pdf").is_file()
    assert (folder / "results" / "report" / "mine" / "index.html").is_file()
    arena = rows(folder / "results" / "smoke" / "results" / "tables" / "arena" / "summary.csv")
    assert "huber" in [row["Method"] for row in arena]
    degraded, huber = (float(row["value"]) for row in rows(folder / "results" / "cells.csv") if row["kind"] == "worst")
    assert huber < 0.75 * degraded
    assert "failed" not in cells(folder).values()
    priors = rows(folder / "results" / "tables" / "prior" / "table-1.csv")
    assert len(priors) == 3 and all(float(row["mine psnr"]) > float(row["Degraded psnr"]) - 0.5 for row in priors)
    assert sum(float(row["mine psnr"]) - float(row["Degraded psnr"]) for row in priors) > 10


def test_the_tutorial_leads_to_the_files_that_it_names(installed, folder):
    (folder / "data" / "images").mkdir(parents=True)  # as in a checkout
    follow("docs/tutorial.md", installed, folder)
    named = re.findall(r"`((?:results|figures)/\S+)`", (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"))
    assert named
    assert [path for path in named if not (folder / path).is_file()] == []
    lines = next(folder.rglob("requirements.txt")).read_text(encoding="utf-8").splitlines()
    (own,) = (line for line in lines if "restore" in line)
    assert own.startswith("#") and (git(ROOT, "rev-parse", "HEAD") or "unknown") in own


def test_the_readmes_pictures(installed, folder):
    Image.fromarray(data.camera()[::4, ::4]).save(folder / "photo.png")
    assert "PSNR" in follow("README.md", installed, folder)
    shutil.copy(folder / "blurred.png", folder / "my scan (1).v2.png")
    installed("restore", "deblur", "my scan (1).v2.png", "-o", "out (1).png", "--psf", "disk:3", cwd=folder)
    assert Image.open(folder / "out (1).png").size == (128, 128)


def test_a_new_project_gets_its_hidden_files_too(installed, folder):
    installed("restore", "new", ".", cwd=folder)
    assert all((folder / name).is_file() for name in (".gitignore", ".github/workflows/check.yml", "methods/huber.py"))


def test_the_api_example(installed, folder):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.DOTALL)
    code += "print(*(score(0, image)['psnr'] for image in (observed, result.image, chosen.image)))"
    blurred, *restored = map(float, installed("python", "-c", code, cwd=folder).splitlines()[-1].split())
    assert min(restored) > blurred + 1.5


def test_a_method_from_an_entry_point(tmp_path):
    (tmp_path / "plug-1.0.dist-info").mkdir()
    (tmp_path / "plug-1.0.dist-info" / "METADATA").write_text("Name: plug\nVersion: 1.0\n")
    (tmp_path / "plug-1.0.dist-info" / "entry_points.txt").write_text("[restore.methods]\nsame = plug:Same\n")
    (tmp_path / "plug.py").write_text(
        "import restore\nclass Same(restore.Method):\n name = 'same'\n def iterate(self, p):\n  yield p.observed"
    )
    code = "import restore; print(restore.solve('same', [[3.5]], 'none').image)"
    assert run(sys.executable, "-c", code, cwd=tmp_path).strip() == "[[3.5]]"
