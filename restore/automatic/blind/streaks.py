"""A small light on a dark ground draws the blur itself, and misleads a search for edges.

Hu, Cho, Wang and Yang, "Deblurring low-light images with light streaks" (2014), also choose among such streaks by the
picture's spectrum.
"""

import numpy as np
from scipy import fft, ndimage

from restore.arrays import Array
from restore.automatic.blind.pyramid import centred
from restore.automatic.blind.views import THICKEST, View

_MOST, _COPIES, _ALIKE = 10, 3, 0.92
_LEAST_CONTRAST = 12  # times the typical height above the ground
_FOOT = 0.2  # of a streak's peak: where it ends


def streaks(view: View, largest: int) -> list[Array]:
    """As kernels, the bright thin marks that repeat, stand alone, are not clipped and fit into `largest` pixels."""
    smooth = ndimage.gaussian_filter(view.grey, 0.7)
    above = ndimage.white_tophat(smooth, THICKEST)
    typical = float(np.median(above))
    peaks = np.argwhere((above == ndimage.maximum_filter(above, THICKEST)) & (above > _LEAST_CONTRAST * typical))
    found = []
    for peak in sorted(map(tuple, peaks), key=lambda at: -above[at])[: 15 * _MOST]:
        around = tuple(slice(max(n - largest // 2, 0), n + largest // 2 + 1) for n in peak)
        heights = above[around] - typical
        pieces, _ = ndimage.label(heights > _FOOT * above[peak], np.ones((3, 3)))
        mark = pieces == pieces[peak[0] - around[0].start, peak[1] - around[1].start]
        whole = mark.sum() == mark[1:-1, 1:-1].sum()
        if whole and heights[mark].max() <= above[peak] and view.known[around][mark].all():
            kernel = np.maximum(heights, 0) * ndimage.binary_dilation(mark)
            found.append(kernel)
    marks = [centred(kernel) for kernel in found[:_MOST]]
    repeated = [a for a in marks if sum(_likeness(a, b) > _ALIKE for b in marks) >= _COPIES]
    # The light has a size of its own, and the camera compresses its glow. A power makes the mark thinner.
    return [centred(kernel**power) for kernel in repeated for power in (1, 3)]


def _likeness(a: Array, b: Array) -> float:
    """The cosine between two marks, at the shift that makes it largest."""
    shape = np.add(a.shape, b.shape).tolist()
    correlation = fft.irfft2(fft.rfft2(a, shape) * fft.rfft2(b, shape).conj(), shape)
    return float(correlation.max() / np.linalg.norm(a) / np.linalg.norm(b))
