"""Small regions that the blur never touched, such as a date stamp, a logo or a scale bar.

Their patches have about as much in the blur's stop band as a sharp picture would, which no blurred scene has.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from restore.arrays import Array, Mask
from restore.automatic.compression import jpeg_error
from restore.automatic.noise import patch_filters
from restore.automatic.picture import Window

_SIDE, _STEP = 8, 2  # of the patches
_SHARP, _NOISY = 0.07, 2.0  # the range of the stop band's energy, as a share of a sharp patch's
_SEED, _RIM = 60, 12  # times the usual energy in the stop band: somewhere in an overlay, and all over it
_GAP = 13  # patches: a space between words. A round letter may show no seed of its own.
_FAINTEST, _NIGHT = 0.012, 0.03  # of white. In a darker picture, what stands out is stars.


def overlaid(window: Window, kernel: Array, most: float = 0.15) -> Mask:
    """True at the pixels of a window that are too sharp for this blur, unless that is over `most` of them."""
    (filters, blurred, sharp, is_stopped), shape = patch_filters(kernel, (_SIDE, _SIDE)), window.planes.shape[1:]
    if is_stopped.sum() < _SIDE or min(shape) < 4 * _SIDE or np.quantile(window.planes[:, ::4], 0.9) < _NIGHT:
        return np.zeros(shape, bool)
    bands = np.stack([is_stopped, ~is_stopped & (blurred < blurred.max())], axis=1)  # the last filter is the mean
    energy = 0
    for plane in window.planes:
        patches = sliding_window_view(plane, (_SIDE, _SIDE))[::_STEP, ::_STEP].reshape(-1, _SIDE**2)
        energy += ((patches - patches.mean(axis=1, keepdims=True)) @ filters.astype("f4")) ** 2 @ bands.astype("f4")
    is_whole = ndimage.minimum_filter(window.known.all(axis=0), _SIDE)[4:-3:_STEP, 4:-3:_STEP]
    stopped, passed = np.reshape(energy / len(window.planes), (*is_whole.shape, 2)).transpose(2, 0, 1) * is_whole
    # Noise may grow with brightness, so a patch is measured against those whose ground is at least as bright.
    ground = ndimage.minimum_filter(window.planes.mean(axis=0), _SIDE)[4:-3:_STEP, 4:-3:_STEP]
    levels = np.quantile(ground, (0, 0.5, 0.8, 0.9, 0.95))
    usual = np.interp(ground, levels, [np.median(stopped[ground >= level]) for level in levels])
    usual = np.maximum(usual, is_stopped.sum() * _FAINTEST**2 / _SEED)
    share = stopped / sharp[is_stopped].sum() * (blurred @ bands[:, 1]) / (ndimage.maximum_filter(passed, 3) + 1e-20)
    loud = stopped > _SEED * usual
    seeds = ndimage.binary_opening(loud & (share > _SHARP) & (share < _NOISY), np.ones((2, 2)))
    if seeds.any():  # the edges of JPEG's blocks are sharp too, but only a few times as high as its error
        seeds &= stopped > (3 * _SIDE * jpeg_error([window])) ** 2
    seeds = loud & ndimage.binary_propagation(seeds, mask=ndimage.maximum_filter(loud, _GAP))
    found = ndimage.binary_dilation(seeds, iterations=2 * _SIDE, mask=stopped > _RIM * usual)
    found = np.pad(found.repeat(_STEP, 0).repeat(_STEP, 1), (3, 4), "edge")[: shape[0], : shape[1]]
    return found & (found.mean() <= most)
