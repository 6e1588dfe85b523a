from pathlib import Path

import pytest

from restore.files.rewriting import rewrite


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def copy(scratch):
    """A function that rewrites a file in a scratch folder, and returns the warnings about its first page."""

    def call(source, target, change=lambda pixels: pixels, **options):
        reports = rewrite(Path(source), Path(target), lambda page: (change(page.pixels), {}), **options)
        return "\n".join(reports[0]["warnings"])

    return call
