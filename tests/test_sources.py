"""What counts as a change in a job's code."""

import json
import os
import zipfile

import pytest

from restore import sources
from restore.study.jobs.runner import run_job


@pytest.mark.parametrize(
    ("method", "statement"),
    [
        ("method.py", "from lib.prox import shrink"),
        ("method.py", "import lib.prox"),
        ("lib/method.py", "from . import prox"),
        ("lib/method.py", "from .prox import shrink"),
        ("lib/method.py", "from lib import prox"),
    ],
)
def test_a_users_own_imports_are_followed(tmp_path, method, statement):
    (tmp_path / "lib").mkdir()
    for name, text in {"lib/__init__.py": "", "lib/prox.py": "", "lib/unused.py": "", method: statement}.items():
        (tmp_path / name).write_text(text)
    assert {path.name for path in sources.closure(tmp_path / method)} - {"__init__.py"} == {"method.py", "prox.py"}


def test_a_job_whose_code_was_edited_since_the_plan_fails(tmp_path):
    method, output = tmp_path / "method.py", tmp_path / "out.zip"
    method.write_text("x = 1")
    os.utime(method, (0, 0))
    task = {"code": sources.versions(method), "outputs": [str(output)], "log": "log"}
    (tmp_path / "task.json").write_text(json.dumps(task))
    method.write_text("x = 1  # only a comment")
    assert sources.edited(task["code"]) == []
    method.write_text("x = 2")
    run_job(tmp_path / "task.json")
    assert b"edited during the run" in zipfile.ZipFile(output).read("records.json")
    assert output.with_suffix(".failed").exists()
