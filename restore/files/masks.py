"""A mask from an image file: which samples of a picture to trust."""

from pathlib import Path

import numpy as np

from restore.arrays import Array, Mask
from restore.errors import RestoreError
from restore.files.formats.known import JPEG, WEBP, by_content
from restore.files.images import read_pages
from restore.files.page import Page
from restore.files.parts import file_and_part


def read_mask(path: Path | str) -> Mask:
    """True where the file is white or non-zero: (rows, columns), or (rows, columns, channels) if its channels differ.

    Soft edges and compression noise are cut halfway to white. Transparent pixels are not trusted, except around
    black strokes on an empty layer.
    """
    path = Path(path)
    page = next(read_pages(path))
    if page.count > 1:
        raise RestoreError(f"{path} has {page.count} pages, but a mask is one picture: save one page on its own")
    mask = _light(page.pixels, page.white, lossy=by_content(file_and_part(path)[0]) in (JPEG, WEBP))
    if page.alpha is not None and not (opaque := _light(page.alpha, Page(page.alpha).white)).all():
        mask = _with_transparency(page, mask, opaque)
    if not mask.any():
        raise RestoreError(f"{path} is black or transparent all over: make the pixels to trust white, the rest black")
    return mask[..., 0] if mask.shape[2] == 1 or (mask == mask[..., :1]).all() else mask


def _light(values: Array, white: float, lossy: bool = False) -> Mask:
    """With three axes. Values that all stay far below white are flags or labels, of which any but 0 counts."""
    levels = np.abs(np.nan_to_num(np.atleast_3d(values).astype(np.float32)))
    peak = float(levels.max())
    return levels > (min(peak, white) / 2 if lossy or peak > white / 2 else 0)


def _with_transparency(page: Page, light: Mask, opaque: Mask) -> Mask:
    visible = np.atleast_3d(page.pixels)[opaque[..., 0]] / page.white
    black, white = visible < 0.1, visible > 0.9
    if visible.size and black.all() and opaque.mean() < 0.5:  # strokes over what is not to be trusted
        return ~opaque
    if black.any() and white.any() and (black | white).mean() > 0.9:  # a mask in its own right, not a photograph
        return light & opaque
    return opaque
