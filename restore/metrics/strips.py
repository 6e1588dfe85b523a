"""Walking through images a few rows at a time, so that no full-size copy is made."""

import math

from restore.arrays import Array
from restore.errors import RestoreError

_STRIP_SAMPLES = 1 << 20


def strips(shape: tuple[int, ...]) -> list[slice]:
    """Runs of rows, of about a million samples each, that cover an array of this shape."""
    height = max(1, _STRIP_SAMPLES // max(1, math.prod(shape[1:])))
    return [slice(top, min(top + height, shape[0])) for top in range(0, shape[0], height)]


def check_same_shape(reference: Array, image: Array) -> None:
    """Refuse a pair that NumPy might broadcast into a meaningless score."""
    if reference.shape != image.shape:
        first, second = ("×".join(map(str, array.shape)) for array in (reference, image))
        raise RestoreError(f"the reference is {first} but the image is {second}: give both the same size and channels")
