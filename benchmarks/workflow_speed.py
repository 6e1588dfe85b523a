"""The whole study from nothing, on two cores: its time, its overhead and its jobs' memory. This takes a while."""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from contextlib import chdir
from pathlib import Path
from statistics import median
from time import perf_counter
from timeit import repeat

from restore.execution import process, receipts
from restore.study import loading
from restore.study.job import Job

CORES = 2


def timed(*arguments: object) -> float:
    started = perf_counter()
    subprocess.run([sys.executable, "-m", "restore", *map(str, arguments)], check=True, stdout=sys.stderr)
    return perf_counter() - started


def usage(directory: Path) -> dict[str, list[tuple[float, float]]]:
    """For each rule, each job's seconds of real work and its peak megabytes, from its receipt."""
    found = (json.loads(path.read_bytes()) for path in (directory / receipts.FOLDER).rglob("*.json"))
    stages = defaultdict(list)
    for log, receipt in {receipt["log"]: receipt for receipt in found}.items():
        text = (directory / log).read_text(encoding="utf-8")
        loading_code = sum(map(float, re.findall(r"^Compiled or loaded in (\S+) s", text, re.MULTILINE)))
        stages[receipt["key"][0]].append((receipt["seconds"] - loading_code, receipt["megabytes"]))
    return stages


def start_up(fork: bool, jobs: int = 10) -> float:
    """The seconds that a tuning job with nothing to do takes, once the first has started any server."""
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        job = Job({}, [Path("tuned.json")], {"searches": {}}, "log")
        laps = repeat(lambda: process.run("restore.study.steps.tune", job, {}, fork), number=1, repeat=jobs + 1)
    return median(laps[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--images", type=Path, help="the folder of standard test images")
    parser.add_argument("--directory", type=Path, help="an empty folder in which to keep the run")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        directory = arguments.directory or Path(scratch)
        options = [
            "--directory",
            directory,
            "--cores",
            CORES,
            *(["--images", arguments.images] if arguments.images else []),
        ]
        quick = [name for name, path in loading.spec_files().items() if not loading.load(path).on_request]
        quick.remove("wu2022")
        four = timed("reproduce", *quick, *options)
        whole = four + timed("reproduce", *options)
        stages = usage(directory)
        overhead = 100 * (1 - sum(seconds for jobs in stages.values() for seconds, _ in jobs) / (CORES * whole))
        rows = [
            ("All five papers, minutes", whole / 60),
            ("The four papers other than wu2022, minutes", four / 60),
            ("Start-up, scheduling and idle cores, %", overhead),
            ("The largest job, MB", max(megabytes for jobs in stages.values() for _, megabytes in jobs)),
            ("A second run with nothing to do, s", timed("reproduce", *options)),
            ("`restore --help`, s", min(timed("--help") for _ in range(3))),
            ("The audit, minutes", timed("reproduce", "audit", *options) / 60),
            ("The arena, minutes", timed("reproduce", "arena", *options) / 60),
        ]
    print("| work | measured |\n|---|---|")
    for name, measured in rows:
        print(f"| {name} | {measured:.3g} |")
    print(f"\nA job starts in {start_up(process.FORKS):.3f} s, and in {start_up(False):.3f} s without the fork server.")
    print("\n| stage | jobs | seconds in all | longest, s | largest, MB |\n|---|---|---|---|---|")
    for stage, jobs in sorted(stages.items()):
        seconds, megabytes = zip(*jobs, strict=True)
        print(f"| {stage} | {len(jobs)} | {sum(seconds):.0f} | {max(seconds):.1f} | {max(megabytes):.0f} |")


if __name__ == "__main__":
    main()
