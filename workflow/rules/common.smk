"""What the rules share. A rule finds its job in the plan by its output's name, which holds the job's digest."""

import sys

from restore.locations import HOME

PYTHON = sys.executable
# Jobs always use this Python. The environment is named so that reports and `--lint` know what it must hold.
ENVIRONMENT = str(HOME / "environment.yml")
WORK = PLAN.work.as_posix()

RUN = "{PYTHON:q} -P -m restore.study.jobs {params.task:q} > {log:q} 2>&1"
# A case that fails is recorded by its job. If the whole process dies, a second one records that.
RUN_OR_RECORD = RUN + " || {PYTHON:q} -P -m restore.study.jobs {params.task:q} --crashed"


def job_of(stage, wildcards):
    return PLAN.jobs[f"{WORK}/{stage}/{wildcards.job}.zip"]


def inputs(stage):
    return lambda wildcards: [str(job) for job in job_of(stage, wildcards).inputs]


def task(stage):
    return lambda wildcards: job_of(stage, wildcards).task_file.as_posix()


def priority(stage):
    return lambda wildcards: SESSION.priorities.get(job_of(stage, wildcards), 0)


def megabytes(stage, base, per_megasample):
    return lambda wildcards: round(base + per_megasample * job_of(stage, wildcards).samples / 1e6)


def minutes(stage, seconds_per_megasample):
    """Two minutes to start and compile, and the slowest method's time for each solve."""
    return lambda wildcards: 2 + round(seconds_per_megasample * job_of(stage, wildcards).work / 60e6)
