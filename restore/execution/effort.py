"""How long a job will take, from the speeds that the reference run measured."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from statistics import median

from restore.locations import HOME
from restore.study.store import Record

FILE = HOME / "results" / "reference" / "speeds.csv"
_START, _UNKNOWN = 0.1, 2.0  # seconds for any job, and for a million samples of work of an unknown kind


def key(rule: str, study: str = "", column: str = "", method: str = "") -> tuple[str, ...]:
    """What a speed is measured for. A search goes at the speed of its solves."""
    return "solve" if rule in ("tune_parameters", "tune_afresh") else rule, method, study, column


@cache
def _speeds() -> dict[tuple[str, ...], float]:
    """Seconds for a million samples, by each key and by the key's beginnings."""
    found = defaultdict(list)
    for *names, speed in list(csv.reader(FILE.read_text(encoding="utf-8").splitlines()))[1:] if FILE.exists() else ():
        for n in (1, 2, 4):
            found[tuple(names[:n])].append(float(speed))
    return {names: median(speeds) for names, speeds in found.items()}


def seconds(names: tuple[str, ...], kilosamples: float) -> float:
    """The time for this much work: an image's samples times the cases or solves, in thousands."""
    speed = next((_speeds()[names[:n]] for n in (4, 2, 1) if names[:n] in _speeds()), _UNKNOWN)
    return _START + speed * kilosamples / 1e3


def measured(receipts: Iterable[Record]) -> list[list[object]]:
    """The rows of the file of speeds, from the receipts of a run."""
    totals: dict[tuple[str, ...], list[float]] = defaultdict(lambda: [0, 0])
    for receipt in receipts:
        if receipt["kilosamples"]:
            total = totals[tuple(receipt["key"])]
            total[:] = total[0] + receipt["seconds"], total[1] + receipt["kilosamples"] / 1e3
    rows = [[*names, float(f"{time / work:.2g}")] for names, (time, work) in sorted(totals.items())]
    return [["rule", "method", "study", "column", "seconds_per_megasample"], *rows]


def in_words(duration: float) -> str:
    """A rough duration."""
    if duration < 50:
        return "under a minute"
    amount, unit = (duration / 60, "minute") if duration < 5400 else (duration / 3600, "hour")
    return f"about {round(amount)} {unit}{'s' * (round(amount) > 1)}"
