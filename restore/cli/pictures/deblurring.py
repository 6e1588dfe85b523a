"""`restore.deblur`, from file to file."""

import warnings
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

from restore.arrays import Array
from restore.automatic.deblur import deblur
from restore.errors import RestoreWarning
from restore.files.page import Page
from restore.files.rewriting import Report, rewrite


def deblur_file(
    source: Path, target: Path, kernel: Array, progress: Callable[[float], None], floating: bool, **options: Any
) -> list[Report]:
    """Restore each page on its own, and report what was chosen for it. `progress` gets the share of the file done."""
    numbers = count()

    def change(page: Page) -> tuple[Array, Report]:
        before = next(numbers)
        result = deblur(
            page.pixels,
            kernel,
            dtype=None if floating or page.pixels.dtype.kind == "f" else page.pixels.dtype,
            progress=lambda done, total: progress((before + done / total) / page.count),
            **options,
        )
        return result.image, {**result.parameters, "converged": result.converged}

    with warnings.catch_warnings(action="ignore", category=RestoreWarning):  # the reports carry them
        return rewrite(source, target, change, floating)
