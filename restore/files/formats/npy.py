"""NumPy's .npy, never unpickled."""

import math
from collections.abc import Iterator
from pathlib import Path

from numpy.lib import format as npy

from restore.arrays import Array
from restore.errors import RestoreError
from restore.files.page import Page, check_size, split


def load(path: Path) -> Array:
    """The array, if its header promises real numbers, and no more of them than an image may have."""
    with path.open("rb") as file:
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.kind not in "buif":
            raise RestoreError(f"it holds values of type {dtype}: save an array of real numbers")
        rows, columns, *rest = (*shape, 1, 1)
        check_size(rows, columns, math.prod(rest))
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)


def read(path: Path) -> Iterator[Page]:
    """The array as one page. The last of two or four channels is alpha, as in a PNG."""
    yield _as_page(load(path))


def _as_page(samples: Array) -> Page:
    if samples.ndim not in (2, 3) or math.prod(samples.shape[2:]) > 4:
        raise RestoreError(
            f"it has shape {samples.shape}: give (rows, columns) or (rows, columns, 1 to 4 channels), "
            "or save a stack as a multi-page TIFF"
        )
    page = Page(*split(samples, samples.shape[2:] in ((2,), (4,))))
    return (
        page if page.alpha is None else page.warned(f"the last of its {samples.shape[2]} channels was taken as alpha")
    )


def write(path: Path, pages: Iterator[Page]) -> None:
    """Write one page."""
    samples = next(pages).samples()
    with path.open("wb") as file:  # np.save overlooks a disk that fills during its last block
        npy.write_array_header_1_0(file, npy.header_data_from_array_1_0(samples))
        file.write(samples.data)
