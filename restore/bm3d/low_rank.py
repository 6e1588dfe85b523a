"""Denoising by shrinking each group of similar patches towards a matrix of low rank.

The model is that of Gu, Zhang, Zuo and Feng, "Weighted nuclear norm minimization with application to image denoising",
CVPR 2014. Here the noise may be coloured, and the shrinkage is a rational function, so it needs no decomposition.
"""

import numpy as np
from scipy import fft

from restore.arrays import Array
from restore.bm3d.blocks import AREA, get, put
from restore.bm3d.neighbours import GROUP, Patches
from restore.compiled.decorators import compiled

_BATCH = 64  # groups at a time: they stay in the processor's cache
_SHARPENINGS = 2
_CONDITION = 1e5  # the most that single precision can invert


def shrink_groups(plane: Array, patches: Patches, power: Array, unit: Array | None = None) -> Array:
    """Remove from a plane the stationary noise of this power spectrum, which is laid out as by rfft2.

    A group, less its mean patch, is whitened and scaled so that noise alone would leave singular values up to 1. What
    lies under that is taken for noise. Each pixel loses the mean of its patches' noise, weighted by 1/(1 + rank).

    `unit`, of the plane's shape, multiplies the noise level. A group takes its mean over the patches' centres.
    """
    y, x = np.indices((patches.side, patches.side)).reshape(2, -1)
    covariance = fft.irfft2(power.astype(np.float64), plane.shape)[y[:, None] - y, x[:, None] - x]
    root = (patches.side + np.sqrt(GROUP)) * np.linalg.cholesky(covariance).T
    whiten, colour = np.linalg.inv(root).astype(np.float32, "C"), root.astype(np.float32, "C")

    image, offsets = plane.astype(np.float32).ravel(), y * plane.shape[1] + x
    sums, weights = np.zeros((2, plane.size), np.float32)
    for corners in np.split(patches.corners, range(_BATCH, len(patches.corners), _BATCH)):
        centres = corners + patches.side // 2 * (plane.shape[1] + 1)
        level = None if unit is None else unit.take(centres).mean(axis=1, dtype=np.float32)[:, None, None]
        noise, ranks = _noise_of(_centred(image, corners, offsets) @ (whiten if level is None else whiten / level))
        noise = noise @ (colour if level is None else colour * level)
        _deposit(noise, 1 / (1 + ranks), corners, offsets, sums, weights)
    return plane - (sums / weights).reshape(plane.shape)


def _noise_of(groups: Array) -> tuple[Array, Array]:
    """Each matrix with its singular values s multiplied by r(s), and the rank that this leaves behind, Σ(1 − r).

    r is 1/(1 + s²), sharpened towards a step at s = 1 by r ← 3r² − 2r³.
    """
    wide, transposed = groups.shape[2] > groups.shape[1], np.ascontiguousarray(groups.swapaxes(1, 2))
    r = groups @ transposed if wide else transposed @ groups
    # Where the noise is too faint for single precision, a part of what lies under a higher step is removed instead.
    part = 1 / np.maximum(np.einsum("nii->n", r) / _CONDITION, 1)[:, None, None]
    r *= part
    _invert_plus_identity(r)
    for _ in range(_SHARPENINGS):
        square = r @ r
        r = 3 * square - 2 * (square @ r)
    ranks = r.shape[1] - np.einsum("nii->n", r)
    r *= part
    return r @ groups if wide else groups @ r, ranks


@compiled
def _invert_plus_identity(matrices: Array) -> None:
    """Overwrite each positive semi-definite A by (I + A)⁻¹, by Gauss–Jordan elimination. A row is held as a block."""
    size = matrices.shape[1]
    rows, others = np.zeros(size * AREA, np.float32), (1 - np.eye(AREA)).astype(np.float32).ravel()
    for matrix in matrices:
        for i in range(size):
            for j in range(size):
                rows[np.uintp(i * AREA + j)] = matrix[i, j]
            rows[i * AREA + i] += 1
        for i in range(size):
            pivot, rows[i * AREA + i] = rows[i * AREA + i], 1
            row, spared = get(rows, i) * (np.float32(1) / pivot), get(others, i)
            for j in range(size):
                put(rows, j, get(rows, j) * spared - row * rows[np.uintp(j * AREA + i)])
            put(rows, i, row)
        for i in range(size):
            for j in range(size):
                matrix[i, j] = rows[np.uintp(i * AREA + j)]


@compiled
def _centred(image: Array, corners: Array, offsets: Array) -> Array:
    """The groups as (groups, patches, pixels), each less its mean patch."""
    groups, mean = np.empty((len(corners), GROUP, offsets.size), np.float32), np.empty(offsets.size, np.float32)
    for n in range(len(corners)):
        mean[:] = 0
        for k in range(GROUP):
            corner = corners[n, k]
            for j in range(offsets.size):
                groups[n, k, j] = pixel = image[np.uintp(corner + offsets[j])]
                mean[j] += pixel * np.float32(1 / GROUP)
        for k in range(GROUP):
            for j in range(offsets.size):
                groups[n, k, j] -= mean[j]
    return groups


@compiled
def _deposit(groups: Array, shares: Array, corners: Array, offsets: Array, sums: Array, weights: Array) -> None:
    """Add each patch to `sums` with its group's share, and that share to `weights`."""
    for n in range(len(corners)):
        for k in range(GROUP):
            corner, share = corners[n, k], shares[n]
            for j in range(offsets.size):
                pixel = np.uintp(corner + offsets[j])
                sums[pixel] += share * groups[n, k, j]
                weights[pixel] += share
