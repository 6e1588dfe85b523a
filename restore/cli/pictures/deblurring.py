"""`restore.deblur`, from file to file."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from restore.arrays import Array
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


def deblur_file(
    source: Path, target: Path, psf: Array | str, progress: Callable[[float], None], outputs: Outputs, **options: Any
) -> list[Report]:
    """Restore each page on its own, and report what was chosen for it. `progress` gets the share of the file done."""
    numbers = count()
    first: list[Any] = []  # the first page before and after, and its PSF

    def change(page: Page) -> tuple[Array, Report]:
        before = next(numbers)
        result = deblur(
            page.pixels,
            psf,
            dtype=None if outputs.floating or page.pixels.dtype.kind == "f" else page.pixels.dtype,
            progress=lambda done, total: progress((before + done / total) / page.count),
            **options,
        )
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
