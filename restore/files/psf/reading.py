"""A PSF from what the user typed: a spec, or the name of an image, a .npy, a .mat or a text file."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from restore.arrays import Array
from restore.automatic.psf_repair import is_inverted
from restore.errors import RestoreError, about, decoding
from restore.files.formats import foreign, mat, npy
from restore.files.formats.known import MAT, NPY, by_content, first_bytes
from restore.files.images import SUFFIXES, read_pages
from restore.files.page import Page
from restore.files.parts import file_and_part
from restore.files.psf.matrix import parse_matrix
from restore.files.text import read_text
from restore.operators import kernels

_USUAL_NAMES = ("psf", "kernel", "h", "k")
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_psf(given: str) -> tuple[Array, list[str]]:
    """The kernel, scaled to sum 1, and warnings about how its file was read."""
    path = Path(given)
    if not (is_file(given) or re.search(r"[/\\]|\.[a-z]\w+$", given, re.IGNORECASE)):
        return kernels.psf(given), []
    matrix, warnings = _read(path)
    with about(path):
        kernel = kernels.psf(matrix)
    if matrix.ndim < 3 and matrix.dtype == np.float64 and abs(matrix.sum() - 1) < 1e-14:
        kernel = np.array(matrix, order="C", ndmin=2)  # dividing again would only move its last bits
    if is_inverted(np.atleast_3d(kernel).mean(axis=2)):
        warnings.append("it is dark on a light ground, but it is the light entries that count: invert it if need be")
    return kernel, [f"{path}: {warning}" for warning in warnings]


def is_file(given: str) -> bool:
    """Whether a text names a file that exists, or a part of one."""
    with suppress(OSError):  # a spec need not be a legal name
        return Path(given).is_file() or bool(file_and_part(Path(given))[1])
    return False


def _read(given: Path) -> tuple[Array, list[str]]:
    path, part = file_and_part(given)
    kind, head = by_content(path), first_bytes(path)
    if kind is MAT:
        return mat.read_matrix(path, part, _USUAL_NAMES)
    if kind is NPY:
        with decoding(path, NPY.name):
            array = npy.load(path)
        if array.ndim <= 2:
            return array, []
    if kind or part or path.suffix.lower() in SUFFIXES:
        page = next(read_pages(given))
        with about(path):
            return _from_page(page)
    if head.startswith(_SPREADSHEETS):
        raise RestoreError(f"{path} is a workbook or an archive: save the matrix as CSV, or as .npy")
    if refusal := foreign.refusal(path):
        raise refusal
    text = read_text(path)
    with about(path):
        return parse_matrix(text)


def _from_page(page: Page) -> tuple[Array, list[str]]:
    if page.count > 1:
        other = ", or name its extension after a colon" if page.fits else ""
        raise RestoreError(
            f"it has {page.count} pages, but a PSF is one picture: save the plane in focus on its own{other}"
        )
    channels, warnings = np.atleast_3d(page.pixels), list(page.warnings)
    matrix = channels.astype(np.float64)
    if page.channels > 4 or not (matrix.sum(axis=(0, 1)) > 0).all():
        matrix = matrix.mean(axis=2, keepdims=True)
        if page.channels > 1:
            warnings.append("its colour channels were averaged, since not all of them hold a PSF")
    if page.alpha is not None and not page.premultiplied and np.ptp(page.alpha):
        matrix *= page.alpha[..., None]
        warnings.append("it was multiplied by its alpha channel")
    return matrix[..., 0] if (matrix == matrix[..., :1]).all() else matrix, warnings
