"""How long a job will take, from the speeds that the reference run measured."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from statistics import median

from restore.files.atomic import write_text
from restore.locations import HOME
from restore.report.escaping import as_csv
from restore.study.store import Record

_FILE = HOME / "results" / "reference" / "speeds.csv"
_START, _UNKNOWN = 0.1, 2.0  # seconds for any job, and for a million samples of work of an unknown kind


def key(rule: str, study: str = "", column: str = "", method: str = "") -> tuple[str, ...]:
    """What a speed is measured for. A search goes at the speed of its solves."""
    return "solve" if rule in ("tune_parameters", "tune_afresh") else rule, method, study, column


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


def seconds(names: tuple[str, ...], kilosamples: float) -> float:
    """The time for this much work: an image's samples times the cases or solves, in thousands."""
    speed = next((_speeds()[names[:n]] for n in (4, 2, 1) if names[:n] in _speeds()), _UNKNOWN)
    return _START + speed * kilosamples / 1e3


def renew(receipts: Iterable[Record]) -> None:
    """Store the speeds that these receipts show."""
    totals: dict[tuple[str, ...], list[float]] = defaultdict(lambda: [0, 0])
    for receipt in receipts:
        if receipt["kilosamples"]:
            total = totals[tuple(receipt["key"])]
            total[:] = total[0] + receipt["seconds"], total[1] + receipt["kilosamples"] / 1e3
    speeds = _stored() | {names: float(f"{time / work:.2g}") for names, (time, work) in totals.items()}
    header = ["rule", "method", "study", "column", "seconds_per_megasample"]
    write_text(_FILE, as_csv([header, *([*names, speed] for names, speed in sorted(speeds.items()))]))


def in_words(duration: float) -> str:
    """A rough duration."""
    if duration < 50:
        return "under a minute"
    amount, unit = (duration / 60, "minute") if duration < 5400 else (duration / 3600, "hour")
    return f"about {round(amount)} {unit}{'s' * (round(amount) > 1)}"
