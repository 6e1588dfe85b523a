"""BM3D deblurring: two regularised inverses, each followed by a stage of BM3D for the coloured noise that it leaves.

Dabov, Foi, Katkovnik and Egiazarian, "Image restoration by sparse 3D transform-domain collaborative filtering",
Proc. SPIE 6812, 2008.
"""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from restore.arrays import Array
from restore.bm3d.blocks import SIDE
from restore.bm3d.filtering import Stage
from restore.bm3d.transforms import DCT, DST, coefficient_variances

HARD = Stage(DST, step=3, largest=16, tau=6000, kaiser=0, lam=2.9)
WIENER = Stage(DCT, step=2, largest=16, tau=800, kaiser=0)

_LEAST_SIGMA = 1e-7  # float32's own rounding; it keeps the inverses finite at the zeros of the blur


def deblurring_stages(observed: Array, otf: Array, sigma: float, ri: float, rwi: float) -> Iterator[Array]:
    """The two estimates of one plane on [0, 1], blurred periodically by the transfer function V = `otf`.

    With N pixels, the first is hard thresholding after the filter V*/(|V|² + `ri`·Nσ²). With ŷ the spectrum of that
    estimate, the second is Wiener shrinkage after the filter V*|ŷ|²/(|V|²|ŷ|² + `rwi`·Nσ²).
    """
    shape, variance = observed.shape, max(sigma, _LEAST_SIGMA) ** 2
    spectrum, energy = fft.rfft2(observed.astype(np.float64, copy=False)), observed.size * variance

    inverse = np.conj(otf) / (np.abs(otf) ** 2 + ri * energy)
    noisy, gain = fft.irfft2(inverse * spectrum, shape), np.abs(inverse) ** 2
    guide = fft.irfft2(inverse * spectrum * _whitening(gain, shape), shape)
    pilot = HARD(noisy[None], coefficient_variances(HARD.transform, variance * gain, shape), guide)
    yield pilot[0]

    power = np.abs(fft.rfft2(pilot[0].astype(np.float64))) ** 2
    inverse = np.conj(otf) * power / (np.abs(otf) ** 2 * power + rwi * energy)
    noisy, gain = fft.irfft2(inverse * spectrum, shape), np.abs(inverse) ** 2
    yield WIENER(noisy[None], coefficient_variances(WIENER.transform, variance * gain, shape), pilot[0], pilot)[0]


def _whitening(gain: Array, shape: tuple[int, ...]) -> Array:
    """The filter that undoes a noise power gain as far as a block can resolve it.

    The article matches blocks after dividing each coefficient by its noise level. This divides each frequency of the
    whole plane by the noise level of a block-sized wave of that frequency, so that blocks can be compared by pixels.
    """
    rows, columns = (np.maximum(1 - np.abs(fft.fftfreq(n, 1 / n)) / SIDE, 0) for n in shape)
    resolved = fft.rfft2(fft.irfft2(gain, shape) * np.outer(rows, columns)).real
    return np.maximum(resolved, 1e-12) ** -0.5
