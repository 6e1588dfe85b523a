"""Snakemake's five lines for each job, turned into one bar that measures work."""

import logging
import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn, TimeRemainingColumn

_ROUTINE_EVENTS = ("job_info", "job_started", "job_finished", "group_info", "resources_info", "progress", "run_info")
_ROUTINE_TEXTS = re.compile(
    r"Select jobs|Assuming unre|Using shell|host:|Building DAG|Config file|Complete log|Elapsed|Waiting for more|\s*$"
)


@contextmanager
def progress_bar(weights: Callable[[], Mapping[int, float]]) -> Iterator[None]:
    """A bar on a terminal; elsewhere a line at every twentieth of the work. Warnings and errors pass."""
    columns = BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TimeRemainingColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, speed_estimate_period=math.inf)

    def keep(record: logging.LogRecord) -> bool:
        event = getattr(record, "event", None)
        if event == "job_started" and not bar.tasks:
            bar.advance(bar.add_task("", total=sum(weights().values()) or 1), 0)
            if bar.console.is_terminal:
                bar.start()
        elif event == "job_finished" and bar.tasks:
            work, before = bar.tasks[0], bar.tasks[0].percentage // 5
            bar.advance(work.id, weights().get(vars(record)["job_id"], 0))
            if before < work.percentage // 5 < 20 and not bar.console.is_terminal:
                left = timedelta(seconds=work.time_remaining or 0)
                bar.console.print(f"{work.percentage:3.0f}% of the work is done, about {left} left", highlight=False)
        routine = event in (*_ROUTINE_EVENTS, "workflow_started") or _ROUTINE_TEXTS.match(str(record.msg))
        return record.levelno > logging.INFO or not routine

    logger = logging.getLogger("snakemake.logging")
    logger.addFilter(keep)
    try:
        yield
    finally:
        logger.removeFilter(keep)
        if bar.console.is_terminal:
            bar.stop()
