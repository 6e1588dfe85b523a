"""A job's share of the work, from the speeds of the reference run. It orders the jobs, and moves the progress bar."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from statistics import median

from restore.files.atomic import write_text
from restore.locations import HOME
from restore.report.formats.escaping import as_csv
from restore.study.tasks.stamps import Stamp
from restore.study.tasks.task import Size

_FILE = HOME / "results" / "reference" / "speeds.csv"
_START, _UNKNOWN = 0.1, 2.0  # seconds for any job, and for a million samples of work of an unknown kind


def _stored() -> dict[tuple[str, ...], float]:
    """Seconds for a million samples, by key."""
    rows = list(csv.reader(_FILE.read_text(encoding="utf-8").splitlines()))[1:] if _FILE.exists() else []
    return {tuple(names): float(speed) for *names, speed in rows}


@cache
def _speeds() -> dict[tuple[str, ...], float]:
    """The same, and for work that the reference run has not seen, medians by rule and by method."""
    found = defaultdict(list)
    for names, speed in _stored().items():
        for n in (1, 2, 4):
            found[names[:n]].append(speed)
    return {names: median(speeds) for names, speeds in found.items()}


def seconds(size: Size) -> float:
    """The time that a task of this size is likely to take."""
    speed = next((_speeds()[size.kind[:n]] for n in (4, 2, 1) if size.kind[:n] in _speeds()), _UNKNOWN)
    return _START + speed * size.kilosamples / 1e3


def renew(stamps: Iterable[Stamp]) -> None:
    """Store the speeds that these stamps show."""
    totals: dict[tuple[str, ...], list[float]] = defaultdict(lambda: [0, 0])
    for stamp in (stamp for stamp in stamps if stamp.kilosamples):
        total = totals[stamp.kind]
        total[:] = total[0] + stamp.seconds, total[1] + stamp.kilosamples / 1e3
    speeds = _stored() | {names: float(f"{time / work:.2g}") for names, (time, work) in totals.items()}
    header = ["rule", "method", "study", "column", "seconds_per_megasample"]
    write_text(_FILE, as_csv([header, *([*names, speed] for names, speed in sorted(speeds.items()))]))
