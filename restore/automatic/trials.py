"""Trial restorations of a few windows, which tell how well a recipe suits the picture.

Small blocks of samples are hidden. The rest is restored and blurred again, and should predict them. The holes are
blocks because correlated noise would leak into a single pixel from its neighbours.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from restore.automatic.picture import Window
from restore.automatic.recipe import Recipe
from restore.methods.auto import Auto

_PERIOD, _HOLE = 16, 5  # one block of 5 × 5 is hidden in every 16 × 16, and its middle 3 × 3 is scored
_LEAST_SCORED = 100  # samples


class _Rough(Auto):
    """Quick, and as strict in the shadows in linear light as in stored values, so that the two compare fairly."""

    rough = True
    shadow = 0.005


class Outcome(NamedTuple):
    """Logarithms of the error at the hidden samples, as RMS and as mean size, and of the result's roughness."""

    error: float
    size: float
    roughness: float


class Trials:
    """Windows whose impulses and glare are already left out. Several channels are tried as their mean."""

    def __init__(self, windows: list[Window]) -> None:
        self.windows, self.channels = windows, len(windows[0].planes)
        rows, columns = (np.abs(np.arange(n) % _PERIOD - _PERIOD // 2) for n in windows[0].planes.shape[1:])
        distance = np.maximum(rows[:, None], columns)
        self.hole, self.scored = distance <= _HOLE // 2, distance < _HOLE // 2
        self._done: dict[tuple[bytes, float, bool], Outcome] = {}

    @property
    def informative(self) -> bool:
        return sum(int(np.sum(w.known.all(axis=0) & self.scored)) for w in self.windows) >= _LEAST_SCORED

    def of_one_channel(self) -> "Trials":
        """The same windows in the middle channel, green."""
        middle = slice(self.channels // 2, self.channels // 2 + 1)
        return self if self.channels == 1 else Trials([Window(w.planes[middle], w.known[middle]) for w in self.windows])

    def __call__(self, recipe: Recipe, channels: int | None = None) -> Outcome:
        """`channels` is the number that the recipe was made for, if these windows have fewer."""
        key = (recipe.kernel.tobytes(), recipe.sigma, recipe.linear)
        if key not in self._done:
            # The noise level is that of the channels' sum over its root, and the contrast adds up likewise.
            root = float(np.sqrt(channels or self.channels))
            grey = replace(recipe, sigma=recipe.sigma / root, contrast=recipe.contrast / root, wraps=False)
            totals = np.sum([self._totals(grey, window) for window in self.windows], axis=0)
            self._done[key] = Outcome(*(np.log(totals + 1e-30) * (0.5, 1, 1)).tolist())
        return self._done[key]

    def _totals(self, recipe: Recipe, window: Window) -> tuple[float, float, float]:
        grey = recipe.stored(recipe.light(window.planes).mean(axis=0, keepdims=True))
        known = window.known.all(axis=0)
        if not (known & ~self.hole).any():
            return 0, 0, 0
        scene, predicted = recipe.rehearse(Window(grey, (known & ~self.hole)[None]), _Rough)
        errors = np.abs(np.minimum(predicted, recipe.ceiling) - grey)[0][known & self.scored]
        scene = scene.clip(0, 1)
        slopes = np.hypot(*(np.diff(scene[0], axis=axis, append=scene[0].take([-1], axis)) for axis in (0, 1)))
        amid = ndimage.uniform_filter(known.astype(np.float32), 5) > 0.1
        roughness = np.sqrt(slopes[amid] + 0.01 * recipe.contrast).sum()
        return np.sum(errors**2), errors.sum(), roughness
