"""Packing the arrays of the cache, fast, and without loss. A photograph in floats shrinks to about 70%."""

import io
import math
from typing import Any

import numpy as np
import tifffile

from restore.arrays import Array


def packed(array: Array) -> bytes:
    """A TIFF file. A sample differs little from its neighbour, so their differences compress well.

    A mask is stored as signed bytes, which no image has: TIFF's single bits lose all channels but the first.
    """
    file, layout = io.BytesIO(), "contig" if array.ndim == 3 and array.shape[2] > 1 else None
    samples = array.astype(np.int8) if array.dtype == bool else array
    options: dict[str, Any] = {"compression": "zstd", "compressionargs": {"level": 1}, "predictor": True}
    tifffile.imwrite(file, samples, photometric="minisblack", planarconfig=layout, maxworkers=1, **options)
    return file.getvalue()


def unpacked(data: bytes) -> Array:
    samples = tifffile.imread(io.BytesIO(data), maxworkers=1)
    return samples.astype(bool) if samples.dtype == np.int8 else samples


def shortened(image: Array, true: Array) -> Array:
    """A result rounded so that it packs well, to a step far below its error even where that is small."""
    small, peak = float(np.quantile(np.abs(true - image).ravel()[::7], 0.25)), float(np.abs(true).max())
    if not 1e-9 * peak < (most := min(small / 32, peak / 2**13)) or not np.abs(image).max() < 1e9 * peak:
        return image
    step = 2.0 ** math.floor(math.log2(most))
    rounded = np.rint(image / step) * step
    # The roundings cancel, unless the result has only a few levels.
    return (
        rounded
        if math.isclose(*(float(np.square(e).sum()) for e in (rounded - true, image - true)), rel_tol=2e-4)
        else image
    )
