"""Telling impulse noise from the scene, and finding its samples.

Impulses strike at random, one sample at a time and everywhere alike. Highlights, backgrounds, text and stars do not.
"""

from dataclasses import dataclass

import numpy as np

from restore.arrays import Array, Mask
from restore.automatic.picture import Window
from restore.operators.filling import fill

KINDS = ("none", "salt-pepper", "random")
_NEIGHBOURS = ((0, 1), (1, -1), (1, 0), (1, 1), (0, -1), (-1, 1), (-1, 0), (-1, -1))
_BLOCK = 32


@dataclass(frozen=True)
class Impulses:
    """A kind of impulse noise, and the values of pepper and salt."""

    kind: str
    low: float
    high: float

    def screen(self, window: Window) -> Window:
        """The window, no longer trusting the samples that a median filter takes for impulses."""
        if self.kind == "none" or self.low == self.high:
            return window
        from restore.detectors.acwmf import acwmf
        from restore.detectors.amf import amf

        planes = window.planes if window.known.all() else fill(*window)
        if self.kind == "random":
            flagged = [acwmf(plane, peak=self.high - self.low)[1] for plane in planes]
        else:
            # The filter expects nothing beyond pepper and salt, but noise that was never clipped goes there.
            extreme = (planes == self.low) | (planes == self.high)
            flagged = [amf(plane, low=self.low, high=self.high)[1] for plane in planes.clip(self.low, self.high)]
            flagged = list(extreme & flagged)
        return Window(window.planes, window.known & ~np.stack(flagged))


def recognise(windows: list[Window], values: Array, kind: str, kernel: Array) -> Impulses:
    """The impulses of this kind, or for "auto" of the kind that the windows show. `values` are their known samples."""
    # Gaussian noise that was never clipped reaches beyond pepper and salt.
    low = max(float(values.min()), 0.0, key=lambda level: np.count_nonzero(values == level))
    # That also makes 12-bit data pass for 14-bit, and so on, which puts its salt just under a quarter.
    quarter = values[(values > 0.249) & (values < 0.25)] if values.max() < 0.4 else values[:0]
    levels, counts = np.unique(quarter, return_counts=True)
    salts = [float(values.max()), 1.0, *levels[counts > 0.002 * values.size].tolist()]
    high = max(salts, key=lambda level: np.count_nonzero(values == level))
    if low >= high:
        low, high = float(values.min()), float(values.max())
    if kind == "auto":
        kind = "none"
        if low < high and min(windows[0].planes.shape[1:]) >= 8:
            planes = np.concatenate([np.where(window.known, window.planes, np.nan) for window in windows])
            planes = (planes - low) / (np.float32(high) - np.float32(low))
            blurred = _spreads_points(kernel)
            if _has_salt_or_pepper(planes, blurred):
                kind = "salt-pepper"
            elif _has_random_values(planes, blurred):
                kind = "random"
    return Impulses(kind, low, high)


def _spreads_points(kernel: Array) -> bool:
    """Whether a point of light covers at least 2 × 2 pixels at half its peak."""
    bright = kernel >= kernel.max() / 2
    return bool((bright[1:, 1:] & bright[1:, :-1] & bright[:-1, 1:] & bright[:-1, :-1]).any())


def _moved(planes: Array, down: int, right: int) -> Array:
    """For each sample off the border, its neighbour in this direction."""
    return planes[:, 1 + down : planes.shape[1] - 1 + down, 1 + right : planes.shape[2] - 1 + right]


def _has_salt_or_pepper(planes: Array, blurred: bool) -> bool:
    """In a sharp image a few lone white samples may be stars. A blur leaves no such thing."""
    ordinary = (planes != 0) & (planes != 1)
    rates = [_strike_rate(distance, ordinary) for distance in (planes, 1 - planes)]
    return min(rates) > 0 or max(rates) > (0 if blurred else 0.02)


def _strike_rate(distance: Array, ordinary: Mask) -> float:
    """How often a level follows an ordinary sample far from it, or 0 unless it does so as impulses would."""
    after_far = _moved(ordinary & (distance > 0.35), 0, -1)
    at_level = distance == 0
    struck = after_far & _moved(at_level, 0, 0)
    count = np.count_nonzero(struck)
    nearly = np.count_nonzero(after_far & _moved(ordinary & (np.abs(distance) < 0.1), 0, 0))
    if count < max(5, 3 * int(nearly)):  # too few, or only the clipped tail of something else
        return 0.0
    rate = count / np.count_nonzero(after_far)
    runs_on = max(int(np.count_nonzero(struck & _moved(at_level, *step))) for step in _NEIGHBOURS[:4]) / count
    return float(rate) if runs_on < rate + 0.25 * (1 - rate) else 0.0


def _has_random_values(planes: Array, blurred: bool) -> bool:
    """Whether lone outliers turn up in nearly every block. In a sharp image some must be dark, unlike stars."""
    centre = _moved(planes, 0, 0)
    around = np.sort(np.stack([_moved(planes, *step) for step in _NEIGHBOURS], axis=-1))
    excess = centre - (around[..., 3] + around[..., 4]) / 2
    sizes = np.abs(excess[np.isfinite(excess) & (centre != 0) & (centre != 1)])  # clipping hides noise
    if not sizes.size:
        return False
    threshold = max(0.15, 5 * np.quantile(sizes, 0.25) / 0.32)  # 0.32 is the lower quartile of |N(0, 1)|
    alike = sum(np.abs(_moved(planes, *step) - centre) < threshold / 2 for step in _NEIGHBOURS)
    lone = (np.abs(excess) > threshold + 2 * (around[..., 5] - around[..., 2])) & (alike == 0)
    starts = [np.arange(0, max(n - _BLOCK, 0) + 1, _BLOCK) for n in lone.shape[1:]]
    counts = np.add.reduceat(np.add.reduceat(lone, starts[0], axis=1, dtype=int), starts[1], axis=2)
    dark = np.count_nonzero(lone & (excess < 0)) / max(counts.sum(), 1)
    return bool(np.quantile(counts, 0.2) >= 2 and (blurred or dark > 0.05 or lone.mean() > 0.04))
