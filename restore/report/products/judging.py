"""The one function that gives a paper its verdict."""

from collections.abc import Iterator

import pandas as pd

from restore.metrics.seconds import Seconds
from restore.report.analysis import diagnoses, replication, verdicts
from restore.report.analysis.replication import NOT_TESTED, YES
from restore.report.analysis.theory import conditions
from restore.report.formats.grid import Number
from restore.report.formats.verdict import Answer, Verdict
from restore.report.formats.wording import amount
from restore.report.given import Given
from restore.report.products.theory import long_runs
from restore.study.spec.model import Claim, Spec


def verdict(given: Given, spec: Spec, findings: pd.DataFrame | None, stored: Verdict) -> Verdict:
    """`findings` are those of the fair test of its claims. What this run cannot tell is taken from the `stored` one."""
    if given.mark or (given.cells.source == "stand-in").any():
        return stored
    own, claims = replication.counted(given.cells), [claim for claim in spec.claims if claim.text in spec.headline]
    found = dict(_numbers(given, spec, own)) | dict(_conclusion(given, claims)) | dict(_theorems(given, spec))
    found |= {} if findings is None else dict(_fair_test(findings[~findings.is_ours], spec.headline))
    if len(given.rows_for("diagnoses")):
        found |= dict(_weak_baselines(given))
    elif "weak" in stored and found.get("conclusion", Answer(""))[:2] == stored["conclusion"][:2]:
        found["weak"] = stored["weak"]
    whole = {
        part: answer for part, answer in stored.items() if part in ("fair", "tuning", "claims", "theorems")
    } | found
    is_repeated = "numbers" not in whole or whole["numbers"].word == YES
    why = whole.get("weak") or whole.get("tuning" if is_repeated else "misses")
    return whole | ({"why": why} if why else {})


def _numbers(given: Given, spec: Spec, own: pd.DataFrame) -> Iterator[tuple[str, Answer]]:
    if own.empty:
        return
    calibrated = f", {own.calibrated.sum()} calibrated" * bool(own.calibrated.any())
    yield "numbers", Answer(f"{own.agrees.sum()} of {len(own)} agree{calibrated}", replication.of_numbers(own))
    misses = own[~own.agrees]
    better, is_stored = ((misses.role == "baseline") & (misses.difference > 0)).sum(), bool(misses.from_reference.any())
    texts = {name: each.text for name, each in spec.diagnoses.items()}
    causes = misses.cause.map(texts).value_counts(sort=False).sort_values(ascending=False, kind="stable")
    if len(misses):
        first = "".join(
            f", and {n} fit the hypothesis “{text.partition('. ')[0].rstrip('.')}”" for text, n in causes[:1].items()
        )
        yield (
            "misses",
            Answer(
                f"Of its {len(misses)} misses, {better} are baselines that do better here than in print{first}.",
                "",
                is_stored,
            ),
        )
    if len(causes):
        yield "causes", Answer(" ".join(f"{text} ({n} cells)" for text, n in causes.items()), "", is_stored)


def _conclusion(given: Given, claims: list[Claim]) -> Iterator[tuple[str, Answer]]:
    if len(compared := replication.comparisons(given.cells, claims)):
        weakest = next(compared.itertuples())
        if weakest.kind == Seconds.name:  # only ratios mean anything on another machine
            size = f"{weakest.value / weakest.value_rival:.2f} of {weakest.label_rival}'s time"
        else:
            size = f"{amount(weakest.ours, weakest)} against {weakest.label_rival}"
        figure = f"{size}, ahead in {weakest.ahead} of {weakest.cases}"
        yield "conclusion", Answer(figure, replication.of_conclusion(compared))


def _fair_test(findings: pd.DataFrame, headline: list[str]) -> Iterator[tuple[str, Answer]]:
    if (first := findings[findings.claim.isin(headline)]).empty:
        return
    word = replication.of_fair_test(first)
    weakest = min(first.itertuples(), key=lambda each: (each.fair_side, each.as_claimed[1] / (each.cases or 1)))
    images = f"{weakest.images} image{'s' * (weakest.images != 1)}"
    if word == NOT_TESTED:
        yield "fair", Answer(weakest.verdict.partition(": ")[2], word)
        return
    if word == verdicts.TOO_FEW:
        yield "fair", Answer(f"ahead in {weakest.as_claimed[1]} of {weakest.cases} cases on {images}", word)
        why = f"Its comparisons use only {first.images.max()} images that we could identify, too few for a fair test."
    else:
        size = amount(weakest.fair.mean, weakest) + Number.around(weakest.fair, weakest.kind).spread
        yield "fair", Answer(f"{size} against {weakest.label_rival}", word)
        ends = {1: "holds", 0: f"is too small to show on {images}", -1: "turns into a deficit"}
        why = f"With equal tuning, its lead over {weakest.label_rival} {ends[weakest.fair_side]}."
    yield "tuning", Answer(why)
    failing = findings[(findings.verdict != verdicts.TOO_FEW) & (findings.fair_side != 1)].claim
    if len(failing):
        yield "claims", Answer(f"Not shown with equal tuning: {'; '.join(failing)}.")


def _theorems(given: Given, spec: Spec) -> Iterator[tuple[str, Answer]]:
    if spec.theory and spec.theory.conditions and len(runs := long_runs(given)):
        found = (
            each for each in conditions(runs, spec.theory).itertuples() if each.condition in spec.theory.conditions
        )
        failing = [f"“{f.condition.text}” is met in {f.holds} of {f.cases} cases" for f in found if f.holds < f.cases]
        yield "theorems", Answer(f"{'; '.join(failing) or 'Its conditions are met in every case that we tried'}.")


def _weak_baselines(given: Given) -> Iterator[tuple[str, Answer]]:
    """A lead that we do not find, but that returns under a diagnosis which makes the baselines worse."""
    for name, cells in diagnoses.together(given.tested).items():
        gains, rivals = (
            diagnoses.gains_under(cells),
            cells[(cells.role == "baseline") & cells.test.isin(["fit", "held out"])],
        )
        if (
            len(gains)
            and (gains.ours < 0).all()
            and (gains.diagnosed > 0).all()
            and (rivals.diagnosed < rivals.value).mean() > replication.HALF
        ):
            gain, holds = next(gains.sort_values("diagnosed").itertuples()), diagnoses.verdict(cells) == "holds"
            yield (
                "weak",
                Answer(
                    f"Its printed lead {'seems to' if holds else 'may'} come from weak baselines: with {name}, "
                    f"fitted to the print, it returns as {amount(gain.diagnosed, gain)} against "
                    f"{gain.label_rival}{'' if holds else ', but that hypothesis fails its test'}."
                ),
            )
