"""Running the workflow as a user does, and reading what it leaves."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from restore.execution.process import FORKS
from tests.forking import run_module

ROOT = Path(__file__).resolve().parent.parent
KEYS = ("paper", "table", "image", "blur", "noise", "method", "metric")
REPRODUCE = (sys.executable, "-m", "restore", "reproduce")


def run(*command, cwd, succeeds=True, env=None):
    """What a command prints, on both streams. Only an `env` that Python reads as it starts costs an interpreter."""
    environment = os.environ | {"PATH": str(Path(sys.executable).parent) + os.pathsep + os.environ["PATH"]}
    environment |= env or {}
    if sys.platform == "win32":  # a pipe there has the system's code page
        environment["PYTHONIOENCODING"] = "utf-8"
    words = list(map(str, command))
    words = [sys.executable, "-m", *words] if words[0] == "restore" else words
    can_fork = FORKS and not any(name.startswith("PYTHON") for name in env or ())
    if can_fork and words[:2] == [sys.executable, "-m"] and words[2] in ("restore", "snakemake"):
        status, output = run_module(words[2], words[3:], cwd, environment)
    else:
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        done = subprocess.run(words, cwd=cwd, env=environment, **streams)
        status, output = done.returncode, done.stdout
    assert (status == 0) == succeeds, output[-4000:]
    return output


def smoke(directory, *arguments, **options):
    return run(*REPRODUCE, "--smoke", *arguments, cwd=directory, **options)


def rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def cells(directory):
    """The cells of a run, times aside."""
    table = rows(directory / "results" / "cells.csv")
    return {tuple(row[key] for key in KEYS): row["value"] or row["status"] for row in table if row["kind"] != "seconds"}


def snakemake(directory, *arguments, checkout=ROOT, config=("smoke=1",), **options):
    """Plain Snakemake."""
    command = [sys.executable, "-m", "snakemake", *arguments, "-s", checkout / "Snakefile", "--cores", 2]
    return run(*command, *(["--config", *config] if config else []), cwd=directory, **options)


def jobs(directory):
    """When each computing job last ran, by its log's name: yang/barbara/ftvd/solve."""
    logs = [path for mode in ("smoke", "full") for path in (directory / "results/work" / mode / "_logs").rglob("*.log")]
    steps = ("image", "degrade", "detect", "prefilter", "tune", "solve", "score")
    names = {path.as_posix().partition("/_logs/")[2][:-4]: path for path in logs if path.stem in steps}
    return {name: path.stat().st_mtime_ns for name, path in names.items()}


def redone(directory, before):
    """The computing jobs that have run since `before`."""
    return {name for name, time in jobs(directory).items() if before.get(name) != time}


def write(directory, files):
    for name, text in files.items():
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / name).write_text(text, encoding="utf-8")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def add_image(directory, name, shape=(50, 57), seed=0):
    path = directory / "data" / "images" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    small = np.random.default_rng(seed).integers(0, 256, (4, 4, *shape[2:]), np.uint8)
    Image.fromarray(small).resize(shape[1::-1]).save(path)
    return path


def copy_checkout(target):
    """A checkout that a test may edit, and the environment in which its code is the one that runs."""
    for folder in ("restore", "workflow", "profiles", "config", "data", "results/reference"):
        shutil.copytree(ROOT / folder, target / folder, ignore=shutil.ignore_patterns("images"))
    shutil.copy(ROOT / "Snakefile", target)
    return {"PYTHONPATH": str(target)}


def tool(*names):
    """The first of these programs that is installed. CI installs them, and must not pass without."""
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    assert not os.environ.get("CI"), f"{names[0]} is missing"
    pytest.skip(f"{names[0]} is not installed")


def compile_latex(tables, folder):
    """Compile tables in one document."""
    body = "\n\\clearpage\n".join(table.read_text(encoding="ascii") for table in tables)
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (folder / "tables.tex").write_text(f"{preamble}\n{body}\\end{{document}}")
    log = run(tool("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "tables.tex", cwd=folder)
    assert "Float too large" not in log and "Overfull" not in log, re.findall("Overfull.*|Float too.*", log)
