"""Array types, and the two layouts of an image: channels last at the front door, planes inside."""

import ctypes
import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]


def address_of(array: Array) -> int:
    """`array.ctypes.data`, three times as fast for an array that is contiguous and writable."""
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type, unused-ignore]
    except (TypeError, ValueError):
        return array.ctypes.data


def aligned(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """An empty array that begins on a cache line, so that no vector of its numbers straddles two."""
    room = np.empty(math.prod(shape) + 16, dtype)
    return np.ndarray(shape, dtype, room, -address_of(room) % 64)


def to_planes(image: Array) -> Array:
    """(rows, columns) or (rows, columns, channels) as contiguous (channels, rows, columns)."""
    return np.ascontiguousarray(image[None] if image.ndim == 2 else np.moveaxis(image, -1, 0))


def from_planes(planes: Array, ndim: int) -> Array:
    """The inverse of `to_planes` for an image that had `ndim` axes."""
    return planes[0] if ndim == 2 else np.ascontiguousarray(np.moveaxis(planes, 0, -1))
