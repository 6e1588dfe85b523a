"""The audit's verdicts: paired differences with 95% intervals."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from scipy.special import stdtrit

from restore.report.layout import Grid, metric_label, number
from restore.report.results import Results
from restore.study.experiments import FAIR, Run, cases_of
from restore.study.spec import Claim
from restore.study.store import Record

LOWER_IS_BETTER = ("reerr", "iterations", "seconds")


class Interval(NamedTuple):
    mean: float
    low: float
    high: float

    def text(self, kind: str) -> str:
        mean, low, high = (number(value, kind).replace("-", "−") for value in self)
        return "failed" if math.isnan(self.mean) else f"{mean} [{low}, {high}]"


def interval(samples: Sequence[float]) -> Interval:
    """The mean with Student's 95% interval. One sample says nothing about its spread."""
    mean = fmean(samples)
    if len(samples) < 2 or not math.isfinite(mean):
        return Interval(mean, -math.inf, math.inf)
    half = float(stdtrit(len(samples) - 1, 0.975)) * stdev(samples) / math.sqrt(len(samples))
    return Interval(mean, mean - half, mean + half)


def direction(difference: Interval, margin: float) -> int:
    """1 or −1 if the interval excludes 0 and the mean is at least `margin` from it; otherwise 0."""
    if abs(difference.mean) < margin:
        return 0
    return (difference.low > 0) - (difference.high < 0)


def verdict(paper: int, fair: int) -> str:
    """From the directions under the two protocols, 1 being the claimed one. Both show wherever they differ."""
    if paper == fair:
        return {1: "holds", 0: "no difference", -1: "reversed"}[fair]
    return {
        (1, 0): "holds only under the paper's protocol",
        (0, 1): "holds only with fair tuning",
        (1, -1): "reversed by fair tuning",
        (0, -1): "reversed by fair tuning",
        (-1, 1): "reversed under the paper's protocol, holds with fair tuning",
        (-1, 0): "reversed under the paper's protocol, no difference with fair tuning",
    }[paper, fair]


def counted(findings: list[Record]) -> str:
    """The verdicts on the papers' own claims, and apart from them those on our ablations."""
    sentences = []
    for ablation, what in ((False, "claims of the papers"), (True, "ablations of ours")):
        if counts := Counter(finding["verdict"] for finding in findings if finding["ablation"] == ablation):
            sentences.append(
                f"{counts.total()} {what}: " + "; ".join(f"{n} × {name}" for name, n in counts.most_common())
            )
    return ". ".join(sentences)


def _difference(results: Results, claim: Claim, ending: str) -> tuple[Interval, list[Run]]:
    """Method minus rival. Each case is one sample, its draws averaged; a lone case is sampled by its draws."""
    cases = cases_of([block for table in claim.tables for block in results.spec.tables[table].cases])
    names = claim.method + ending, claim.against + ending
    pairs = [
        [[Run(case._replace(draw=n), name) for name in names] for n in results.draws[claim.tables[0]]] for case in cases
    ]
    gaps = [
        [(results.value(a, claim.metric) or 0) - (results.value(b, claim.metric) or 0) for a, b in draws]
        for draws in pairs
    ]
    samples = [fmean(draws) for draws in gaps] if len(cases) > 1 else gaps[0]
    return interval(samples), [run for draws in pairs for run in draws[0]]


def audit(results: Results, margins: dict[str, float]) -> list[Record]:
    """One finding for each claim of a paper."""
    findings = []
    for claim in results.spec.claims:
        kind = results.spec.metric(claim.metric).kind
        (paper, _), (fair, runs) = (_difference(results, claim, ending) for ending in ("", FAIR))
        sign = -1 if kind in LOWER_IS_BETTER else 1
        directions = [sign * direction(difference, margins.get(kind, 0)) for difference in (paper, fair)]
        edges = [
            f"{results.spec.label(run.method.removesuffix(FAIR))} {name}"
            for run in runs
            for name in results.record(run).get("at_edge", ())
        ]
        findings.append(
            {
                "study": results.name,
                "claim": claim.text + " (ablation)" * claim.ablation,
                "ablation": claim.ablation,
                "metric": metric_label(results.spec, claim.metric),
                "kind": kind,
                "cases": len(runs) // 2,
                "paper": paper,
                "fair": fair,
                "verdict": "failed" if math.isnan(paper.mean + fair.mean) else verdict(*directions),
                "edges": "; ".join(f"{edge} ({edges.count(edge)})" for edge in dict.fromkeys(edges)),
            }
        )
    return findings


def audit_grid(findings: list[Record], settings: Record) -> Grid:
    margins = ", ".join(f"{size:g} ({kind})" for kind, size in settings["margins"].items())
    note = (
        f"{counted(findings)}. "
        f"Method minus rival, with Student's 95% interval over the cases, each the mean of {settings['seeds']} noise "
        f"draws. Fair: every method gets at most {settings['budget']} solves to tune, per case, on another draw. A "
        f"mean under {margins} counts as no difference. The last column counts the cases whose optimum lay at the "
        "edge of its range."
    )
    grid = Grid("Verdicts", note, ["Paper", "Claim"])
    for finding in sorted(findings, key=lambda finding: finding["ablation"]):
        texts = {
            "Metric": finding["metric"],
            "Cases": str(finding["cases"]),
            "Paper's protocol": finding["paper"].text(finding["kind"]),
            "Fair": finding["fair"].text(finding["kind"]),
            "Verdict": finding["verdict"],
            "At an edge": finding["edges"],
        }
        for column, text in texts.items():
            grid.put((finding["study"], finding["claim"]), (column,), text)
    return grid
