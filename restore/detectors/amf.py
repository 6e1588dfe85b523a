"""The adaptive median filter, which finds salt-and-pepper noise.

Hwang and Haddad, "Adaptive median filters: new algorithms and results", IEEE Trans. Image Process. 4(4), 1995.
"""

import numpy as np

from restore.arrays import Array, Mask
from restore.compiled.decorators import compiled, inlined
from restore.detectors.planes import as_plane
from restore.errors import RestoreError


def amf(image: Array, window: int = 19, low: float = 0.0, high: float = 1.0) -> tuple[Array, Mask]:
    """The filtered plane, and True at its impulses: the pixels that the filter changes and that equal `low` or `high`.

    Each pixel takes the smallest of the windows 3×3, 5×5, … `window`×`window` with min < median < max. It is kept if
    it too lies strictly between that min and max, and otherwise becomes the median. If no window qualifies it becomes
    the median of the largest. Windows read the unmodified input, extended symmetrically.
    """
    if window < 3 or window % 2 != 1:
        raise RestoreError(f"the AMF window is {window}: give an odd width of 3 or more")
    plane = as_plane(image)
    reach = int(window) // 2
    filtered = np.empty_like(plane)
    _filter(np.pad(plane, reach, mode="symmetric"), reach, filtered, np.empty(int(window) ** 2, plane.dtype))
    extreme = (plane == plane.dtype.type(low)) | (plane == plane.dtype.type(high))
    return filtered, extreme & (filtered != plane)


@compiled
def _filter(padded: Array, reach: int, filtered: Array, values: Array) -> None:
    for i in range(filtered.shape[0]):
        for j in range(filtered.shape[1]):
            filtered[i, j] = _pixel(padded, i + reach, j + reach, reach, values)


@inlined
def _pixel(padded: Array, i: int, j: int, reach: int, values: Array) -> float:
    """Grow the window ring by ring. The median is an extreme exactly when that extreme fills over half the window."""
    centre = least = most = values[0] = padded[i, j]
    size = at_least = at_most = 1
    for radius in range(1, reach + 1):
        start, bounds = size, (least, most)
        for k in range(-radius, radius):
            a, b = padded[np.uintp(i - radius), np.uintp(j + k)], padded[np.uintp(i + k), np.uintp(j + radius)]
            c, d = padded[np.uintp(i + radius), np.uintp(j - k)], padded[np.uintp(i - k), np.uintp(j - radius)]
            values[size], values[size + 1], values[size + 2], values[size + 3] = a, b, c, d
            least, most = min(least, min(min(a, b), min(c, d))), max(most, max(max(a, b), max(c, d)))
            size += 4
        at_least *= least == bounds[0]
        at_most *= most == bounds[1]
        for k in range(start, size):
            at_least += values[np.uintp(k)] == least
            at_most += values[np.uintp(k)] == most
        if max(at_least, at_most) <= size // 2:
            if least < centre < most:
                return centre
            return _ranked_between(values, size, least, most, size // 2 - at_least)
    return least if at_least > size // 2 else most


@inlined
def _ranked_between(values: Array, size: int, least: float, most: float, rank: int) -> float:
    """The value of this rank among those of values[:size] strictly between `least` and `most`. Overwrites them."""
    count = 0
    for k in range(size):
        value = values[np.uintp(count)] = values[k]
        count += (least < value) & (value < most)
    answer = most
    for k in range(count):
        not_above = 0
        for other in range(count):
            not_above += values[other] <= values[k]
        answer = min(answer, values[k] if not_above > rank else most)
    return answer
