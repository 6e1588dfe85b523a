"""The forward model: blur, then Gaussian noise, then impulses."""

import numpy as np

from restore.arrays import Array, from_planes, to_planes
from restore.errors import RestoreError
from restore.operators.bases import Periodic, basis


def blur(image: Array, kernel: Array, boundary: str = "periodic") -> Array:
    """Convolve each channel with `kernel`, in double precision. Any kernel works with either boundary."""
    planes = to_planes(image).astype(np.float64)
    rows, columns = (0, 0) if basis(boundary, planes.shape).wraps else kernel.shape
    planes = np.pad(planes, ((0, 0), (rows, rows), (columns, columns)), mode="symmetric")
    fourier = Periodic(planes.shape)
    blurred = fourier.apply(fourier.symbol(kernel), planes)
    return from_planes(blurred[:, rows : rows + image.shape[0], columns : columns + image.shape[1]], image.ndim)


def sigma_for_bsnr(blurred: Array, bsnr: float) -> float:
    """The noise level that gives this BSNR in its variance form, 10 log₁₀(var(Hu) / σ²)."""
    return float(blurred.std() * 10 ** (-bsnr / 20))


def add_noise(
    blurred: Array,
    rng: np.random.Generator,
    *,
    sigma: float = 0.0,
    salt_pepper: float = 0.0,
    random: float = 0.0,
    peak: float = 1.0,
) -> Array:
    """Add unclipped Gaussian noise, then replace a share of the samples by 0 or `peak`, or by values between."""
    if not 0 <= sigma < np.inf:
        raise RestoreError(f"the noise level is {sigma}: give a standard deviation of 0 or more")
    for share in (salt_pepper, random):
        if not 0 <= share <= 1:
            raise RestoreError(f"the share of impulses is {share}: give a fraction between 0 and 1")
    noisy = blurred + sigma * rng.standard_normal(blurred.shape)
    if salt_pepper:
        draw = rng.random(noisy.shape)
        noisy = np.where(draw < salt_pepper, np.where(draw < salt_pepper / 2, 0.0, peak), noisy)
    if random:
        noisy = np.where(rng.random(noisy.shape) < random, peak * rng.random(noisy.shape), noisy)
    return noisy
