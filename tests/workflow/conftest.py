import os
import shutil

import pytest
from filelock import FileLock

from tests.running import smoke


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """A smoke run of yang, which is made once for all of pytest's workers."""
    base = tmp_path_factory.getbasetemp()
    directory = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "undisturbed"
    with FileLock(directory.with_suffix(".lock")):
        if not directory.exists():
            smoke(draft := tmp_path_factory.mktemp("draft"), "yang", "--cores", 2)
            draft.rename(directory)
    return directory


@pytest.fixture
def finished(undisturbed, tmp_path):
    return shutil.copytree(undisturbed, tmp_path / "Ann's data")
