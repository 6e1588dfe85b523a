"""Reading an image file of any known format."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError, about, decoding
from restore.files.formats import foreign
from restore.files.formats.codecs import codec_of
from restore.files.formats.known import FITS, FORMATS, MAT, by_content
from restore.files.page import Page
from restore.files.parts import file_and_part

# Those that mark a file as a picture. A MATLAB file may hold anything.
SUFFIXES = frozenset(suffix for kind in FORMATS if kind is not MAT for suffix in kind.suffixes)
_CLUTTER = ("thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r")


def is_clutter(path: Path) -> bool:
    """Whether a file is hidden, or one that an operating system leaves in folders of pictures."""
    return path.name.startswith(".") or path.name.lower() in _CLUTTER


def read_pages(path: Path) -> Iterator[Page]:
    """The pages of an image file, upright, each decoded when it is asked for.

    Only TIFF and FITS have more than one. The path may name a part of a file, as in data.mat:y or frame.fits:SCI.
    """
    path, part = file_and_part(path)
    kind = by_content(path)
    if kind is None:
        names = ", ".join(known.name for known in FORMATS)
        unknown = RestoreError(f"{path} is not an image in a known format: convert it to one of {names}")
        raise foreign.refusal(path) or unknown
    if part and kind not in (FITS, MAT):
        raise RestoreError(f"{path} is a {kind.name} file, which has no named parts: leave out :{part}")
    with about(path):
        codec = codec_of(kind)
    with decoding(path, kind.name):
        yield from codec.read(path, part) if part else codec.read(path)


def to_plain(page: Page, path: Path, white: float) -> Array:
    """A file's page in double precision, `white` at 1 and alpha dropped: (rows, columns) or (rows, columns, 3)."""
    if page.channels not in (1, 3):
        raise RestoreError(f"{path} has {page.channels} channels: convert it to grey or RGB")
    with about(path):
        page.check_finite()
    return np.ascontiguousarray(page.pixels, np.float64) / white
