"""The level of Gaussian noise, measured where the blur has left no signal.

The eigenvectors of the covariance of blurred patches are filters, ordered by how much scene they pass. The
lowest see the PSF's stop band, and so only noise. The next ones tell which patches are quiet, which matters when
there is no stop band. In white noise the two groups are independent, so choosing by one does not bias the other.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from restore.arrays import Array, Mask
from restore.automatic.picture import Window
from restore.operators.bases import Periodic

_SIDE, _LARGE_SIDE = 8, 12
_PATCHES = 12_000
_HOLED_PATCHES = 800  # each of these needs its own filters
_QUIET_SHARE = 0.25
_BAND = 8  # filters
_TIE_BREAK = 1e-10  # of the scene's variance: above rounding, yet too little to reorder a Gaussian blur's filters


def estimate(windows: list[Window], kernel: Array, extremes: tuple[float, float], rounding: float = 0) -> float:
    """The standard deviation of the noise, or 0 if none is seen.

    Samples at the `extremes` may have been clipped. `rounding` is the error of a compression, which can hide noise of
    a few times its size from the stop band.
    """
    # Larger patches resolve the narrow stop bands of motion blur, but few of them escape scattered holes.
    side = _LARGE_SIDE if max(kernel.shape) >= 5 and np.mean([w.known.mean() for w in windows]) > 0.995 else _SIDE
    shape = (min(side, windows[0].planes.shape[1]), min(side, windows[0].planes.shape[2]))
    values, known = patches(windows, shape)
    clipped = (known & np.isin(values, extremes)).sum(axis=2) > 0.08 * known.sum(axis=2)
    same = (values[..., 1:] == values[..., :-1]) & known[..., 1:] & known[..., :-1]
    live = same.sum(axis=2) <= 0.6 * (known[..., 1:] & known[..., :-1]).sum(axis=2)
    if live.any(axis=1).mean() < 0.05:  # flat nearly everywhere: a drawing, whose edges are no noise
        return 0.0
    if (live & ~clipped).sum() >= 0.05 * live.sum():
        live &= ~clipped
    covariance = _covariance(kernel, shape)
    whole = live & known.all(axis=2)
    if whole.sum() < 0.2 * live.sum():
        return _level(_holed_energies(values[live], known[live], covariance))
    # Measure in the sum of the channels: noise that they share adds up there, and does most harm.
    used = whole.sum(axis=0) >= 0.2 * whole.sum(axis=0).max()
    together = whole[:, used].all(axis=1)
    chosen = values[whole]
    if together.sum() >= 0.25 * whole.any(axis=1).sum():
        chosen = values[together][:, used].sum(axis=1) / math.sqrt(used.sum())
    if len(covariance) < 4:
        return 0.0
    white = _level([_energies(chosen, covariance)])
    if not rounding:
        return white
    coloured = _level_near_pass_band(chosen, *patch_filters(kernel, shape))
    return float(np.clip(coloured, white, white + 2.5 * rounding))


def patches(windows: list[Window], shape: tuple[int, int]) -> tuple[Array, Mask]:
    """Patches on a regular grid and their masks, each as (patches, channels, samples)."""
    area = sum(window.planes[0].size for window in windows)
    step = max(1, round(math.sqrt(area / _PATCHES))) | 1  # odd, so as not to lock on to JPEG's blocks

    def cut(planes: Array) -> Array:
        view = sliding_window_view(planes, shape, axis=(1, 2))[:, ::step, ::step]
        return view.reshape(len(planes), -1, math.prod(shape)).swapaxes(0, 1)

    return np.concatenate([cut(w.planes) for w in windows]), np.concatenate([cut(w.known) for w in windows])


def patch_filters(kernel: Array, shape: tuple[int, int]) -> tuple[Array, Array, Array, Mask]:
    """The filters as columns, the power that each sees of a blurred and of a sharp scene, and the empty ones."""
    blurred, filters = np.linalg.eigh(_covariance(kernel, shape))
    sharp = np.sum(filters * (_covariance(np.ones((1, 1)), shape) @ filters), axis=0)
    return filters, blurred, sharp, blurred < 0.03 * sharp


def _covariance(kernel: Array, shape: tuple[int, int]) -> Array:
    """The covariance of a patch of a blurred scene whose power falls as 1/frequency²."""
    grid = Periodic((64 + kernel.shape[0], 64 + kernel.shape[1]))
    lagged = grid.inverse((np.abs(grid.symbol(kernel)) ** 2 / (grid.laplacian() + 1e-3)).astype(complex))
    i, j = np.indices(shape).reshape(2, -1)
    covariance = lagged[i[:, None] - i, j[:, None] - j]
    # A symmetric or wide PSF gives equal eigenvalues, among whose filters each processor's rounding would choose anew.
    return covariance + np.diag(_TIE_BREAK * lagged[0, 0] * np.random.default_rng(0).random(len(i)))


def _energies(patches: Array, covariance: Array) -> Array:
    """Per patch: the mean energy in the lowest filters, that in the next ones, and the number of the lowest."""
    low = min(len(covariance) // 4, 16)
    filters = np.linalg.eigh(covariance)[1][:, : 3 * len(covariance) // 4]
    energy = ((patches - patches.mean(axis=1, keepdims=True)) @ filters) ** 2
    return np.stack([energy[:, :low].mean(axis=1), energy[:, low:].mean(axis=1), np.full(len(energy), low)], axis=1)


def _holed_energies(values: Array, known: Mask, covariance: Array) -> list[Array]:
    enough = np.flatnonzero(known.sum(axis=1) >= 4)
    chosen = enough[:: max(1, len(enough) // _HOLED_PATCHES)]
    return [_energies(values[n, known[n]][None], covariance[np.ix_(known[n], known[n])]) for n in chosen]


def _level(tables: list[Array]) -> float:
    if not tables:
        return 0.0
    noise, texture, degrees = np.concatenate(tables).T
    quiet = np.argsort(texture)[: max(int(_QUIET_SHARE * len(texture)), 50)]
    median_of_chi_squared = (1 - 2 / (9 * degrees[quiet])) ** 3
    return math.sqrt(np.median(noise[quiet] / median_of_chi_squared))


def _level_near_pass_band(patches: Array, filters: Array, scene: Array, _: Array, is_empty: Mask) -> float:
    """The most noise in any band of filters that the blur has all but emptied, after a generous allowance for scene.

    Compression removes noise from the highest frequencies, and leaves it where it matters.
    """
    if min(len(emptied := np.flatnonzero(is_empty)), len(patches) // 100) < _BAND:
        return 0.0
    energy = ((patches - patches.mean(axis=1, keepdims=True)) @ filters) ** 2
    top = slice(emptied[-1] + 1, -3)  # the last three are the mean and the slopes
    amplitude = energy[:, top].sum(axis=1) / max(scene[top].sum(), 1e-30)
    quiet = np.argsort(amplitude)[: int(_QUIET_SHARE * len(patches))]
    excess = energy[quiet].mean(axis=0) - 2 * amplitude[quiet].mean() * scene
    return math.sqrt(max(np.convolve(excess[emptied], np.ones(_BAND) / _BAND, "valid").max(), 0))
