"""What only macOS or Windows would do, as far as any system can stand in for them."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from restore.errors import RestoreError
from restore.files import atomic, targets
from restore.study import code
from tests.running import run, write

STEP = """
def run(job):
    print("σ ≥ 0")
    job.output[0].write_bytes(b"done")
"""
DRIVER = """
from pathlib import Path
from restore.execution import process, receipts
from restore.study.job import Job

process.run("step", Job({}, [Path("out.txt")], {}, "job.log"), {}, fork=False)
assert receipts.read("out.txt")
"""


def refuse(*_, **__):
    raise PermissionError(13, "Access is denied")


def test_a_job_runs_without_fork_and_logs_utf8_under_any_code_page(tmp_path):
    write(tmp_path, {"step.py": STEP, "driver.py": DRIVER})
    run(sys.executable, "driver.py", cwd=tmp_path, env={"PYTHONIOENCODING": "cp1252"})
    assert (tmp_path / "job.log").read_text(encoding="utf-8") == "σ ≥ 0\n"


def test_a_file_that_is_open_for_a_moment_is_replaced_and_one_that_stays_open_is_kept(tmp_path, monkeypatch):
    target, attempts = tmp_path / "a.txt", [refuse, refuse, os.replace, refuse, refuse, refuse]
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0))
    monkeypatch.setattr(Path, "replace", lambda *paths: attempts.pop(0)(*paths))
    atomic.write_text(target, "first")
    with pytest.raises(PermissionError):
        atomic.write_text(target, "second")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"first"]


def test_windows_probe_of_a_folder_leaves_nothing_and_reports_a_refusal(tmp_path, monkeypatch):
    monkeypatch.setattr(targets, "sys", SimpleNamespace(platform="win32"))
    targets.check_writable(tmp_path / "new" / "out.png")
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(Path, "touch", refuse)
    with pytest.raises(RestoreError, match="Access is denied"):
        targets.check_writable(tmp_path / "out.png")


def test_a_declared_file_may_be_on_another_drive(tmp_path, monkeypatch):
    def on_another_drive(*_):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    (weights := tmp_path / "weights.txt").touch()
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", on_another_drive)
        found = code._found([weights], [tmp_path], "a method")
    assert found == {weights.as_posix(): weights}
