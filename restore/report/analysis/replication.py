"""The rules that turn figures into the three answers about a paper. They are the same for every paper."""

from typing import Any

import pandas as pd

from restore.report.analysis.agreement import agrees
from restore.report.analysis.gains import differences
from restore.report.analysis.kinds import direction, in_decibels
from restore.report.analysis.verdicts import TOO_FEW
from restore.study.cases import CASE, FAILED
from restore.study.spec.model import Claim

YES, PARTLY, NO, NOT_SHOWN, NOT_TESTED = "yes", "partly", "no", "not shown", "not tested"
NEARLY_ALL, HALF = 0.9, 0.5
RULES = (
    f"The numbers repeat if {NEARLY_ALL:.0%} of the PSNR or SNR values of the paper's methods, on its own images, "
    "agree with the print, and partly if half do. Its conclusion is the comparisons that it puts first. One of them "
    "repeats if the method is ahead both in the mean and in most cases. It survives equal tuning if the audit's 95% "
    "interval over at least three images shows a lead. The answer is yes if all do, and partly if some do. The figure "
    "is the weakest one's."
)


def counted(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that the first answer rests on, and whether each `agrees`."""
    is_own = cells.difference.notna() & (cells.source != "substitute") & in_decibels(cells)
    own = cells[is_own & cells.role.isin(["proposed", "baseline"]) & (cells.variant_of == "")]
    return own.assign(agrees=agrees(own))


def of_numbers(own: pd.DataFrame) -> str:
    return YES if own.agrees.mean() >= NEARLY_ALL else PARTLY if own.agrees.mean() >= HALF else NO


def comparisons(cells: pd.DataFrame, claims: list[Claim]) -> pd.DataFrame:
    """Both methods' means and the wins, for each claim with cases on the paper's own images. The weakest is first."""
    found, own = [], cells[cells.source.isin(["original", "user"]) & ~cells.average & cells.value.notna()]
    own = own[own.source == "original"] if (own.source == "original").any() else own
    for claim in claims:
        cited = own[own.table.isin(claim.tables) & (own.metric == claim.metric)].drop_duplicates([*CASE, "method"])
        if len(pairs := differences(cited[cited.method == claim.method], cited[cited.method == claim.against])):
            leads, facts = (
                direction(pairs) * pairs.ours,
                pairs.iloc[0][["label", "label_rival", "kind", "metric_label"]],
            )
            means: dict[str, Any] = {name: pairs[name].mean() for name in ("ours", "value", "value_rival")}
            found.append({**facts, **means, "lead": leads.mean(), "ahead": (leads > 0).sum(), "cases": len(pairs)})
    every = pd.DataFrame(found)
    return every.assign(share=every.ahead / every.cases).sort_values(["share", "lead"]) if found else every


def of_conclusion(compared: pd.DataFrame) -> str:
    repeats = (compared.lead > 0) & (compared.share > HALF)
    return YES if repeats.all() else PARTLY if repeats.any() else NO


def of_fair_test(findings: pd.DataFrame) -> str:
    """From the audit's findings on the headline's claims."""
    if findings.verdict.str.startswith((NOT_TESTED, FAILED)).any():
        return NOT_TESTED
    if (findings.verdict == TOO_FEW).all():
        return TOO_FEW
    if (findings.fair_side == 1).any():
        return YES if (findings.fair_side == 1).all() else PARTLY
    return NO if (findings.fair_side == -1).any() else NOT_SHOWN
