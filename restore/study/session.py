"""One run of the workflow in the current directory: its lock, its plan, and what happens before and after the jobs."""

import json
import math
import shutil
import sys
from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from restore.errors import RestoreError
from restore.study.job import Job, with_ancestors
from restore.study.jobs import fork_server
from restore.study.plan import RESULTS, Plan, Request
from restore.study.store import Store


def request_from(config: Mapping[str, Any]) -> Request:
    """The request in Snakemake's config: studies=a,b smoke=1 images=DIR case=ID."""
    studies = config.get("studies") or []
    names = tuple(map(str, studies)) if isinstance(studies, list) else tuple(str(studies).split(","))
    images, case = (None if config.get(key) is None else str(config[key]) for key in ("images", "case"))
    return Request(names, str(config.get("smoke", 0)).lower() in ("1", "true", "yes"), images, case)


class Session:
    """`leading` is False in the copies of the workflow that a cluster's jobs read: they only look."""

    def __init__(self, request: Request, leading: bool) -> None:
        self.request = request
        if leading:
            self._lock = _locked()
        self.plan = Plan(request, download=leading)
        if leading:
            self._prepare()

    def _prepare(self) -> None:
        plan = self.plan
        if self.request.case:
            shutil.rmtree(plan.work, ignore_errors=True)
        for job in plan.jobs.values():
            if job.tainted:  # try again what failed last time, and redo all that was made from it
                job.output.unlink(missing_ok=True)
        if self.request.smoke:
            print("Smoke run: small stand-in images, not compared with published values.", file=sys.stderr)
        elif plan.finder and (notice := plan.finder.notice()):
            print(notice, file=sys.stderr)

    def start(self, local: bool) -> None:
        """Write the jobs' instructions."""
        if local:
            fork_server.start()
        for job in self.plan.jobs.values():
            job.write_task()

    @cached_property
    def priorities(self) -> dict[Job, float]:
        """Quick studies first. Within one, reports before all else, then the longest jobs."""
        ranks = {}
        totals = {study: sum(job.work for job in with_ancestors([study.page])) for study in self.plan.studies}
        for rank, study in enumerate(sorted(totals, key=totals.__getitem__, reverse=True)):
            for job in with_ancestors([study.page]):
                ranks[job] = 100 * (rank + 1) + (math.log2(job.work) if job.stage == "solve" else 50)
        return ranks

    def finish(self) -> bool:
        """Print the scorecard and clear away superseded files. True if no case failed."""
        goal = self.plan.goal
        if not goal.output.exists():
            return True
        if self.request.case:
            (record,) = Store(goal.output).records.values()
            print(json.dumps({key: value for key, value in record.items() if key != "curves"}, indent=2))
            return "error" not in record
        self._tidy()
        summary = json.loads(goal.output.read_bytes())
        print(summary["scorecard"], f"\nReport: {goal.files[0].absolute()}", sep="\n")
        return not summary["failed"]

    def _tidy(self) -> None:
        """Delete the older versions of this plan's files, and whatever killed jobs left half written."""
        current = [path for job in self.plan.jobs.values() for path in (job.output, job.log)]
        stems = {path.with_suffix("") for path in current}
        families = {(path.parent, path.stem[:-13]) for path in current if RESULTS / "work" in path.parents}
        for folder in {folder for folder, _ in families if folder.is_dir()}:
            for path in folder.iterdir():
                superseded = (folder, path.stem[:-13]) in families and path.with_suffix("") not in stems
                if path.is_file() and (superseded or path.name.startswith(".partial-")):
                    path.unlink(missing_ok=True)


def _locked() -> FileLock:
    """The operating system frees this lock when its process dies, so a killed run needs no unlocking."""
    (RESULTS / "work").mkdir(parents=True, exist_ok=True)
    lock = FileLock(RESULTS / "work" / "lock", thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise RestoreError(
            f"another run is already working in {Path.cwd()}: wait for it, or choose another --directory"
        ) from None
    return lock


@cache
def session(request: Request, leading: bool) -> Session:
    """The process's one session for a request: `restore reproduce` and the Snakefile that it runs share it."""
    return Session(request, leading)
