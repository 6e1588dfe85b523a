"""PGM and PPM, binary and plain. Pillow would rescale by the stated maximum, and cut 16-bit colour to 8 bits."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from restore.files.page import Page, check_size, split
from restore.metrics.strips import strips

_COMMENT = rb"#[^\r\n]*+"
_NUMBER = rb"(?:\s|%b)++(\d+)" % _COMMENT
_HEADER = re.compile(rb"P(\d)%b(?:%b)?\s" % (_NUMBER * 3, _COMMENT))


def read(path: Path) -> Iterator[Page]:
    """The file's one page."""
    yield _decode(path)


def _decode(path: Path) -> Page:
    with path.open("rb") as file:
        header = _HEADER.match(file.read(1 << 16))
        if not header or not 0 < int(header[4]) < 65536:
            raise ValueError("bad header")
        kind, columns, rows, white = map(int, header.groups())
        check_size(rows, columns)
        shape = (rows, columns, 3 if kind in (3, 6) else 1)
        count, dtype = math.prod(shape), np.dtype("u1" if white < 256 else ">u2")
        file.seek(header.end())
        if kind in (2, 3):
            samples = np.fromstring(re.sub(_COMMENT, b"", file.read()), np.int64, sep=" ")[:count]
        else:
            # A header written in text mode on Windows ends in two bytes.
            if header[0].endswith(b"\r") and path.stat().st_size == header.end() + 1 + count * dtype.itemsize:
                file.read(1)
            samples = np.fromfile(file, dtype, count)
        more = re.match(rb"\s*P[56]\s", file.read(8))
    if samples.size < count:
        raise ValueError(f"{samples.size} of {count} samples")
    if samples.min() < 0 or samples.max() > white:
        raise ValueError(f"samples outside its stated range, 0 to {white}")
    pixels, _ = split(samples.astype(dtype, copy=False).reshape(shape), has_alpha=False)
    page = Page(pixels, stated_white=None if white in (255, 65535) else white)
    return page.warned("only the first of its pictures was read") if more else page


def write(path: Path, pages: Iterator[Page]) -> None:
    """Write one page in the binary form."""
    page = next(pages)
    pixels = page.pixels
    white = page.stated_white or np.iinfo(pixels.dtype).max
    with path.open("wb") as file:
        file.write(b"P%d\n%d %d\n%d\n" % (5 if page.channels == 1 else 6, pixels.shape[1], pixels.shape[0], white))
        for rows in strips(pixels.shape):
            file.write(pixels[rows].astype(pixels.dtype.newbyteorder(">")).tobytes())
