"""The end of a run: what it prints, and whether it has failed."""

import json
import os
from collections.abc import Collection
from dataclasses import asdict
from pathlib import Path

from restore.errors import RestoreError
from restore.execution import notices
from restore.report.plan import Plan
from restore.report.products import check, front
from restore.study.tasks.stamps import Stamp


def conclude(plan: Plan, outputs: Collection[Path]) -> None:
    """Print the results of the tasks with these outputs. It is an error if a case or the check failed."""
    config, stamps = plan.config, {output: stamp for output in outputs if (stamp := Stamp.read(output))}
    report = stamps.pop(plan.root / front.INDEX, None)
    checks = [each for each in plan.report().products if isinstance(each, check.Check)] if report else []
    if config.case:
        _print_case(plan, outputs)
    for each in checks:
        _print_report(plan.root, each.is_enforced)
    if failed := {output: stamp for output, stamp in stamps.items() if stamp.failures}:
        notices.say(notices.failures(failed))
        raise RestoreError(f"some cases failed{', so nothing was accepted' * config.accept}: see the list above")
    for cause in report.failures if report else ():
        raise RestoreError(
            "the check failed: see above" if cause == (plan.root / check.TEXT).read_text("utf-8") else cause
        )
    if (config.accept or config.check) and not report:
        raise RestoreError("nothing was checked or accepted, because that needs whole studies: name no target")
    accept(plan)


def accept(plan: Plan) -> None:
    """Store the finished report's numbers, if that was asked for."""
    for each in plan.report().products if plan.config.accept else ():
        if isinstance(each, check.Check):
            print(*each.accept(), sep="\n")


def _print_case(plan: Plan, outputs: Collection[Path]) -> None:
    experiment, run = plan.studies.case
    if (task := plan.computing.score(experiment, run.case.image, run.method)).output in outputs:
        print(json.dumps({key: value for key, value in asdict(task.read(run)).items() if key != "curves"}, indent=2))


def _print_report(root: Path, is_enforced: bool) -> None:
    print((root / front.SCORECARD).read_text(encoding="utf-8"))
    print(f"Report: {(root / front.INDEX).absolute()}", flush=True)
    if verdict := (root / check.TEXT).read_text(encoding="utf-8"):
        print(f"\n{verdict}", flush=True)
        if is_enforced and (summary := os.environ.get("GITHUB_STEP_SUMMARY")):
            with Path(summary).open("a", encoding="utf-8") as file:
                print((root / check.MARKDOWN).read_text(encoding="utf-8"), file=file)
