"""Discs, Gaussians and lines: the blurs that have a name, fitted to the picture's spectrum.

Their zeros and fall-off fix their size far more exactly than a free kernel can. The search starts from the free
kernel's spread, and from the cepstrum, in which a disc leaves a dip at its diameter and a line at its length.
"""

import math
from collections.abc import Callable

import numpy as np

from restore.arrays import Array
from restore.automatic.spectrum import Spectrum
from restore.operators import kernels

_STEPS = (0.08, 0.04, 0.02, 0.01)  # relative changes of the size
_HOPELESS = 0.15  # a start whose misfit is this much over the free kernel's is not followed


def spread(kernel: Array) -> tuple[float, float, float]:
    """The standard deviations along the kernel's long and short axes, and the long one's angle in degrees."""
    rows, columns = np.indices(kernel.shape).reshape(2, -1)
    variances, axes = np.linalg.eigh(np.cov(columns, -rows, aweights=np.maximum(kernel, 0).ravel(), ddof=0))
    short, long = np.sqrt(np.maximum(variances, 0)).tolist()
    return long, short, math.degrees(math.atan2(axes[1, 1], axes[0, 1])) % 180


def named_shapes(spectrum: Spectrum, free: Array, largest: int) -> list[str]:
    """The specs of the disc, the line and, if the free kernel is round, the Gaussian that fit the spectrum best."""
    long, short, angle = spread(free)
    diameter, length, direction = _dips(spectrum, largest)
    round_ = math.sqrt(long * short)
    families: list[tuple[Callable[[float, float], str], float, list[tuple[float, float]]]] = [
        (_disk, largest / 2, [(2 * round_, 0), (diameter / 2, 0)]),
        (_motion, largest, [(math.sqrt(12) * long, angle), (length, direction)]),
    ]
    if short > 0.6 * long:
        families.append((_gaussian, largest / 6, [(round_, 0)]))
    rival, found = spectrum.misfit(free), []
    for name, most, starts in families:

        def cost(at: tuple[float, float], name: Callable[..., str] = name, most: float = most) -> float:
            return spectrum.misfit(kernels.psf(name(*at))) if 0.5 <= at[0] <= most else math.inf

        start = min(starts, key=cost)
        if cost(start) < rival + _HOPELESS:
            found.append(name(*_descend(cost, start)))
    return found


def _disk(radius: float, _: float) -> str:
    return f"disk:{round(radius, 1):g}"


def _gaussian(sigma: float, _: float) -> str:
    return f"gaussian:{2 * math.ceil(3 * sigma) + 1},{round(sigma, 2):g}"


def _motion(length: float, angle: float) -> str:
    return f"motion:{round(length, 1):g},{round(angle % 180, 1):g}"


def _descend(cost: Callable[[tuple[float, float]], float], at: tuple[float, float]) -> tuple[float, float]:
    """A compass search on the size and the angle, in which a step of either moves a line's ends alike."""
    for step in _STEPS:
        for _ in range(4):
            size, angle = at
            turn = math.degrees(step)
            around = [
                (size * (1 + step), angle),
                (size / (1 + step), angle),
                (size, angle + turn),
                (size, angle - turn),
            ]
            if (best := min(at, *around, key=cost)) is at:
                break
            at = best
    return at


def _dips(spectrum: Spectrum, largest: int) -> tuple[float, float, float]:
    """The radius of the cepstrum's deepest ring, and the distance and angle of its deepest point."""
    cepstrum = spectrum.cepstrum()
    rows, columns = (np.fft.fftfreq(n, 1 / n) for n in cepstrum.shape)
    distance = np.hypot(rows[:, None], columns)
    within = (distance >= 4) & (distance <= max(largest, 5))
    depth = np.where(within, cepstrum * np.sqrt(distance), 0)
    rings = np.bincount(np.rint(distance[within]).astype(int), cepstrum[within])
    i, j = np.unravel_index(depth.argmin(), depth.shape)
    return float(rings.argmin()), float(distance[i, j]), math.degrees(math.atan2(-rows[i], columns[j]))
