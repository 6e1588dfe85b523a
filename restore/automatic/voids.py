"""Regions with no data, which a rotation, a mosaic or a frame has filled with one value.

A black background or a blown sky is constant too. But the blur fades the scene into those, and it meets fill abruptly.
"""

import itertools
from typing import Any

import numpy as np
from scipy import ndimage

from restore.arrays import Array, Mask

_LEAST_SIDE = 7  # of a square that must fit into the region
_NEAR, _FAR = 2, 6  # pixels from the region. The first is spared, as a rotation blends it with the fill.
_ABRUPT = 0.75  # of the far contrast, that must be there already
_BLOCK = 512


def fill_value(image: Array, mask: Mask | None) -> float | None:
    """The value that marks no data in (rows, columns, channels), if there is one: 0, or the border's commonest."""
    if min(image.shape[:2]) < 4 * _LEAST_SIDE:
        return None
    border = np.concatenate([seen(image, mask, edge) for edge in (0, -1, np.s_[:, 0], np.s_[:, -1])])
    values, counts = np.unique(border[(border == border[:, :1]).all(axis=1), 0], return_counts=True)
    common = values[(counts == counts.max(initial=0)) & (counts > 0.03 * len(border))][:1].tolist()
    return next((value for value in dict.fromkeys([*common, 0]) if _meets_abruptly(image, mask, value)), None)


def seen(image: Array, mask: Mask | None, index: Any) -> Array:
    """A part of the image, with NaN for the samples that are masked."""
    return image[index] if mask is None else np.where(mask[index], image[index], np.nan)


def region(image: Array, value: float) -> Mask:
    """The pixels of (rows, columns, channels) that belong to a sizeable patch of this value."""
    equal = (image == value).all(axis=2)
    if np.count_nonzero(equal) < _LEAST_SIDE**2:
        return np.zeros_like(equal)
    parts, count = ndimage.label(equal, np.ones((3, 3)))
    return (np.bincount(parts[ndimage.minimum_filter(equal, _LEAST_SIDE)], minlength=count + 1) > 0)[parts]


def _meets_abruptly(image: Array, mask: Mask | None, value: float) -> bool:
    near, far, spans = [], [], []
    for top, left in itertools.product(*(range(0, n, _BLOCK) for n in image.shape[:2])):
        block = seen(image, mask, np.s_[top : top + _BLOCK, left : left + _BLOCK])
        if (void := region(block, value)).any() and not void.all():
            distance = ndimage.distance_transform_cdt(~void)
            contrast = np.nan_to_num(np.abs(block.astype(np.float64) - value).max(axis=2), posinf=0)
            near.append(contrast[distance == _NEAR])
            far.append(contrast[distance == _FAR])
            spans.append(contrast.max())
    if min(sum(map(len, near)), sum(map(len, far))) < 4 * _LEAST_SIDE:
        return False
    close, away = (np.quantile(np.concatenate(ring), (0.2, 0.5, 0.8)) for ring in (near, far))
    return bool((close > _ABRUPT * away).all() and close[2] > 0.05 * max(spans))
