"""The array that `deblur` returns, filled in a tile at a time."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from restore.arrays import Array, Mask
from restore.errors import RestoreError

_NOTICEABLE = 0.02  # of the light


class Output:
    """An image of the input's shape. If it holds integers, it keeps account of what rounding and clipping did."""

    def __init__(self, given: Array, dtype: DTypeLike | None) -> None:
        self.given = np.atleast_3d(given)
        self.image = np.empty(given.shape, _output_type(dtype, given.dtype))
        self._accounts: list[tuple[int, float, float]] = []  # samples clipped, light before, and what rounding added

    def store(self, rows: slice, columns: slice, planes: Array, unchanged: Mask) -> None:
        """Write these planes, but the input's own samples where they are to stay `unchanged`."""
        values = np.where(np.moveaxis(unchanged, 0, -1), self.given[rows, columns], np.moveaxis(planes, 0, -1))
        if self.image.dtype.kind != "f":
            limits, rounded = np.iinfo(self.image.dtype), np.rint(values)
            top = limits.max if limits.bits < 64 else np.nextafter(float(limits.max), 0)
            inside = np.clip(rounded, limits.min, top)
            self._accounts.append((int(np.sum(inside != rounded)), np.abs(values).sum(), np.sum(rounded - values)))
            values = inside
        np.atleast_3d(self.image)[rows, columns] = values

    @property
    def clipped(self) -> int:
        return sum(account[0] for account in self._accounts)

    def warnings(self) -> list[str]:
        light, added = (sum(account[n] for account in self._accounts) for n in (1, 2))
        return light_warnings(light, added, self.image.dtype)


def light_warnings(light: float, added: float, dtype: np.dtype[Any]) -> list[str]:
    """A warning if storing an image in this type has `added` a noticeable share of its total `light`, or lost one."""
    if not (0 < light < np.inf and abs(added) > _NOTICEABLE * light):
        return []
    return [
        f"storing it as {dtype} changed the total light by {added / light:+.1%}: floats keep it, as deblur --float does"
    ]


def _output_type(asked: DTypeLike | None, given: np.dtype[Any]) -> np.dtype[Any]:
    try:
        dtype = np.result_type(given, np.float32) if asked is None else np.dtype(asked)
    except TypeError:
        dtype = np.dtype(object)
    if dtype.kind not in "iuf":
        raise RestoreError(f"the result cannot have type {asked!r}: give an integer or floating-point dtype")
    return dtype
