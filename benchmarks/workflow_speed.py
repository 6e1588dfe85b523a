"""Every study from nothing, on two cores: the time, the overhead and the jobs' memory. This takes most of an hour."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from contextlib import chdir
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter
from timeit import repeat

from PIL import Image
from skimage import data

from restore.execution import process, server
from restore.study.tasks.parameters import GatherParameters
from restore.study.tasks.stamps import Stamp

CORES = 2
BENCHMARKS = ("arena", "levin2009", "six-scenarios", "zhang2022")


def timed(*arguments: object) -> float:
    started = perf_counter()
    subprocess.run([sys.executable, "-m", "restore", *map(str, arguments)], check=True, stdout=sys.stderr)
    return perf_counter() - started


def usage(directory: Path) -> dict[str, list[tuple[float, float]]]:
    """For each kind of task, each job's seconds of real work and its peak megabytes, from its stamp."""
    stages = defaultdict(list)
    for stamp in Stamp.all_in(directory):
        text = (directory / stamp.log).read_text(encoding="utf-8")
        loading_code = sum(map(float, re.findall(r"^Compiled or loaded in (\S+) s", text, re.MULTILINE)))
        stages[stamp.kind[0] or "the others"].append((stamp.seconds - loading_code, float(stamp.megabytes or 0)))
    return stages


def with_cat(directory: Path, reproduce: Callable[[], float]) -> float:
    """The seconds that the tutorial's picture adds to a finished run."""
    (cat := directory / "data" / "images" / "cat.png").parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(data.chelsea()).save(cat)
    seconds = reproduce()
    cat.unlink()
    return seconds


def start_up(fork: bool, jobs: int = 10) -> float:
    """The seconds that a job with nothing to do takes, once the first has started any server."""
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        task = GatherParameters(Path("tuned.yaml"), [], [], allows_stand_ins=True)
        laps = repeat(lambda: list(process.compute({task: "log"}, fork)), number=1, repeat=jobs + 1)
    return median(laps[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--images", type=Path, help="the folder of standard test images")
    parser.add_argument("--directory", type=Path, help="an empty folder in which to keep the run")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        directory = arguments.directory or Path(scratch, "full")
        images = ["--images", arguments.images] if arguments.images else []
        reproduce = partial(timed, "reproduce", "--directory", directory, "--cores", CORES, *images)
        os.environ["NUMBA_CACHE_DIR"] = str(Path(scratch, "compiled for the smoke run"))
        smoke = timed("reproduce", "--smoke", "--directory", Path(scratch, "smoke"), "--cores", CORES)
        os.environ["NUMBA_CACHE_DIR"] = str(Path(scratch, "compiled"))
        papers = reproduce()
        stages = usage(directory)
        overhead = 100 * (1 - sum(seconds for jobs in stages.values() for seconds, _ in jobs) / (CORES * papers))
        rows = [
            ("The smoke run, s", smoke),
            ("The five papers, minutes", papers / 60),
            ("Start-up, compilation, scheduling and idle cores, %", overhead),
            ("The largest job, MB", max(megabytes for jobs in stages.values() for _, megabytes in jobs)),
            ("A second run with nothing to do, s", reproduce()),
            (
                "One more colour image of 451×300, % of the five papers",
                100 * with_cat(directory, reproduce) / papers,
            ),
            ("The departures and diagnoses, minutes", reproduce("--evidence") / 60),
            ("The audit, minutes", reproduce("audit", "--evidence") / 60),
            ("The arena and the three benchmarks, minutes", reproduce(*BENCHMARKS, "--evidence") / 60),
            ("`restore --help`, s", min(timed("--help") for _ in range(3))),
        ]
        forked, spawned = start_up(server.FORKS), start_up(False)
    print("| work | measured |\n|---|---|")
    for name, measured in rows:
        print(f"| {name} | {measured:.3g} |")
    print(f"\nA job starts in {forked:.3f} s, and in {spawned:.3f} s without the fork server.")
    print("\n| stage | jobs | seconds in all | longest, s | largest, MB |\n|---|---|---|---|---|")
    for stage, jobs in sorted(stages.items()):
        seconds, megabytes = zip(*jobs, strict=True)
        print(f"| {stage} | {len(jobs)} | {sum(seconds):.0f} | {max(seconds):.1f} | {max(megabytes):.0f} |")


if __name__ == "__main__":
    main()
