"""Regenerates every table and figure. config/config.yaml has the settings, and docs/reproducing.md the targets."""

from restore.execution.runner import Runner
from restore.locations import HOME


configfile: str(HOME / "config" / "config.yaml")


report: str(HOME / "workflow/captions/workflow.rst")


RUNNER = Runner(workflow, config)


# The rules are those of the installed package, which they call, wherever this file was read from.
include: str(HOME / "workflow/rules/common.smk")
include: str(HOME / "workflow/rules/compute.smk")
include: str(HOME / "workflow/rules/report.smk")


rule all:
    default_target: True
    input:
        everything,


rule tune:
    """Find the tuned parameters again, into results/parameters/."""
    input:
        parameter_files,


onstart:
    RUNNER.start()


onsuccess:
    RUNNER.finish()
