"""Point-spread functions, equal to those of MATLAB's fspecial."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from restore.arrays import Array
from restore.errors import RestoreError, unknown

_EPS = 2.0**-52
_LARGEST = 2048  # pixels across: beyond this a spec is surely a slip, and would take gigabytes


def gaussian(size: float, sigma: float) -> Array:
    """A size × size Gaussian, sampled symmetrically about its middle."""
    x = np.arange(int(size)) - (size - 1) / 2
    squared = x[:, None] ** 2 + x**2
    weights = np.exp(-(squared - squared.min()) / (2 * sigma**2))
    return np.where(weights < _EPS, 0, weights)


def average(size: float) -> Array:
    """A size × size box."""
    return np.ones((int(size), int(size)))


def disk(radius: float) -> Array:
    """The exact area that each pixel shares with a centred disc."""

    def primitive(x: Array) -> Array:
        return (x * np.sqrt(np.maximum(radius**2 - x**2, 0)) + radius**2 * np.arcsin(np.minimum(x / radius, 1))) / 2

    half = math.ceil(radius - 0.5)
    edges = np.arange(-half, half + 2) - 0.5
    a = np.minimum(np.abs(edges), radius)
    b = a[:, None]
    t = np.minimum(a, np.sqrt(np.maximum(radius**2 - b**2, 0)))
    # The signed area of the disc between the origin and each pixel corner.
    area = np.sign(edges) * np.sign(edges)[:, None] * (b * t + primitive(a) - primitive(t))
    weights = np.diff(np.diff(area, axis=0), axis=1)
    return np.where(weights < 1e-12 * weights.max(), 0, weights)


def motion(length: float, angle: float) -> Array:
    """An anti-aliased segment, `angle` degrees counter-clockwise from the horizontal."""
    half = (max(length, 1) - 1) / 2
    c, s = math.cos(math.radians(angle % 180)), math.sin(math.radians(angle % 180))
    columns, rows = (math.floor(half * abs(t) + 1 - max(length, 1) * _EPS) for t in (c, s))
    x, y = np.arange(-columns, columns + 1), np.arange(rows, -rows - 1, -1)[:, None]
    along, across = x * c + y * s, y * c - x * s
    distance = np.where(x**2 + y**2 < half**2, np.abs(across), np.hypot(across, half - np.abs(along)))
    return np.where(x * y * c < 0, 0, np.maximum(1 - distance, 0))


_FAMILIES: dict[str, tuple[Callable[..., Array], str]] = {
    "gaussian": (gaussian, "gaussian:9,5"),
    "average": (average, "average:9"),
    "disk": (disk, "disk:3"),
    "motion": (motion, "motion:20,60"),
    "none": (lambda: np.ones((1, 1)), "none"),
}


def _from_spec(spec: str) -> Array:
    family, _, arguments = spec.strip().lower().partition(":")
    if family not in _FAMILIES:
        raise unknown("kind of PSF", family, _FAMILIES)
    make, example = _FAMILIES[family]
    try:
        numbers = [float(text) for text in arguments.split(",")] if arguments else []
    except ValueError:
        numbers = [math.nan]
    if len(numbers) != example.count(":") + example.count(",") or not all(map(math.isfinite, numbers)):
        raise RestoreError(f"cannot read the PSF spec {spec!r}: write it like {example}")
    sizes = numbers[:1] if family == "motion" else numbers
    if any(size <= 0 for size in sizes) or (family in ("gaussian", "average") and not numbers[0].is_integer()):
        raise RestoreError(f"the PSF spec {spec!r} needs positive sizes, in whole pixels for a window: try {example}")
    if numbers and numbers[0] > _LARGEST:
        raise RestoreError(f"the PSF {spec!r} is over {_LARGEST} pixels across: give its size in pixels")
    return make(*numbers)


def psf(spec: str | ArrayLike) -> Array:
    """A PSF with sum 1, from an array or from a spec: gaussian:9,5, average:9, disk:3, motion:20,60 or none.

    A PSF is convolved, not correlated, and its centre is entry n // 2 of each axis. A vector is one row.
    """
    try:
        given = _from_spec(spec) if isinstance(spec, str) else np.atleast_2d(spec)
        kernel = given.astype(np.float64, casting="same_kind")
    except RestoreError:
        raise
    except (TypeError, ValueError):
        raise RestoreError("a PSF must be a spec such as gaussian:9,5, or a matrix of real numbers") from None
    if kernel.ndim != 2 or kernel.size == 0:
        raise RestoreError(f"the PSF has shape {kernel.shape}: give one grey matrix of rows and columns")
    if not np.isfinite(kernel).all():
        raise RestoreError("the PSF holds NaN or infinite entries: replace them, with 0 if they are background")
    if kernel.sum() <= 1e-9 * np.abs(kernel).sum():
        raise RestoreError(f"the PSF sums to {kernel.sum():g}: a blur needs a positive sum (use 'none' for no blur)")
    return kernel / kernel.sum()


def check_fits(kernel: Array, shape: tuple[int, ...]) -> None:
    """Refuse a PSF that is larger than the image."""
    if kernel.shape[0] > shape[0] or kernel.shape[1] > shape[1]:
        raise RestoreError(
            f"the PSF ({kernel.shape[0]}×{kernel.shape[1]}) is larger than the image ({shape[0]}×{shape[1]}): "
            "crop the PSF, or check that the two were not swapped"
        )
