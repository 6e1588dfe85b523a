"""What counts as a change in a job's code."""

import numpy as np
import pytest
import scipy

from restore import sources
from restore.study.code import code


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


def test_a_package_that_is_installed_in_place_is_followed(tmp_path, monkeypatch):
    (tmp_path / "elsewhere" / "toolbox").mkdir(parents=True)
    (tmp_path / "elsewhere" / "toolbox" / "__init__.py").write_text("x = 1")
    (tmp_path / "method.py").write_text("import toolbox, numpy")
    monkeypatch.syspath_prepend(tmp_path / "elsewhere")
    assert {path.parent.name for path in sources.closure(tmp_path / "method.py")} == {tmp_path.name, "toolbox"}


def test_a_fingerprint_names_the_libraries_that_its_code_uses(tmp_path):
    (tmp_path / "method.py").write_text("import os\nfrom scipy import ndimage\ndef f():\n    import PIL.Image")
    assert sources.libraries(tmp_path / "method.py").keys() == {"scipy", "pillow"}
    solving = code("restore.study.steps.solve", method="ftvd")["libraries"]
    assert solving["numpy"] == np.__version__
    assert solving["scipy"] == scipy.__version__
    assert "matplotlib" in code("restore.report.figures")["libraries"].keys() - solving.keys()


def test_an_edit_counts_unless_it_is_a_comment(tmp_path):
    method = tmp_path / "method.py"
    method.write_text("x = 1")
    sources.fingerprint(method)
    method.write_text("x = 1  # only a comment")
    assert not sources.is_edited(method)
    method.write_text("x = 22")
    assert sources.is_edited(method)
