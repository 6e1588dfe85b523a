"""Collaborative filtering: transform each group, shrink its coefficients, invert, and average the blocks back."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from restore.arrays import Array
from restore.bm3d.blocks import AREA, SIDE, cut, deposit, exceeds, full, get, product, put, total
from restore.bm3d.matching import Groups, match
from restore.compiled.decorators import compiled, inlined

_LEAST_VARIANCE = 1e-20  # on [0, 1]: far under float32's rounding, far over its underflow
_ROOT_HALF = np.float32(np.sqrt(0.5))


@dataclass(frozen=True)
class Stage:
    """One pass of BM3D over planes on [0, 1]."""

    transform: Array
    step: int  # between reference blocks
    largest: int  # K, the size of a full group
    tau: float  # the match threshold, on 0..255
    kaiser: float  # β of the aggregation window
    lam: float = 0.0  # the hard threshold in standard deviations; unused when there is a pilot

    def __call__(self, noisy: Array, variances: Array, guide: Array, pilot: Array | None = None) -> Array:
        """Match on the plane `guide`, then filter as `collaborate` does. Planes under 8×8 are mirrored up to it."""
        rows, columns = guide.shape
        groups = match(_enlarged(guide), self.step, self.largest, self.tau / 255**2)
        pilot = None if pilot is None else _enlarged(pilot)
        filtered = collaborate(_enlarged(noisy), groups, self.transform, variances, self.kaiser, self.lam, pilot)
        return filtered[:, :rows, :columns]


def _enlarged(image: Array) -> Array:
    widths = [(0, 0)] * (image.ndim - 2) + [(0, max(SIDE - n, 0)) for n in image.shape[-2:]]
    return np.pad(image, widths, mode="symmetric") if min(image.shape[-2:]) < SIDE else image


def collaborate(
    noisy: Array,
    strips: Iterable[Groups],
    transform: Array,
    variances: Array,
    kaiser: float,
    lam: float = 0.0,
    pilot: Array | None = None,
) -> Array:
    """Filter (channels, rows, columns) in float32, each channel with the same groups and its own weights.

    `variances` broadcasts to (channels, 8, 8): σ² for each coefficient c of a block. c becomes w·c, where w is 1 if
    |c| > `lam`·σ and 0 otherwise, or p²/(p² + σ²) given the same coefficient p of a `pilot`. A group is averaged back
    with the weight 1/Σ(wσ)² times a Kaiser window; a group that keeps less counts as if it kept its first coefficient.
    """
    channels, _, width = noisy.shape
    planes = np.ascontiguousarray(noisy, np.float32).reshape(channels, -1)
    pilots = planes[:, :0] if pilot is None else np.ascontiguousarray(pilot, np.float32).reshape(channels, -1)
    noise = np.maximum(np.broadcast_to(variances, (channels, SIDE, SIDE)), _LEAST_VARIANCE).astype(np.float32, "C")
    taper, inverse = np.kaiser(SIDE, kaiser), np.linalg.inv(transform)
    matrices = np.array([transform, transform.T, taper[:, None] * inverse, inverse.T * taper], np.float32).ravel()
    sums, weights = np.zeros_like(planes), np.zeros_like(planes)
    for groups in strips:
        for c in range(channels):
            _filter(planes[c], pilots[c], width, *groups, matrices, noise[c].ravel(), float(lam), sums[c], weights[c])
    # Each weight was left at its block's corner: spread it over the block.
    spread: Array = weights.reshape(noisy.shape)
    for axis in (1, 2):
        spread = ndimage.convolve1d(spread, taper, axis, mode="constant", origin=-(SIDE // 2))
    return np.divide(sums.reshape(noisy.shape), spread, out=spread)


@compiled
def _filter(
    noisy: Array,
    pilot: Array,
    width: int,
    corners: Array,
    sizes: Array,
    matrices: Array,
    variances: Array,
    lam: float,
    sums: Array,
    weights: Array,
) -> None:
    group = np.empty(corners.shape[1] * AREA, np.float32)
    pilot_group = np.empty_like(group)
    variance = get(variances, 0)
    for n in range(len(sizes)):
        members = corners[n, : sizes[n]]
        _analyse(noisy, width, members, matrices, group)
        if pilot.size:
            _analyse(pilot, width, members, matrices, pilot_group)
        kept = full(0)
        for k in range(members.size):
            c = get(group, k)
            if pilot.size:
                p = get(pilot_group, k)
                w = p * p / (p * p + variance)
            else:
                w = exceeds(c * c, variance * (lam * lam))
            put(group, k, w * c)
            kept = kept + w * w
        weight = variances[0] / max(total(kept * variance), variances[0])
        _synthesise(group, weight, matrices, members, width, sums)
        for corner in members:
            weights[corner] += weight


@compiled
def _analyse(image: Array, width: int, members: Array, matrices: Array, group: Array) -> None:
    """The 3-D coefficients of a group: TBTᵀ for each block, then a full Haar decomposition across the blocks."""
    left, right = get(matrices, 0), get(matrices, 1)
    for k in range(members.size):
        put(group, k, product(product(left, cut(image, members[k], width)), right))
    gap = 1
    while gap < members.size:
        _haar_level(group, members.size, gap)
        gap *= 2


@compiled
def _synthesise(group: Array, weight: float, matrices: Array, members: Array, width: int, sums: Array) -> None:
    """Invert `_analyse`, and add the blocks to `sums` with this weight. The matrices carry the Kaiser window."""
    gap = members.size // 2
    while gap:
        _haar_level(group, members.size, gap)
        gap //= 2
    left, right = get(matrices, 2) * weight, get(matrices, 3)
    for k in range(members.size):
        deposit(sums, members[k], width, product(product(left, get(group, k)), right))


@inlined
def _haar_level(group: Array, size: int, gap: int) -> None:
    """Replace the pairs of blocks that are `gap` apart by their sums and differences. This is its own inverse."""
    for k in range(0, size, 2 * gap):
        a, b = get(group, k) * _ROOT_HALF, get(group, k + gap) * _ROOT_HALF
        put(group, k, a + b)
        put(group, k + gap, a - b)
