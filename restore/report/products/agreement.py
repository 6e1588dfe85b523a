"""The scorecard: how many of a study's cells agree with the published ones, or of several studies'."""

from collections.abc import Iterator, Mapping
from typing import Any, Self

import pandas as pd

from restore.metrics.base import METRICS, RunMetric
from restore.metrics.psnr import Psnr
from restore.metrics.ssim import Ssim
from restore.report.analysis import agreement
from restore.report.analysis.kinds import in_decibels
from restore.report.formats.grid import Grid, Number, Share
from restore.report.formats.wording import case_label, whence
from restore.report.given import Given
from restore.report.products.base import TableProduct
from restore.report.products.tables import SpecTable
from restore.report.published import Published
from restore.study.plan.studies import Study

WITHIN = f"within {Psnr.tolerance} dB"


class Agreement(TableProduct):
    explains = True

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        yield cls(study.name, "agreement", parts=list(SpecTable.of(study)), place=3)

    def is_wanted(self, published: Published, evidence: bool) -> bool:
        columns = (each for table in self.parts if isinstance(table, SpecTable) for each in table.terms.methods.items())
        return bool({key[4] for key in published} - {name for name, entry in columns if entry.quoted})

    def grid(self, given: Given) -> Grid:
        groups, methods = {}, dict[str, str]()
        for (method, label, variant), counts in (
            agreement.tallies(given.cells, ["method", "label", "variant_of"]).to_dict("index").items()
        ):
            is_first = methods.setdefault(name := label + " (variant)" * bool(variant), method) == method
            groups[name if is_first else f"{name} ({method})",] = counts
        return _scorecard(["Column"], groups | {("In all",): agreement.total(given.cells)}, given.cells)


def by_paper(cells: pd.DataFrame) -> Grid:
    """The scorecard of several studies, with each role apart."""
    papers = {paper: roles for paper, its in cells.groupby("paper", sort=False) if (roles := agreement.by_role(its))}
    papers |= {"In all": agreement.by_role(cells)} if len(papers) > 1 else {}
    groups = {(paper, role): counts for paper, roles in papers.items() for role, counts in roles.items()}
    return _scorecard(["Paper", "Cells"], groups, cells)


def others_unexplained(cells: pd.DataFrame) -> str:
    """A sentence on the misses that the tables call unexplained, and that the scorecard leaves out."""
    own, others = (agreement.total(cells)[name] for name in ("unexplained", "other_unexplained"))
    return (
        f"The tables have {own + others} unexplained cells: the {own} counted here, and {others} in other metrics, on "
        "substitutes or in variants."
    ) * bool(others)


def tolerances() -> str:
    """Such as "0.5 dB, 0.01 in SSIM", for the metrics of an image."""
    of_images = (kind for kind in map(METRICS.find, METRICS.built_in) if not issubclass(kind, RunMetric))
    kinds = (kind for kind in of_images if kind.tolerance and not kind.is_relative)
    texts = (f"{kind.tolerance:g} {kind.unit or f'in {kind.label or kind.name}'}" for kind in kinds)
    return ", ".join(dict.fromkeys(texts))


def _left_out(cells: pd.DataFrame) -> Iterator[str]:
    for paper, metric in cells[agreement.blunt(cells)][["paper", "metric_label"]].drop_duplicates().to_numpy():
        yield f"The {metric} of {paper} is left out, because all its printed methods lie within the tolerance."


class Unexplained(TableProduct):
    explains = is_evidence = True

    @classmethod
    def of(cls, study: Study) -> Iterator[Self]:
        if study.diagnoses:
            yield cls(study.name, "unexplained", parts=list(SpecTable.of(study)), place=5)

    def grid(self, given: Given) -> Grid:
        note = "Every cell that the agreement counts as unexplained, and those of variants."
        grid, cells = Grid("Unexplained cells", note, ["Column", "Table", "Case"], is_grouped=True), given.cells
        is_open = (cells.cause == agreement.UNEXPLAINED) & (cells.source != "substitute") & in_decibels(cells)
        for cell in cells[is_open].itertuples():
            numbers = {"Ours": cell.value, "Published": cell.published, "Difference": cell.difference}
            grid.put_row(
                (cell.label, cell.table, case_label(cell)), {k: Number(x, cell.kind) for k, x in numbers.items()}
            )
        return grid


def _scorecard(stubs: list[str], groups: Mapping[Any, dict[Any, Any]], cells: pd.DataFrame) -> Grid:
    note = (
        f"PSNR or SNR cells that have a published value. A cell agrees {WITHIN}, and in SSIM within "
        f"{Ssim.tolerance}. The sums leave out variants of another column. A miss on an image that its diagnosis was "
        "fitted on is counted apart. An image is called the paper's original because its numbers fit, so the cells on "
        "substitutes are counted too. A calibrated cell uses a value that was inferred from the paper's results."
    )
    grid = Grid(
        "Agreement", " ".join(filter(None, [note, *_left_out(cells), others_unexplained(cells), whence(cells)])), stubs
    )
    for row, counts in groups.items():
        contents = {
            "Agree on originals": Share(counts["agree"], counts["compared"]),
            **{f"Within {size} dB": counts[size] for size in reversed(agreement.CLOSER)},
            "Median distance, dB": Number(counts["distance"] if counts["compared"] else float("nan"), Psnr.name),
            "Agree in SSIM": Share(counts["ssim_agree"], counts["ssim_compared"]),
            "Misses with a cause": counts["explained"],
            "On fitted images": counts["fitted"],
            "Unexplained": counts["unexplained"],
            **({"Not tested": counts["untested"]} if (cells.cause == agreement.UNTESTED).any() else {}),
            "Calibrated": counts["calibrated"],
            "Agree on substitutes": Share(counts["substitutes_agree"], counts["substitutes_compared"]),
        }
        grid.put_row(row, contents)
    return grid
