"""tables, figures → page → report. Each names its files one by one, so each study gets its own copy of the rule."""

import re


def shown(job):
    """A job's outputs, with its tables and figures marked for `snakemake --report`."""
    marks = {"caption": f"../captions/{job.stage}.rst", "category": job.task.get("study"), "subcategory": job.stage}
    suffix = {"tables": ".csv", "figures": ".png"}.get(job.stage)
    return [report(path, **marks) if suffix and path.endswith(suffix) else path for path in job.outputs]


def rule_name(job):
    """Study names may hold - and ., rule names may not. Distinct studies keep distinct rules."""
    study = job.stem.parent.name.replace("_", "__").replace("-", "_0").replace(".", "_1")
    return job.stage if job.stage == "report" else f"{job.stage}_{study}"


def as_text(captions):
    """Captions go through reStructuredText, and must stay text there."""
    return {name: re.sub(r"([^\w\s])", r"\\\1", " ".join(text.split())).replace("_", r"\_") for name, text in captions.items()}


REPORTING = [(job, study.captions) for study in PLAN.studies for job in (study.tables, study.figures, study.page)]
REPORTING += [(job, {}) for job in PLAN.searches]
REPORTING += [] if PLAN.request.case else [(PLAN.report, {})]

for job, captions in REPORTING:

    rule:
        name:
            rule_name(job)
        localrule: True
        input:
            [path for needed in job.inputs for path in needed.outputs],
        output:
            shown(job),
        log:
            job.log.as_posix(),
        params:
            task=job.task_file.as_posix(),
            captions=as_text(captions),
        priority: 10_000
        threads: 1
        resources:
            mem_mb=800,
            runtime=5,
        conda:
            ENVIRONMENT
        shell:
            RUN
