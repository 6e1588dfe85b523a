"""Closing the two ways in which Snakemake accepts a file that is out of date. This uses its private DAG."""

from typing import Any

from snakemake.dag import DAG

from restore.execution import receipts

_update_needrun = DAG.update_needrun


async def _raise_swallowed_errors(dag: Any) -> None:
    """If a job's inputs cannot be worked out but its old output exists, Snakemake silently takes that output."""
    for job in list(dag.jobs):
        made = set().union(*dag.dependencies[job].values())
        for file in (file for file in job.input if file not in made and receipts.read(file)):
            await dag.update(await dag.file2jobs(file), file=file)


async def _checked_update(dag: Any, **options: Any) -> None:
    """After Snakemake's own triggers, force the jobs that they let pass and whose receipts do not vouch for them."""
    workflow = dag.workflow
    if workflow.execution_settings:  # a `run:` block only waits for its process, and needs no Snakemake of its own
        workflow.execution_settings.use_threads = True
    if workflow.is_main_process and not (workflow.dag_settings.allowed_rules or workflow.dag_settings.batch):
        await _raise_swallowed_errors(dag)
    await _update_needrun(dag, **options)
    passed = [job for job in dag.jobs if job.output and not (dag.needrun(job) or dag.finished(job))]
    if workflow.is_main_process and (doubted := [job for job in passed if not receipts.vouches(job)]):
        dag.forcefiles.update(file for job in doubted for file in job.output)
        for job in dag.jobs:
            dag.reason(job).clear()
        await _update_needrun(dag)


def install() -> None:
    DAG.update_needrun = _checked_update
