"""Cutting a large image into overlapping tiles, and working on them in parallel."""

import itertools
import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from scipy import fft

from restore.arrays import Array

T = TypeVar("T")
SIDE = 640  # the most pixels that a tile keeps along an axis, unless the PSF is large
_MOST_THREADS = 8  # each holds a tile's working arrays


@dataclass(frozen=True)
class Span:
    """One axis of a tile: the positions it reads, those it writes, and where the latter lie among the former."""

    source: Array
    target: slice
    kept: slice


def plan(shape: tuple[int, ...], psf_shape: tuple[int, ...], boundary: str) -> tuple[list[tuple[Span, Span]], bool]:
    """The tiles, and whether there is just one, which wraps around.

    Tiles overlap by a margin that is thrown away. A periodic or reflexive border is that margin, wrapped or mirrored.
    """
    margin = 24 + 2 * max(psf_shape)
    side = max(SIDE, 4 * margin)
    whole = shape[0] * shape[1] <= 1.5 * side**2
    wraps = whole and boundary == "periodic"
    rows, columns = (
        _spans(length, 1 if whole else _count(length, side, margin, extent), margin, "open" if wraps else boundary)
        for length, extent in zip(shape[:2], psf_shape, strict=True)
    )
    return list(itertools.product(rows, columns)), wraps


def padded_length(length: int, psf_length: int) -> int:
    """An even, fast FFT size with room for the scene beyond both borders."""
    return 2 * fft.next_fast_len((length + psf_length + 8) // 2, real=True)


def _count(length: int, side: int, margin: int, psf_length: int) -> int:
    """The number of tiles along an axis that wastes least on margins and padding."""
    fewest = math.ceil(length / side)
    counts = range(fewest, fewest + fewest // 2 + 1)
    return min(counts, key=lambda n: n * padded_length(math.ceil(length / n) + 2 * margin, psf_length))


def _spans(length: int, count: int, margin: int, boundary: str) -> Iterator[Span]:
    for start, stop in itertools.pairwise(length * n // count for n in range(count + 1)):
        first, last = start - margin, stop + margin
        if boundary == "open":
            first, last = max(first, 0), min(last, length)
        source = np.arange(first, last) % (2 * length)
        source = source % length if boundary == "periodic" else np.minimum(source, 2 * length - 1 - source)
        yield Span(source, slice(start, stop), slice(start - first, stop - first))


def threads() -> int:
    """The processors that this process may use, or OMP_NUM_THREADS if that is fewer."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return max(1, min(allowed, _MOST_THREADS, int(asked) if asked.isdecimal() else allowed))


def each(work: Callable[..., T], tiles: Sequence[tuple[Any, ...]]) -> Iterator[T]:
    """The result for each tile, or other arguments. An error or an interrupt cancels those that have not begun."""
    workers = min(threads(), len(tiles))
    if workers == 1:
        for tile in tiles:
            with fft.set_workers(threads()):  # a lone tile leaves the other processors to its transforms
                result = work(*tile)
            yield result
        return
    pool = ThreadPoolExecutor(workers)
    try:
        yield from pool.map(work, *zip(*tiles, strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
