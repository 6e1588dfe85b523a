"""Snakemake's five lines for each job, turned into one progress bar."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

_ROUTINE_EVENTS = ("job_info", "job_started", "job_finished", "group_info", "resources_info")
_ROUTINE_TEXTS = ("Select jobs", "Assuming unrestricted", "Using shell", "Conda environments", "host:")


@contextmanager
def progress_bar() -> Iterator[None]:
    """A bar on a terminal; elsewhere a line at every twentieth of the jobs. Warnings and errors pass."""
    console = Console(stderr=True)
    columns = TextColumn("jobs"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    jobs, reported = bar.add_task("", total=None), 0

    def keep(record: logging.LogRecord) -> bool:
        nonlocal reported
        fields = vars(record)
        if fields.get("event") == "progress":
            bar.start()
            bar.update(jobs, completed=fields["done"], total=fields["total"])
            before, reported = reported, 20 * fields["done"] // fields["total"]
            return reported > before and not console.is_terminal
        routine = fields.get("event") in _ROUTINE_EVENTS or str(record.msg).startswith(_ROUTINE_TEXTS)
        return record.levelno > logging.INFO or not routine

    logger = logging.getLogger("snakemake.logging")
    logger.addFilter(keep)
    try:
        yield
    finally:
        logger.removeFilter(keep)
        bar.stop()
