"""A first guess at samples that were not observed."""

import numpy as np
from scipy import fft

from restore.arrays import Array, Mask


def fill(planes: Array, known: Mask) -> Array:
    """Replace each unknown sample by the mean of its plane's known ones, weighted by distance⁻⁴ (Shepard's rule).

    Distances wrap around the borders. A plane with no known sample becomes zero.
    """
    shape = planes.shape[-2:]
    rows, columns = (fft.fftfreq(n, 1 / n) ** 2 for n in shape)
    symbol = fft.rfft2(1 / np.maximum(rows[:, None] + columns, 1) ** 2).real

    def spread(values: Array) -> Array:
        return fft.irfft2(fft.rfft2(values.astype(np.float64)) * symbol, shape)

    weights = spread(known[:1] if (known == known[:1]).all() else known)
    mean = spread(np.where(known, planes, 0)) / np.maximum(weights, 1e-14)
    return np.where(known, planes, mean.astype(planes.dtype))
