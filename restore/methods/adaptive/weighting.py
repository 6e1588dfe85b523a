"""The weights and penalties of `auto`, from the noise level, the contrast and the PSF."""

import numpy as np

from restore.arrays import Array
from restore.methods.adaptive.fitted import AUTO, AutoConstants
from restore.methods.base import Problem
from restore.operators.bases import Basis


class Rule:
    """Power laws in `noise` and `sharpness`, which are 1 for noise at 5% of the contrast and a PSF of about 7 × 7.

    `unit`, as (rows, columns), multiplies the noise level and the contrast at each pixel.
    """

    def __init__(
        self, sigma: float, contrast: float, psf: Array, unit: Array | None = None, constants: AutoConstants = AUTO
    ) -> None:
        self.sigma, self.contrast, self.c = sigma, contrast, constants
        self.unit: Array = np.ones((1, 1), np.float32) if unit is None else unit
        self.noise, self.sharpness = sigma / contrast / 0.05, float(np.linalg.norm(psf)) / 0.15
        self.data_penalty = constants.data_penalty * self.noise ** (2 / 3)
        self.band_penalties = self._bands(constants.uniform_second) * constants.band_penalty
        self.band_penalties *= self.noise**1.75 * self.sharpness
        self.stiffness = self.noise ** (-2 / 3)

    def uniform_weights(self, channels: int) -> Array:
        """The weights of stage 1, which broadcast to (channels, rows, bands, columns)."""
        c = self.c
        bands = self._bands(c.uniform_second) * c.uniform * self.sigma * self.noise**0.5 * self.sharpness**1.25
        return np.array([1] + [c.uniform_colour] * (channels - 1))[:, None, None, None] * self._local(bands)

    def adapted_weights(self, activity: Array, floor: float = 1.0) -> Array:
        """The weights of stage 2, σ² / (activity + floor), which overwrite the activity. A low floor flattens."""
        c = self.c
        activity[:, :, 4:] += c.leak * activity[:, :, :2]
        if len(activity) > 1:
            colour = activity[1:].sum(axis=0)
            activity[1:] += c.brightness_in_colour * (activity[0] - activity[1:])
            activity[0] += c.colour_in_brightness * colour
        floor *= c.floor * self.contrast * self.noise**c.floor_power / self.sharpness**0.25
        activity += self._local(floor * self._bands(c.floor_second, diagonal=1))
        np.divide(self._local(np.full((1, 1), self.sigma)), activity, out=activity)
        activity *= self._local(self._bands(c.adapted_second) * c.adapted * self.sigma * self.sharpness**0.25)
        return activity

    def flatness(self, activity: Array, basis: Basis) -> Array:
        """For each pixel, 1 if nearly all around it is flat, as in a drawing, falling to 0 if much is not."""
        slope = activity[:, :, :2].sum(axis=(0, 2)) / self.unit
        if slope.max() < self.contrast:  # no edge to sharpen: a clear sky is not worth the time
            return np.zeros_like(slope)
        flat = (slope < self.c.flat * self.contrast * self.sharpness**0.75 / self.noise**0.25).astype(slope.dtype)
        return np.clip((neighbourhood_mean(flat, basis) - 0.4) / 0.2, 0, 1)

    def flattening_weights(self, activity: Array, weights: Array, flatness: Array) -> Array:
        """The weights of stage 3: those of stage 2, giving way to far steeper ones where the image is flat."""
        steep = self.adapted_weights(activity, self.c.steep_floor * self.noise**0.25 / self.sharpness**0.5)
        steep *= self.c.steep
        steep += self._local(self._bands(0) * self.c.steep_uniform * self.sigma * self.sharpness**1.25)
        steep -= weights
        steep *= flatness[:, None]
        steep += weights
        return steep

    def inverse_filter(self, problem: Problem) -> Array:
        """The symbol of stage 4's regularised inverse of the blur."""
        return np.conj(problem.otf) / (np.abs(problem.otf) ** 2 + self.c.damping * self.noise**1.25)

    def _bands(self, second: float, diagonal: float | None = None) -> Array:
        """A factor for each band: 1 for first differences along the axes, and these for the others."""
        return np.repeat([1, self.c.diagonal if diagonal is None else diagonal, second], 2)[:, None]

    def _local(self, per_band: Array) -> Array:
        return per_band.astype(self.unit.dtype) * self.unit[:, None]


def neighbourhood_mean(image: Array, basis: Basis) -> Array:
    """The mean under a Gaussian window whose standard deviation is about 25 pixels."""
    return basis.apply(np.exp(-300 * basis.laplacian()).astype(image.dtype), image)
