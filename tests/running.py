"""Running the workflow as a user does, and reading what it leaves."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
KEYS = ("paper", "table", "image", "blur", "noise", "method", "metric")
REPRODUCE = (sys.executable, "-m", "restore", "reproduce")


def run(*command, cwd, succeeds=True, env=None):
    """What a command prints, on both streams."""
    environment = (
        os.environ | {"PATH": str(Path(sys.executable).parent) + os.pathsep + os.environ["PATH"]} | (env or {})
    )
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert (done.returncode == 0) == succeeds, done.stdout[-4000:]
    return done.stdout


def smoke(directory, *arguments, **options):
    return run(*REPRODUCE, "--smoke", *arguments, cwd=directory, **options)


def rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def cells(directory):
    """The cells of a run, times aside."""
    table = rows(directory / "results" / "cells.csv")
    return {tuple(row[key] for key in KEYS): row["value"] or row["status"] for row in table if row["kind"] != "seconds"}


def jobs(directory):
    """When each computing job's file was written, by its path under the work folder."""
    work = directory / "results" / "work" / "smoke"
    return {path.relative_to(work).as_posix(): path.stat().st_mtime_ns for path in work.rglob("*.zip")}


def redone(directory, before):
    """The jobs that have run since `before`, without their digests."""
    return {name[:-17] for name, time in jobs(directory).items() if before.get(name) != time}


def tool(*names):
    """The first of these programs that is installed. CI installs them, and must not pass without."""
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    assert not os.environ.get("CI"), f"{names[0]} is missing"
    pytest.skip(f"{names[0]} is not installed")


def compile_latex(tables, folder):
    """Compile tables in one document."""
    body = "\n\\clearpage\n".join(table.read_text(encoding="ascii") for table in tables)
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (folder / "tables.tex").write_text(f"{preamble}\n{body}\\end{{document}}")
    log = run(tool("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "tables.tex", cwd=folder)
    assert "Float too large" not in log
