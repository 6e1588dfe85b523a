"""From one image file to another, page by page, with new pixels and everything else kept."""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, TypeAlias

from restore.arrays import Array
from restore.errors import RestoreError
from restore.files.atomic import atomic
from restore.files.conversion import check_storable, converted
from restore.files.formats.known import JPEG, by_content, by_suffix
from restore.files.images import about, read_pages
from restore.files.page import Page

Report: TypeAlias = dict[str, Any]
# New pixels on the page's own scale, and a report. Any "clipped" and "warnings" in it are added to.
Change: TypeAlias = Callable[[Page], tuple[Array, Report]]


def rewrite(source: Path, target: Path, change: Change) -> list[Report]:
    """Write the changed pages of `source` to `target`, whole or not at all.

    Returns the report of each page, completed with its "shape", its "dtype", "clipped" and "warnings".
    """
    kind = by_suffix(target)
    reports: list[Report] = []

    def changed() -> Iterator[Page]:
        for page in read_pages(source):
            check_storable(page, target)
            _check_writable(target)
            dtype, white = page.pixels.dtype, page.white
            with about(f"{source}, page {len(reports) + 1}" if page.count > 1 else source):
                pixels, report = change(page)
            page = replace(page, pixels=pixels)  # lets go of the input before the output takes more memory
            page, clipped = converted(page, dtype, white, target, report.get("clipped", 0))
            del pixels
            if kind is JPEG and by_content(source) is not JPEG:
                page = page.warned("JPEG is lossy: write a PNG or a TIFF to keep every value")
            stored = {"shape": list(page.pixels.shape), "dtype": page.pixels.dtype.name}
            warnings = [*report.get("warnings", ()), *page.warnings]
            reports.append({**report, **stored, "clipped": clipped, "warnings": warnings})
            yield page

    pages = changed()
    try:
        first = next(pages)
        with atomic(target) as partial:
            kind.codec().write(partial, chain([first], pages))
    except OSError as error:
        raise RestoreError(
            f"{target} cannot be written ({error.strerror or error}): check the folder's permissions and free space"
        ) from None
    return reports


def _check_writable(target: Path) -> None:
    """Fail now, rather than after minutes of work."""
    if target.is_dir():
        raise RestoreError(f"{target} is a folder: move it, or choose another output")
    nearest = next((folder for folder in target.absolute().parents if folder.exists()), target.parent)
    tempfile.TemporaryFile(dir=nearest).close()
