"""How far our cells lie from the published ones, and how many agree."""

import pandas as pd

from restore.metrics.ssim import Ssim
from restore.report.analysis.kinds import in_decibels, metrics
from restore.study.cases import CASE

CLOSER = (0.1, 0.2)  # dB
ROLES = {"proposed": "Proposed", "baseline": "Baselines", "degraded": "Degraded"}

# The causes of a miss that need no diagnosis.
UNEXPLAINED, SUBSTITUTE, DRAW = "unexplained", "substitute image", "draw of the noise"
UNTESTED = "not tested"  # a diagnosis covers it, but this run has not tried that


def distance(cells: pd.DataFrame, values: pd.Series | None = None) -> pd.Series:
    """Each compared cell's distance from the published value, in tolerances, or that of other values for the cells."""
    allowed = [metric.tolerance_at(each) for metric, each in zip(metrics(cells), cells.published, strict=True)]
    gaps = cells.difference if values is None else (values - cells.published).where(cells.difference.notna())
    return (gaps.abs() / pd.Series(allowed, cells.index, dtype=float)).where(gaps != 0, 0)


def agrees(cells: pd.DataFrame, values: pd.Series | None = None) -> pd.Series:
    return distance(cells, values) <= 1


def blunt(cells: pd.DataFrame) -> pd.Series:
    """Whether each cell's metric cannot tell its paper's methods apart: in print, all agree on every original."""
    own = cells[cells.difference.notna() & (cells.source != "substitute") & (cells.role != "degraded")]
    printed = own.groupby(["paper", "table", *CASE, "metric"]).published
    rivals = own.assign(alike=agrees(own, printed.transform("min")))[printed.transform("size") > 1]
    found = rivals[~in_decibels(rivals)].groupby(["paper", "metric"]).alike.all()
    return pd.Series([found.get(key, False) for key in zip(cells.paper, cells.metric, strict=True)], cells.index, bool)


def tallies(cells: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The counts of the scorecard, for each group that has a compared cell.

    They are of PSNR or SNR on originals, as which a spec's own files count, unless their names say otherwise.
    """
    cells = cells[cells.difference.notna() & ~(blunt(cells) & agrees(cells))]
    decibels, is_own, agree = in_decibels(cells), cells.source != "substitute", agrees(cells)
    counted, ssim, gap = decibels & is_own, (cells.kind == Ssim.name) & is_own, cells.difference.abs()
    is_open = cells.cause.isin(["", UNEXPLAINED]) & ~agree
    flags: dict[object, pd.Series] = {
        "compared": counted,
        "agree": counted & agree,
        **{size: counted & (gap <= size) for size in CLOSER},
        "explained": counted & ~agree & ~is_open & ~cells.fitted & (cells.cause != UNTESTED),
        "fitted": counted & cells.fitted,
        "unexplained": counted & is_open,
        "untested": counted & (cells.cause == UNTESTED),
        "calibrated": counted & cells.calibrated,
        "ssim_compared": ssim,
        "ssim_agree": ssim & agree,
        "substitutes_compared": decibels & ~is_own,
        "substitutes_agree": decibels & ~is_own & agree,
        "other_unexplained": ~counted & is_open,
    }
    keys = [cells[name] for name in by]
    found = pd.DataFrame(flags).groupby(keys, sort=False).sum()
    return found.assign(distance=gap.where(counted).groupby(keys, sort=False).median())


def total(cells: pd.DataFrame) -> dict[object, float]:
    """The counts over all the cells but a variant's, which would count one result twice.

    The misses without a cause in a variant join the `other_unexplained`, so that the two counts cover every one.
    """
    found = tallies(cells.assign(is_variant=cells.variant_of != ""), ["is_variant"])
    own, variants = found.reindex([False, True], fill_value=0).to_dict("records")
    return own | {
        "other_unexplained": own["other_unexplained"] + variants["other_unexplained"] + variants["unexplained"],
        "stand_ins": int((in_decibels(cells) & (cells.source == "stand-in")).sum()),
    }


def by_role(cells: pd.DataFrame) -> dict[str, dict[object, float]]:
    """The counts of each role, without variants."""
    found = tallies(cells[cells.variant_of == ""], ["role"]).to_dict("index")
    return {name: found[role] for role, name in ROLES.items() if role in found}
