"""The verdicts on claims: paired differences on originals, with 95% intervals over the images."""

from collections import Counter
from typing import Any

import pandas as pd

from restore.report.analysis.gains import by_image, differences
from restore.report.analysis.intervals import Interval, interval
from restore.report.analysis.kinds import metric_of
from restore.report.analysis.ranking import at_an_edge
from restore.study.cases import CASE, FAILED, FAIR, NOT_APPLICABLE
from restore.study.spec.model import Claim

LEAST_IMAGES = 3
TOO_FEW = "too few images"
_OWN = ("original", "user")


def side(difference: Interval, margin: float) -> int:
    """1 or −1 if the interval excludes 0 and the mean is at least `margin` from it; otherwise 0."""
    if abs(difference.mean) < margin:
        return 0
    return (difference.low > 0) - (difference.high < 0)


def likeness(difference: Interval, within: float) -> int:
    """1 if the whole interval lies within this distance of 0, −1 if none of it does, and otherwise 0."""
    if difference.low > within or difference.high < -within:
        return -1
    return 1 if -within <= difference.low and difference.high <= within else 0


def verdict(paper: int, fair: int) -> str:
    """From the directions under the two protocols, 1 being the claimed one. Both show wherever they differ."""
    if paper == fair:
        return {1: "holds", 0: "not shown", -1: "reversed"}[fair]
    return {
        (1, 0): "holds only under the paper's protocol",
        (0, 1): "holds only with fair tuning",
        (1, -1): "reversed by fair tuning",
        (0, -1): "reversed by fair tuning",
        (-1, 1): "reversed under the paper's protocol, holds with fair tuning",
        (-1, 0): "reversed under the paper's protocol, not shown with fair tuning",
    }[paper, fair]


def findings(claims: list[Claim], rows: pd.DataFrame, cells: pd.DataFrame, margins: dict[str, float]) -> pd.DataFrame:
    """For each claim: its verdict, its differences on originals under both protocols, and the fair one on the rest.

    `as_claimed` counts the cases under each protocol, and `edges` names the optima that lie at the end of a range.
    """

    def cited(frame: pd.DataFrame, claim: Claim) -> pd.DataFrame:
        found = frame[frame.table.isin(claim.tables) & (frame.metric == claim.metric)]
        return found.drop_duplicates([*CASE, "method"])

    return pd.DataFrame([_finding(claim, cited(rows, claim), cited(cells, claim), margins) for claim in claims])


def counted(findings: pd.DataFrame) -> str:
    """The verdicts on the studies' claims, and apart from them those on our own questions."""
    sentences = []
    for is_ours, some in findings.groupby("is_ours").verdict:
        counts = "; ".join(f"{n} × {name}" for name, n in Counter(some).most_common())
        sentences.append(f"{len(some)} {'tests of our own' if is_ours else 'claims'}: {counts}")
    return ". ".join(sentences)


def _over_images(pairs: pd.DataFrame) -> Interval:
    return interval(by_image(pairs), LEAST_IMAGES)


def _finding(claim: Claim, rows: pd.DataFrame, cells: pd.DataFrame, margins: dict[str, float]) -> dict[str, Any]:
    kind, own, cells = rows.kind.iloc[0], rows[rows.source.isin(_OWN)], cells[cells.status != NOT_APPLICABLE]
    labels, tuned = dict(zip(rows.method, rows.label, strict=True)), (claim.method + FAIR, claim.against + FAIR)
    stated, fairly = (
        differences(cells[cells.method == claim.method + end], cells[cells.method == claim.against + end])
        for end in ("", FAIR)
    )
    paper, fair = (pairs[pairs.source.isin(_OWN)] for pairs in (stated, fairly))
    cases, images = len(own.drop_duplicates(CASE)), own.image.nunique()

    def judged(difference: Interval) -> int:
        if claim.within:
            return likeness(difference, claim.within)
        return (-1 if metric_of(kind).better == "lower" else 1) * side(difference, margins.get(kind, 0))

    lacking = own.method[own.method.isin(tuned) & own.value.isna() & (own.status != FAILED)]
    if not cases:
        found = "not tested: no original image"
    elif len(lacking):
        found = f"not tested: {labels[lacking.iloc[0].removesuffix(FAIR)]} has no {rows.metric_label.iloc[0]}"
    elif paper.ours.count() + fair.ours.count() < 2 * cases:
        found = FAILED
    else:
        found = TOO_FEW if images < LEAST_IMAGES else verdict(judged(_over_images(paper)), judged(_over_images(fair)))
    edges = at_an_edge(own[own.method.isin(tuned)]).groupby(["method", "at_edge"], sort=False).size()
    return {
        **{"claim": claim.text, "section": "ours" if claim.ablation else claim.section, "is_ours": claim.ablation},
        **{"metric_label": rows.metric_label.iloc[0], "kind": kind, "images": images, "cases": cases, "verdict": found},
        **{"paper": _over_images(paper), "fair": _over_images(fair), "apart": _over_images(fairly.drop(fair.index))},
        **{"fair_side": judged(_over_images(fair)), "label_rival": labels.get(claim.against, claim.against)},
        "as_claimed": [sum(judged(Interval(gap, gap, gap)) == 1 for gap in pairs.ours) for pairs in (paper, fair)],
        "edges": "; ".join(f"{labels[m.removesuffix(FAIR)]} {name} ({n})" for (m, name), n in edges.items()),
    }
