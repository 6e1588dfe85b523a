"""Computing studies by calling their tasks, with no Snakemake and no new interpreter to wait for."""

import sys
from contextlib import chdir
from unittest import mock

from restore.errors import RestoreError
from restore.execution import jobs, notices, ownership, process
from restore.report.plan import Plan
from restore.report.products import front
from restore.study.config import Config
from restore.study.plan.studies import Studies
from restore.study.tasks import stamps
from restore.study.tasks.task import upstream
from tests.forking import start_server


def plan(**config):
    """The plan of a run in the current folder."""
    stamps.forget_code()
    return Plan(Studies(Config(**config)))


def compute(directory, *studies, target=Plan.report, succeeds=True, **config):
    """Make a target, by default the report. Returns what a run would say."""
    start_server()
    with chdir(directory), mock.patch.object(sys, "path", list(sys.path)):
        try:
            said, has_failed = _compute(plan(studies=list(studies), **config), target)
        except RestoreError as error:
            said, has_failed = [f"error: {error}"], True
    assert has_failed != succeeds, said
    return "\n".join(said)


def _compute(planned, target):
    last = target(planned)
    tasks = [task for task in upstream(last) if not task.is_current]
    said, failed = list(notices.before_the_jobs(planned, planned.studies.wanted, tasks)), {}
    for task in tasks:
        ownership.check_inputs(task)
    for task in tasks:
        if (stamp := jobs.make({task: jobs.log_of(task, planned.config)})[0]).failures:
            failed[task.output] = stamp
    process.release()
    if is_report := last.output == planned.root / front.INDEX:
        ownership.prune(planned)
    said += notices.failures(failed) if failed else []
    said += [(planned.root / front.SCORECARD).read_text(encoding="utf-8")] if is_report else []
    return said, bool(failed)
