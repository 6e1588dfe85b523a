"""A table's methods in order of merit, and the page that sets the ranked benchmarks side by side."""

import math
from statistics import fmean, median

from restore.report.layout import QUOTED, Grid, conventions, metric_label, number
from restore.report.published import Published
from restore.report.results import Results, quoted
from restore.report.rows import rows_of
from restore.report.verdicts import LOWER_IS_BETTER, interval
from restore.study.cases import Case, impulse_kind
from restore.study.experiments import Run, cases_of
from restore.study.store import Record


def _standings(results: Results, methods: list[str], cases: list[Case], metric: str) -> dict[str, Record]:
    """Each method's mean on some cases, its paired gap to the best there, and its median time. The best comes first."""

    def each(method: str, name: str) -> list[float]:
        values = (results.centre(results.spec.ranking or "", [Run(case, method)], name) for case in cases)
        return [math.nan if value is None else value for value in values]

    sign = 1 if results.spec.metric(metric).kind in LOWER_IS_BETTER else -1
    scores = {method: each(method, metric) for method in methods}
    order = sorted(methods, key=lambda method: (math.isnan(mean := fmean(scores[method])), sign * mean))
    return {
        method: {
            "mean": fmean(scores[method]),
            "gap": interval([mine - best for mine, best in zip(scores[method], scores[order[0]], strict=True)]),
            "seconds": median(each(method, "seconds")),
        }
        for method in order
    }


def _quoted_mean(results: Results, cases: list[Case], method: str, metric: str, published: Published) -> float | None:
    """From the published value of every case, or from that of an average which covers them all."""
    name = results.spec.ranking or ""
    whole = [row for row, members in rows_of(results.spec.tables[name]).items() if set(members) == set(cases)]
    return quoted(published, name, whole[-1] if whole else Case("", "", ""), cases, method, metric)


def ranking(results: Results, published: Published) -> list[Record]:
    """The methods of the ranked table, best first by its first metric. The images in data/images/ do not count.

    Quoted methods take part only if ours ran on the real images, and have no interval.
    """
    spec, name = results.spec, results.spec.ranking or ""
    table = spec.tables[name]
    cases = [case for case in cases_of(table.cases) if case.image not in results.yours]
    families: dict[str, list[Case]] = {}
    for case in cases:
        plain = "Poisson noise" if "poisson" in case.noise else "Gaussian noise"
        families.setdefault("With impulses" if impulse_kind(case.noise) else plain, []).append(case)
    metric, *others = table.metrics
    others = [other for other in others if other != "seconds"]
    computed = [
        method
        for method in table.methods
        if results.record(Run(cases[0]._replace(draw=results.draws[name][0]), method))
    ]
    by_family = {family: _standings(results, computed, some, metric) for family, some in families.items()}
    ranks: list[Record] = [
        standing
        | {
            "method": spec.label(method),
            "quoted": False,
            "families": {family: standings[method] for family, standings in by_family.items()},
            "others": {other: results.centre(name, [Run(case, method) for case in cases], other) for other in others},
            "edges": sum(bool(results.record(Run(case, method)).get("at_edge")) for case in cases),
        }
        for method, standing in _standings(results, computed, cases, metric).items()
    ]
    for method in table.methods if results.source(name, cases) != "stand-in" else ():
        mean, *further = (_quoted_mean(results, cases, method, each, published) for each in (metric, *others))
        if method in spec.methods and spec.methods[method].quoted and mean is not None:
            found = {"mean": mean, "others": dict(zip(others, further, strict=True))}
            ranks.append(found | {"method": spec.label(method), "quoted": True})
    kind = spec.metric(metric).kind
    ranks.sort(key=lambda rank: (math.isnan(rank["mean"]), rank["mean"] * (1 if kind in LOWER_IS_BETTER else -1)))
    return [rank | {"metric": metric_label(spec, metric), "kind": kind} for rank in ranks]


def ranking_grid(results: Results, ranks: list[Record]) -> Grid:
    spec, ours = results.spec, [rank for rank in ranks if not rank["quoted"]]
    note = (
        "Means over the cases. A gap is the paired difference from the best computed method on those cases, with "
        "Student's 95% interval. Time is the median. The last column counts the cases whose tuned value lay at the "
        "edge of its range. "
    )
    note += "A quoted method's values are published ones, and were not computed here. " * (len(ours) < len(ranks))
    grid = Grid("Ranking", note + conventions(spec, spec.tables[spec.ranking or ""].metrics), ["Rank", "Method"])
    for place, rank in enumerate(ranks, 1):
        kind, is_ours = rank["kind"], not rank["quoted"]
        gap = rank["gap"].text(kind) if is_ours else number(rank["mean"] - ours[0]["mean"], kind, "+").replace("-", "−")
        texts = {rank["metric"]: number(rank["mean"], kind), "Gap": gap}
        for family in ours[0]["families"] if len(ours[0]["families"]) > 1 or ours == ranks else ():
            texts[f"{family}: gap"] = rank["families"][family]["gap"].text(kind) if is_ours else ""
        for name, mean in rank["others"].items():
            texts[metric_label(spec, name)] = number(mean, spec.metric(name).kind)
        texts["Seconds"] = f"{rank['seconds']:.3f}".replace("nan", "–") if is_ours else ""
        texts["At an edge"] = str(rank["edges"]) if is_ours else ""
        for column, text in texts.items():
            grid.put((str(place), rank["method"] + QUOTED * (not is_ours)), (column,), text.replace("nan", "failed"))
    return grid


def common_ground(studies: list[Record]) -> Grid:
    """The means of the ranked studies that quote published methods, with the best of those above ours."""
    note = (
        "Each column is a study's mean over all its cases. The first row is the best value that the study quotes from "
        "the literature, which was not computed here. Each study's page has its protocol and every published method."
    )
    grid = Grid("On the field's benchmarks", note, ["Method"])
    for study in studies:
        ranks = study.get("ranking", [])
        for best in [rank for rank in ranks if rank["quoted"]][:1]:
            column = (f"{study['study']}, {best['metric']}",)
            grid.put(("Best published",), column, f"{number(best['mean'], best['kind'])} ({best['method']})")
            for rank in (rank for rank in ranks if not rank["quoted"]):
                grid.put((rank["method"],), column, number(rank["mean"], rank["kind"]).replace("nan", "failed"))
    return grid
