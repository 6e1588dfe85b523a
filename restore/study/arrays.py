"""Reading the images and kernels that a spec names by file. `origin` is such a block, as a job's slice has it."""

from pathlib import Path

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError
from restore.files import mat
from restore.files.images import about, read_pages, to_plain
from restore.files.page import Page, split
from restore.files.psf.reading import read_psf
from restore.operators.kernels import psf
from restore.sources import sha256
from restore.study.store import Record


def _unchanged(origin: Record) -> Path:
    path = Path(origin["file"])
    if path.is_file() and origin["sha256"] not in ("unreadable", sha256(path)):
        raise RestoreError(f"{path} was replaced during the run: run again")
    return path


def read_page(path: Path, variable: str | None = None) -> Page:
    """The first page of an image file, or a matrix of a MATLAB file."""
    if not (variable or (path.suffix.lower() == ".mat" and mat.is_mat(path))):
        return next(read_pages(path))
    matrix = mat.read_matrix(path, variable, ("image", "x"))[0]
    with about(path):
        if matrix.ndim not in (2, 3):
            raise RestoreError(f"its matrix has shape {matrix.shape}, which is no image")
        return Page(*split(matrix, has_alpha=False))


def read_image(origin: Record, white: float | None = None) -> tuple[Array, Page]:
    """An image on [0, 1], and its page. Floating-point samples are read on the scale `white`, if that is known."""
    page = read_page(path := _unchanged(origin), origin.get("variable"))
    image = to_plain(page, path)
    return image * (page.white / white) if white and page.pixels.dtype.kind == "f" else image, page


def read_kernel(origin: Record) -> Array:
    """A kernel with sum 1."""
    if "file" not in origin:
        kernel = psf(origin.get("blur") or origin["matrix"])
    elif "variable" in origin:
        matrix = mat.read_matrix(path := _unchanged(origin), origin["variable"], ())[0]
        with about(path):
            kernel = psf(matrix)
    else:
        kernel = read_psf(str(_unchanged(origin)))[0]
    return np.ascontiguousarray(kernel[::-1, ::-1]) if origin.get("turn") else kernel
