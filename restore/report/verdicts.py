"""The audit's verdicts and the arena's ranking: paired differences with 95% intervals."""

import math
from collections.abc import Sequence
from statistics import fmean, median, stdev
from typing import NamedTuple

from scipy.special import stdtrit

from restore.report.layout import Grid, conventions, metric_label, number
from restore.report.results import Results
from restore.study.cases import impulse_kind
from restore.study.experiments import FAIR, Run, cases_of
from restore.study.spec import Claim
from restore.study.store import Record

_LOWER_IS_BETTER = ("reerr", "iterations", "seconds")


class Interval(NamedTuple):
    mean: float
    low: float
    high: float

    def text(self, kind: str) -> str:
        mean, low, high = (number(value, kind, "+").replace("-", "−") for value in self)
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
    """From the directions under the two protocols, 1 being the claimed one."""
    if fair:
        return "holds" if fair > 0 else "reversed"
    return "holds only under the paper's protocol" if paper > 0 else "no difference"


def _difference(results: Results, claim: Claim, ending: str) -> tuple[Interval, list[Run]]:
    """Method minus rival. Each case is one sample, its draws averaged; a lone case is sampled by its draws."""
    cases = cases_of([block for table in claim.tables for block in results.spec.tables[table].cases])
    names = claim.method + ending, claim.against + ending
    pairs = [[[Run(case._replace(draw=n), name) for name in names] for n in results.draws] for case in cases]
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
        sign = -1 if kind in _LOWER_IS_BETTER else 1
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
        f"Method minus rival, with Student's 95% interval over the cases, each the mean of {settings['seeds']} noise "
        f"draws. Fair: every method gets at most {settings['budget']} solves to tune, per case, on another draw. A "
        f"mean under {margins} counts as no difference. The last column counts the cases whose optimum lay at the "
        "edge of its range."
    )
    grid = Grid("Verdicts", note, ["Paper", "Claim"])
    for finding in findings:
        texts = {
            "Metric": finding["metric"],
            "Cases": str(finding["cases"]),
            "Paper's protocol": finding["paper"].text(finding["kind"]).replace("+", "", 1),
            "Fair": finding["fair"].text(finding["kind"]).replace("+", "", 1),
            "Verdict": finding["verdict"],
            "At an edge": finding["edges"],
        }
        for column, text in texts.items():
            grid.put((finding["study"], finding["claim"]), (column,), text)
    return grid


def ranking(results: Results) -> list[Record]:
    """The methods of the ranked table, best first by its first metric. The user's images do not count."""
    table = results.spec.tables[results.spec.ranking or ""]
    cases = cases_of(table.cases)
    cases = [case for case in cases if results.images[case.image]["source"] != "user"] or cases
    metric, kind = table.metrics[0], results.spec.metric(table.metrics[0]).kind
    sign = 1 if kind in _LOWER_IS_BETTER else -1

    def each(method: str, name: str) -> list[float]:
        return [math.nan if (value := results.mean([case], method, name)) is None else value for case in cases]

    scores = {method: each(method, metric) for method in table.methods}
    order = sorted(scores, key=lambda method: (math.isnan(mean := fmean(scores[method])), sign * mean))
    families = {"Gaussian": [not impulse_kind(case.noise) for case in cases]}
    families["Impulse"] = [not plain for plain in families["Gaussian"]]
    return [
        {
            "method": results.spec.label(method),
            "metric": metric_label(results.spec, metric),
            "kind": kind,
            "mean": fmean(scores[method]),
            "behind": interval([mine - best for mine, best in zip(scores[method], scores[order[0]], strict=True)]),
            "families": {
                family: fmean(score for score, member in zip(scores[method], members, strict=True) if member)
                for family, members in families.items()
                if any(members)
            },
            "others": {name: fmean(each(method, name)) for name in table.metrics[1:] if name != "seconds"},
            "seconds": median(each(method, "seconds")),
            "edges": sum(bool(results.record(Run(case, method)).get("at_edge")) for case in cases),
        }
        for method in order
    ]


def ranking_grid(results: Results, ranks: list[Record]) -> Grid:
    spec = results.spec
    note = (
        "Means over the cases; the gap to the first is paired, with Student's 95% interval. Time is the median. The "
        "last column counts the cases whose tuned value lay at the edge of its range. "
    )
    grid = Grid("Ranking", note + conventions(spec, spec.tables[spec.ranking or ""].metrics), ["Rank", "Method"])
    for place, rank in enumerate(ranks, 1):
        kind = rank["kind"]
        texts = {rank["metric"]: number(rank["mean"], kind), "Gap to the first": rank["behind"].text(kind).lstrip("+")}
        texts |= {f"{family} noise": number(mean, kind) for family, mean in rank["families"].items()}
        texts |= {
            metric_label(spec, name): number(mean, spec.metric(name).kind) for name, mean in rank["others"].items()
        }
        texts |= {"Seconds": f"{rank['seconds']:.3f}", "At an edge": str(rank["edges"])}
        for column, text in texts.items():
            grid.put((str(place), rank["method"]), (column,), text.replace("nan", "failed"))
    return grid
