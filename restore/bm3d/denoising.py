"""BM3D and CBM3D denoising, in the normal profile.

Dabov, Foi, Katkovnik and Egiazarian, "Image denoising by sparse 3-D transform-domain collaborative filtering",
IEEE Trans. Image Process. 16(8), 2007; for colour, the same authors at ICIP 2007.

Blocks are compared by their pixels. The article compares their coefficients, which is the same in the second stage,
and nearly so in the first, whose transform is not quite orthogonal.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from restore.arrays import Array, from_planes, to_planes
from restore.bm3d.filtering import Stage
from restore.bm3d.transforms import BIOR, DCT
from restore.errors import RestoreError
from restore.operators.channels import mix

HARD = Stage(BIOR, step=3, largest=16, tau=3000, kaiser=2, lam=2.7)
WIENER = Stage(DCT, step=3, largest=32, tau=400, kaiser=2)
OPPONENT = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / [[3], [2], [4]]


def denoise(image: Array, sigma: float, peak: float = 1.0) -> Array:
    """Remove white noise of standard deviation `sigma` from an image whose white is `peak`.

    `image` is (rows, columns) or (rows, columns, channels). Three channels are RGB and are filtered jointly; any other
    number, one by one. The result has the image's type: integers are rounded, and saturate.
    """
    image = np.asarray(image)
    if image.ndim not in (2, 3) or image.size == 0:
        raise RestoreError(f"the image has shape {image.shape}: give (rows, columns) or (rows, columns, channels)")
    if not np.isfinite(image).all():
        raise RestoreError("the image holds NaN or infinite samples: fill them, or use restore.deblur, which does")
    if not 0 <= sigma < np.inf:
        raise RestoreError(f"the noise level is {sigma}: give a standard deviation of 0 or more")
    if not 0 < peak < np.inf:
        raise RestoreError(f"the peak is {peak}: give the positive value of white, such as 1 or 255")
    if sigma == 0:
        return image.copy()
    _, final = denoising_stages(to_planes(image) / peak, sigma / peak)
    denoised = from_planes(final, image.ndim).astype(np.result_type(image, np.float32), copy=False) * peak
    if image.dtype.kind in "iu":
        denoised = np.clip(np.rint(denoised), np.iinfo(image.dtype).min, np.iinfo(image.dtype).max)
    return denoised.astype(image.dtype, copy=False)


def denoising_stages(planes: Array, sigma: float) -> Iterator[Array]:
    """The hard-thresholded estimate and then the Wiener one, of (channels, rows, columns) on [0, 1]."""
    if len(planes) == 3:
        variances = sigma**2 * np.sum(OPPONENT**2, axis=1)[:, None, None]
        for estimate in _stages(mix(OPPONENT, planes), variances, sigma):
            yield mix(np.linalg.inv(OPPONENT), estimate)
    else:
        for estimates in zip(*(_stages(plane[None], np.array(sigma**2), sigma) for plane in planes), strict=True):
            yield np.concatenate(estimates)


def _stages(noisy: Array, variances: Array, sigma: float) -> Iterator[Array]:
    """Both stages, matching on the first channel."""
    # The profile ends at σ = 40. Beyond it noise alone would part all blocks, so the match thresholds grow with it.
    slack = (255 * sigma / 20) ** 2 if sigma > 40 / 255 else 1
    hard, wiener = (replace(stage, tau=stage.tau * slack) for stage in (HARD, WIENER))
    pilot = hard(noisy, variances, noisy[0])
    yield pilot
    yield wiener(noisy, variances, pilot[0], pilot)


def denoise_channels(image: Array, sigma: float, peak: float = 1.0) -> Array:
    """`denoise` on each channel alone, as if it were a grey image."""
    return from_planes(np.stack([denoise(plane, sigma, peak) for plane in to_planes(image)]), image.ndim)
