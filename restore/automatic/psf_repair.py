"""PSFs as people have them: in FFT order, on a camera's offset, in a wide empty frame, or off centre."""

import numpy as np
from scipy import ndimage

from restore.arrays import Array

_LEAST_SIDE = 5


def repaired(kernel: Array) -> tuple[Array, list[str]]:
    """The PSF that was meant, with sum 1, and a note for each thing that was mended or looks wrong."""
    notes = []
    if _in_fft_order(kernel):
        kernel = np.fft.fftshift(kernel)
        notes.append("The PSF had its centre in the corners (FFT order), so it was moved to the middle.")
    if (cleaned := _without_pedestal(kernel)) is not None:
        notes.append(f"The PSF stood on a pedestal that held {1 - cleaned.sum():.0%} of its light, which was removed.")
        kernel = cleaned / cleaned.sum()
    peak = np.subtract(np.unravel_index(kernel.argmax(), kernel.shape), np.array(kernel.shape) // 2)
    down, right = offset(kernel)
    # A shake's peak may lie anywhere, so the centre of mass must be off too.
    if np.abs(peak).max() >= 1 and max(abs(down), abs(right)) > 0.9:
        notes.append(
            f"The PSF's peak is off centre, and its light lies {down:+.1f} rows and {right:+.1f} columns from the "
            "middle. The result is shifted by as much the other way: centre the PSF if that is not meant."
        )
    return trimmed(kernel), notes


def is_inverted(kernel: Array) -> bool:
    """Whether it is dark on a light ground."""
    border = np.concatenate([kernel[0], kernel[-1], kernel[:, 0], kernel[:, -1]])
    return bool(min(kernel.shape) > 2 and kernel.mean() < np.median(border) == kernel.max() > 1.01 * kernel.min())


def flaw(kernel: Array) -> str:
    """Why a PSF is most likely not the one that was meant, if it is not."""
    if is_inverted(kernel):
        return "is dark on a light ground, but it is the light entries that count"
    if _in_fft_order(kernel):
        return "has its centre in the corners, as an FFT orders it"
    return "" if _without_pedestal(kernel) is None else "stands on a pedestal, such as a camera's offset"


def offset(kernel: Array) -> Array:
    """The centre of mass, in rows and columns from the middle entry."""
    return np.array(ndimage.center_of_mass(kernel)) - np.array(kernel.shape) // 2


def trimmed(kernel: Array) -> Array:
    """Without its frame of zeros, and with the same middle entry."""
    for axis, size in enumerate(kernel.shape):
        used = np.flatnonzero(kernel.any(axis=1 - axis))
        spare = min(used[0], size - 1 - used[-1])
        kernel = kernel.take(np.arange(spare, size - spare), axis)
    return kernel


def narrowed(kernel: Array, factor: float) -> Array:
    """Shrunk towards its centre of mass. Each entry shares its light among those that it then overlaps."""
    shares = []
    for size, centre in zip(kernel.shape, ndimage.center_of_mass(kernel), strict=True):
        edges = centre + (np.arange(size + 1) - 0.5 - centre) * factor
        shares.append(np.diff(np.clip(edges - np.arange(size)[:, None] + 0.5, 0, 1), axis=1) / factor)
    return trimmed(shares[0] @ kernel @ shares[1].T)


def _in_fft_order(kernel: Array) -> bool:
    """Whether the light is in the corners, runs on around the edges, and is far more compact once it is moved."""
    excess = np.maximum(kernel - np.median(kernel), 0) ** 2
    if np.count_nonzero(excess) < 3:  # two points are a double image
        return False
    squared = sum((x - n // 2) ** 2 for x, n in zip(np.indices(kernel.shape), kernel.shape, strict=True))
    moved = np.fft.fftshift(excess)
    pieces = [ndimage.label(light > 1e-4 * excess.max(), np.ones((3, 3)))[1] for light in (moved, excess)]
    return bool(np.sum(moved * squared) < 0.5 * np.sum(excess * squared) and pieces[0] < pieces[1])


def _without_pedestal(kernel: Array) -> Array | None:
    """The PSF above a level rim, or None if it has no such rim. A box has no peak, and wings go on falling."""
    if min(kernel.shape) < _LEAST_SIDE:
        return None
    rim, inside = (_rim(part) for part in (kernel, kernel[1:-1, 1:-1]))
    level = float(np.median(rim))
    noise = 1.48 * float(np.median(np.abs(np.diff(rim)))) / np.sqrt(2)
    spread = 1.48 * float(np.median(np.abs(rim - level)))
    tolerance = max(noise, 0.02 * level)
    flat = spread <= 2 * tolerance and abs(np.median(inside) - level) <= tolerance
    mostly = np.mean(np.abs(kernel - level) <= 3 * tolerance) > 0.4
    if not (flat and mostly and level * kernel.size > 0.02 and kernel.max() - level > 10 * tolerance):
        return None
    # Only the pedestal's noise is left away from the peak. A local mean finds the faint skirt beneath it.
    above = kernel - level
    lit = (ndimage.uniform_filter(above, 3) > noise + 1e-9 * level) | (above > 5 * noise + 1e-9 * level)
    parts, count = ndimage.label(lit, np.ones((3, 3)))
    real = ndimage.maximum(above, parts, np.arange(count + 1)) > 6 * noise
    cleaned = np.where(lit & real[parts], np.maximum(above, 0), 0)
    return cleaned if cleaned.any() else None


def _rim(kernel: Array) -> Array:
    return np.concatenate([kernel[0], kernel[1:-1, -1], kernel[-1, ::-1], kernel[-2:0:-1, 0]])
