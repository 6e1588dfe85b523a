"""`restore.deblur`, from file to file."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from restore.arrays import Array, Mask
from restore.automatic.deblur import deblur
from restore.errors import RestoreWarning
from restore.files.comparison import check_sheet_target, write_sheet
from restore.files.page import Page
from restore.files.psf.writing import check_psf_target, write_psf
from restore.files.rewriting import Report, rewrite


@dataclass(frozen=True)
class Outputs:
    """Whether the result is stored as floats, and where the first page's PSF and comparison go, if anywhere."""

    floating: bool
    psf: Path | None
    sheet: Path | None

    def __post_init__(self) -> None:
        if self.psf:
            check_psf_target(self.psf)
        if self.sheet:
            check_sheet_target(self.sheet)

    @property
    def extras(self) -> list[Path]:
        return [path for path in (self.psf, self.sheet) if path]


def _hidden(page: Page) -> Mask | None:
    """True at the samples that are no part of the picture: no-data, and those under alpha 0.

    Some programs write an alpha of 0 everywhere, and mean nothing by it.
    """
    hidden = np.broadcast_to(page.gaps(), page.pixels.shape)
    if page.alpha is not None and page.alpha.any():
        hidden = (hidden.T | (page.alpha == 0).T).T
    return hidden if hidden.any() else None


def _outside(hidden: Mask, mask: Mask | None) -> Mask:
    """The samples to trust. A mask of the wrong shape is left for `deblur` to refuse."""
    if mask is None:
        return ~hidden
    return (mask.T & ~hidden.T).T if mask.shape in (hidden.shape, hidden.shape[:2]) else mask


def _keep_off_no_data(page: Page, image: Array) -> None:
    """Move each whole number that has landed on the no-data value one step back towards the input's."""
    if page.no_data is not None and image.dtype.kind in "iu":
        landed = image == page.no_data
        image[landed] = page.no_data + np.sign(page.pixels[landed] - page.no_data)


def deblur_file(
    source: Path, target: Path, psf: Array | str, progress: Callable[[float], None], outputs: Outputs, **options: Any
) -> list[Report]:
    """Restore each page on its own, and report what was chosen for it. `progress` gets the share of the file done."""
    numbers = count()
    first: list[Any] = []  # the first page before and after, and its PSF

    def change(page: Page) -> tuple[Array, Report]:
        before, hidden = next(numbers), _hidden(page)
        result = deblur(
            page.pixels,
            psf,
            dtype=None if outputs.floating or page.pixels.dtype.kind == "f" else page.pixels.dtype,
            progress=lambda done, total: progress((before + done / total) / page.count),
            **(options if hidden is None else options | {"mask": _outside(hidden, options.get("mask"))}),
        )
        _keep_off_no_data(page, result.image)
        if hidden is not None:
            result.image[hidden] = page.pixels[hidden]
            result.parameters["notes"].append("Samples that are transparent or no-data were left as they were.")
        if outputs.extras and not before:
            first.extend([page.pixels, result.image, result.psf])
            if page.count > 1:
                names = " and ".join(map(str, outputs.extras))
                result.parameters["notes"].append(f"This page, the first, is the one that went into {names}.")
        return result.image, {**result.parameters, "converged": result.converged}

    with warnings.catch_warnings(action="ignore", category=RestoreWarning):  # the reports carry them
        reports = rewrite(source, target, change, outputs.floating)
    if outputs.psf:
        write_psf(outputs.psf, first[-1])
    if outputs.sheet:
        write_sheet(outputs.sheet, *first)
    return reports
