"""Regenerates every table and figure. Config: studies=yang,audit  smoke=1  images=DIR (see docs/reproducing.md)."""

from restore.study.session import request_from, session

SESSION = session(request_from(config), workflow.is_main_process)
PLAN = SESSION.plan


report: "workflow/captions/workflow.rst"


rule all:
    default_target: True
    input:
        PLAN.targets,


rule tune:
    """Find the tuned parameters again, into results/parameters/."""
    input:
        [path for job in PLAN.searches for path in job.outputs],


include: "workflow/rules/common.smk"
include: "workflow/rules/compute.smk"
include: "workflow/rules/report.smk"


onstart:
    SESSION.start(local=workflow.local_exec)
    if workflow.local_exec:
        # The limiter leaves a timer ticking for every finished job, which soon takes a whole core.
        workflow.scheduler.job_rate_limiter = None


onsuccess:
    if not config.get("launched") and not SESSION.finish():
        raise WorkflowError("Some cases failed: see the list above.")
