"""Wiener filtering in the DCT of overlapping 8 × 8 blocks, guided by a pilot image, with periodic borders."""

import numpy as np
from scipy import fft

from restore.arrays import Array
from restore.compiled.decorators import compiled, inlined

SIZE = 8
_ROW_STEP = 2  # blocks start in every column, but only in every second row
_DCT = fft.dct(np.eye(SIZE), axis=0, norm="ortho")


def coefficient_variances(autocovariance: Array) -> Array:
    """The variance of each coefficient of a block of stationary noise, from the noise's periodic autocovariance."""
    lags = np.subtract.outer(np.arange(SIZE), np.arange(SIZE))
    covariance = autocovariance[(lags % len(autocovariance))[..., None, None], lags % autocovariance.shape[1]]
    return np.einsum("pa,pb,abcd,qc,qd->pq", _DCT, _DCT, covariance, _DCT, _DCT, optimize=True)


def wiener(noisy: Array, pilot: Array, variances: Array, local: Array | float = 1.0) -> Array:
    """Scale each coefficient of each plane by pilot² / (pilot² + variance), and average the blocks.

    A block's mean is kept. Its weight in the average is the inverse of the noise that it lets through.
    `local` multiplies the noise's standard deviation at each pixel, and is read in the middle of each block.
    """
    rows, columns = noisy.shape[1:]
    halo = ((0, SIZE - 1), (0, SIZE - 1))
    relative = (variances / variances.max()).astype(noisy.dtype)
    unit = noisy.dtype.type(np.sqrt(variances.max()))
    result = np.empty_like(noisy)
    scale = np.roll(np.broadcast_to(1 / np.square(local, dtype=noisy.dtype), (rows, columns)), -(SIZE // 2), (0, 1))
    for plane, guide, out in zip(noisy, pilot, result, strict=True):
        sums = np.zeros((2, rows + SIZE - 1, columns + SIZE - 1), noisy.dtype)
        wide, guide = np.pad(plane, halo, "wrap"), np.pad(guide / unit, halo, "wrap")
        _accumulate(wide, guide, scale, np.maximum(relative, 1e-8), _DCT.astype(noisy.dtype), sums[0], sums[1])
        for start in range(rows, rows + SIZE - 1):
            sums[:, start % rows] += sums[:, start]
        for start in range(columns, columns + SIZE - 1):
            sums[:, :, start % columns] += sums[:, :, start]
        np.divide(sums[0, :rows, :columns], sums[1, :rows, :columns], out=out)
    return result


@compiled
def _combine(taps: Array, flat: Array, stride: int, out: Array) -> None:
    """out[j] = Σₐ taps[a]·flat[j + a·stride], written out so that the loop over j vectorises."""
    t0, t1, t2, t3, t4, t5, t6, t7 = taps[0], taps[1], taps[2], taps[3], taps[4], taps[5], taps[6], taps[7]
    x1, x2, x3, x4 = flat[stride:], flat[2 * stride :], flat[3 * stride :], flat[4 * stride :]
    x5, x6, x7 = flat[5 * stride :], flat[6 * stride :], flat[7 * stride :]
    for j in range(out.size):
        out[j] = t0 * flat[j] + t1 * x1[j] + t2 * x2[j] + t3 * x3[j] + t4 * x4[j] + t5 * x5[j] + t6 * x6[j] + t7 * x7[j]


@compiled
def _accumulate(
    noisy: Array, pilot: Array, scale: Array, variances: Array, dct: Array, total: Array, weights: Array
) -> None:
    """Add up the filtered blocks and their weights, a whole row of blocks at a time."""
    width = noisy.shape[1]
    count = width - SIZE + 1
    one = noisy.dtype.type(1)
    line, guide_line = np.empty(width, noisy.dtype), np.empty(width, noisy.dtype)
    guide, weight = np.empty(count, noisy.dtype), np.zeros(width + SIZE - 1, noisy.dtype)
    # Zeros on both sides turn the inverse transform into the same sum as the forward one, with reversed taps.
    spectra = np.zeros((SIZE, SIZE, width + SIZE - 1), noisy.dtype)
    lines, passed = np.empty((SIZE, width), noisy.dtype), weight[SIZE - 1 : width]
    backwards, inverse, ones = dct[:, ::-1].copy(), dct.T.copy(), np.ones(SIZE, noisy.dtype)
    for i in range(0, len(noisy) - SIZE + 1, _ROW_STEP):
        passed[:], precision = variances[0, 0], scale[i]
        for p in range(SIZE):
            _combine(dct[p], noisy[i:].ravel(), width, line)
            _combine(dct[p], pilot[i:].ravel(), width, guide_line)
            for q in range(SIZE):
                spectrum, variance = spectra[p, q, SIZE - 1 : width], variances[p, q]
                _combine(dct[q], line, 1, spectrum)
                if p + q > 0:
                    _combine(dct[q], guide_line, 1, guide)
                    for j in range(count):
                        gain = one - variance / (guide[j] * guide[j] * precision[j] + variance)
                        spectrum[j] *= gain
                        passed[j] += gain * gain * variance
        for j in range(count):
            passed[j] = one / passed[j]
        for p in range(SIZE):
            lines[p] = 0
            for q in range(SIZE):
                spectrum = spectra[p, q, SIZE - 1 : width]
                for j in range(count):
                    spectrum[j] *= passed[j]
                _combine(backwards[q], spectra[p, q], 1, line)
                _add(line, lines[p])
        _combine(ones, weight, 1, guide_line)
        for a in range(SIZE):
            _combine(inverse[a], lines.ravel(), width, line)
            _add(line, total[i + a])
            _add(guide_line, weights[i + a])


@inlined
def _add(line: Array, total: Array) -> None:
    for j in range(line.size):
        total[j] += line[j]
