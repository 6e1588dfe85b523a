"""Reading the images and kernels that a spec names by file."""

from pathlib import Path

from restore.arrays import Array
from restore.errors import RestoreError, about
from restore.files.formats import mat
from restore.files.images import read_pages
from restore.files.page import Page, split
from restore.files.psf.reading import read_psf
from restore.operators.kernels import psf


def read_page(path: Path, variable: str | None = None) -> Page:
    """The first page of an image file, or a matrix of a MATLAB file."""
    if not (variable or (path.suffix.lower() == ".mat" and mat.is_mat(path))):
        return next(read_pages(path))
    matrix = mat.read_matrix(path, variable, ("image", "x"))[0]
    with about(path):
        if matrix.ndim not in (2, 3):
            raise RestoreError(f"its matrix has shape {matrix.shape}, which is no image")
        return Page(*split(matrix, has_alpha=False))


def read_kernel(path: Path, variable: str | None) -> tuple[Array, list[str]]:
    """A kernel with sum 1, and warnings about how its file was read."""
    if not variable:
        return read_psf(str(path))
    matrix, warnings = mat.read_matrix(path, variable, ())
    with about(path):
        return psf(matrix), warnings
