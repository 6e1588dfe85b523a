"""The bar of `restore reproduce` measures work, not jobs."""

import logging

import pytest

from restore.cli.workflow_progress import progress_bar


def progress(weights, seconds, monkeypatch, capsys):
    """The lines that are printed while jobs end one after another, each after its seconds."""
    now, logger = [0.0], logging.getLogger("snakemake.logging")
    monkeypatch.setattr("rich.console.monotonic", lambda: now[0])
    with progress_bar(lambda: dict(enumerate(weights))):
        for job, taken in enumerate(seconds):
            logger.warning("", extra={"event": "job_started"})
            now[0] += taken
            logger.warning("", extra={"event": "job_finished", "job_id": job})
    return [line.strip() for line in capsys.readouterr().err.splitlines() if line.strip()]


@pytest.mark.parametrize(
    ("weights", "seconds", "last"),
    [
        ([1] * 100 + [900], [1] * 100, "10% of the work is done, about 0:15:00 left"),
        ([3600, 3600], [3 * 3600], "50% of the work is done, about 3:00:00 left"),
    ],
    ids=["many small jobs barely move it", "the time left follows a slower machine"],
)
def test_the_progress(weights, seconds, last, monkeypatch, capsys):
    assert progress(weights, seconds, monkeypatch, capsys)[-1] == last
