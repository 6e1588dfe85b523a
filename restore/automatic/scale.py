"""The nominal white level of an image, from its type and its values."""

import numpy as np

from restore.arrays import Array

_DEPTHS = (255.0, 1023.0, 4095.0, 16383.0, 65535.0)
NOMINAL = (1.0, *_DEPTHS)
# Each usual white level of floating-point data, with the range of peaks that it explains. Noise may overshoot it.
_FLOAT_LEVELS = ((1.0, 1 / 64, 2.5), (255.0, 8.0, 512.0), *((level, level / 4, 1.25 * level) for level in _DEPTHS[1:]))
_CHUNK = 1 << 20  # samples examined at a time


def full_scale(image: Array) -> float:
    """The value that stands for white.

    8-bit data has 255. Wider integers have the first of 8, 10, 12, 14 and 16 bits that holds them. Floats have 1, or
    one of those levels, allowing for noise beyond it. Data on any other scale has its own largest magnitude.
    """
    if image.dtype.kind == "b":
        return 1.0
    if image.dtype.kind in "iu" and image.itemsize == 1:
        return float(np.iinfo(image.dtype).max)
    peak = _peak(image)
    if image.dtype.kind in "iu":
        return next((level for level in _DEPTHS if peak <= level), peak)
    return next((level for level, least, most in _FLOAT_LEVELS if least <= peak <= most), peak or 1.0)


def _peak(image: Array) -> float:
    """The largest finite magnitude, or 0 if there is none."""
    peak = 0.0
    step = max(1, _CHUNK * len(image) // max(image.size, 1))
    for start in range(0, len(image), step):
        part = image[start : start + step]
        finite = np.isfinite(part) if part.dtype.kind == "f" else True
        peak = max(peak, float(part.max(initial=0, where=finite)), -float(part.min(initial=0, where=finite)))
    return peak
