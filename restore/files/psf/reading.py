"""A PSF from what the user typed: a spec, or the name of an image, a .npy, a .mat or a text file."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError
from restore.files.formats import npy
from restore.files.formats.known import NPY, by_content, first_bytes
from restore.files.images import SUFFIXES, about, decoding, read_pages
from restore.files.page import Page, check_size
from restore.files.psf.matrix import parse_matrix
from restore.files.text import read_text
from restore.operators import kernels

_USUAL_NAMES = ("psf", "kernel", "h", "k")
_NUMERIC = re.compile(r"double|single|u?int\d+|logical|sparse")  # MATLAB's classes
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_psf(given: str) -> tuple[Array, list[str]]:
    """The kernel, scaled to sum 1, and warnings about how its file was read."""
    path = Path(given)
    if not _is_file_name(given):
        return kernels.psf(given), []
    matrix, warnings = _read(path)
    with about(path):
        kernel = kernels.psf(matrix)
    border = np.concatenate([kernel[0], kernel[-1], kernel[:, 0], kernel[:, -1]])
    if min(kernel.shape) > 2 and kernel.mean() < np.median(border) == kernel.max() > 1.01 * kernel.min():
        warnings.append("it is dark on a light ground, but it is the light entries that count: invert it if need be")
    return kernel, [f"{path}: {warning}" for warning in warnings]


def _is_file_name(given: str) -> bool:
    with suppress(OSError):  # a spec need not be a legal name
        if Path(given).is_file():
            return True
    return re.search(r"[/\\]|\.[a-z]\w+$", given, re.IGNORECASE) is not None


def _read(path: Path) -> tuple[Array, list[str]]:
    kind, head = by_content(path), first_bytes(path)
    if kind is NPY:
        with decoding(path, NPY.name):
            array = npy.load(path)
        if array.ndim <= 2:
            return array, []
    if kind or path.suffix.lower() in SUFFIXES:
        page = next(read_pages(path))
        with about(path):
            return _from_page(page)
    # Version 4 has no signature, but starts with a small integer; `save -ascii` writes text under the same suffix.
    if re.match(rb"MATLAB \d\.\d MAT-file", head) or (path.suffix.lower() == ".mat" and b"\0\0" in head[:4]):
        with decoding(path, "MATLAB"):
            return _from_mat(path, head)
    if head.startswith(_SPREADSHEETS):
        raise RestoreError(f"{path} is a workbook or an archive: save the matrix as CSV, or as .npy")
    text = read_text(path, ascii_only=True)
    with about(path):
        return parse_matrix(text)


def _from_page(page: Page) -> tuple[Array, list[str]]:
    if page.count > 1:
        raise RestoreError(f"it has {page.count} pages, but a PSF is one picture: save the plane in focus on its own")
    channels, warnings = np.atleast_3d(page.pixels), list(page.warnings)
    matrix = channels.mean(axis=2, dtype=np.float64)
    if (channels != channels[..., :1]).any():
        warnings.append("its colour channels were averaged")
    if page.alpha is not None and not page.premultiplied and np.ptp(page.alpha):
        matrix *= page.alpha
        warnings.append("it was multiplied by its alpha channel")
    return matrix, warnings


def _from_mat(path: Path, head: bytes) -> tuple[Array, list[str]]:
    """The file's only matrix, or the one with a PSF's usual name."""
    from scipy import io, sparse

    if head.startswith(b"MATLAB 7.3"):
        raise RestoreError("version 7.3 MAT-files cannot be read: save it again with MATLAB's -v7 option")
    with path.open("rb") as file:
        numeric = {name: shape for name, shape, kind in io.whosmat(file) if _NUMERIC.fullmatch(kind)}
        matrices = [name for name, shape in numeric.items() if max(shape) > 1] or list(numeric)
        chosen = [name for usual in _USUAL_NAMES for name in matrices if name.lower() == usual][:1] or matrices
        if len(chosen) != 1:
            found = f"several matrices ({', '.join(chosen)})" if chosen else "no plain matrix"
            raise RestoreError(f"it holds {found}: save the PSF in a variable named psf")
        name = chosen[0]
        check_size(*numeric[name][:3])
        file.seek(0)
        matrix = io.loadmat(file, variable_names=[name])[name]
    warnings = [f"of its {len(matrices)} matrices, {name} was taken as the PSF"] if len(matrices) > 1 else []
    return matrix.toarray() if sparse.issparse(matrix) else matrix, warnings
