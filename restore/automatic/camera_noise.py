"""The level of a camera's noise, which demosaicing and the camera's own filters have spread over several pixels.

Such noise has left the highest frequencies, where white noise is measured. It is a floor under the middle ones, in
every part of the picture, and it has far more colour than texture has.
"""

import math

import numpy as np
from scipy import fft

from restore.automatic.noise import patches
from restore.automatic.picture import Window
from restore.methods.adaptive.fitted import CAMERA, CameraConstants
from restore.operators.channels import opponent

_SIDE, _LEAST_PATCHES = 16, 200
_LEAST_AREA = 96**2  # a smaller picture may well have no quiet part
_BANDS = ((1.5, 3.5), (3.5, 8), (14, 22))  # low, middle and high: distances from a patch's mean, in its DCT
_QUIET_SHARE = 0.05


def floors(windows: list[Window], extremes: tuple[float, float]) -> tuple[float, float, float]:
    """In the quietest patches: the brightness's middle and high frequencies, and the colour's low ones, as RMS.

    Patches with a hole, or with many samples at the `extremes`, have lost some of their noise and do not count.
    """
    if min(windows[0].planes.shape[1:]) < _SIDE or windows[0].planes[0].size * len(windows) < _LEAST_AREA:
        return 0, 0, 0
    values, known = patches(windows, (_SIDE, _SIDE))
    values = values[known.all(axis=(1, 2)) & (np.isin(values, extremes).mean(axis=(1, 2)) < 0.05)]
    if len(values) < _LEAST_PATCHES:
        return 0, 0, 0
    planes = (opponent(values.shape[1]).astype(values.dtype) @ values).reshape(*values.shape[:2], _SIDE, _SIDE)
    energy, distance = fft.dctn(planes, axes=(2, 3), norm="ortho") ** 2, np.hypot(*np.indices((_SIDE, _SIDE)))
    low, middle, high = (energy[..., (start <= distance) & (distance < end)].mean(axis=2) for start, end in _BANDS)
    quiet = np.argsort(middle[:, 0])[: int(_QUIET_SHARE * len(values))]
    colour = np.median(low[quiet, 1:].mean(axis=1)) if values.shape[1] == 3 else 0
    return math.sqrt(np.median(middle[quiet, 0])), math.sqrt(np.median(high[quiet, 0])), math.sqrt(colour)


def level(middle: float, high: float, colour: float, contrast: float, c: CameraConstants = CAMERA) -> float:
    """The level of white noise that calls for as much smoothing as these floors, or 0 if they are white or texture."""
    if middle > c.texture * contrast + colour:
        return 0.0
    excess = np.maximum(np.square([middle, colour]) - (c.fall * high) ** 2, 0)
    return math.sqrt(excess @ np.square([c.brightness, c.colour]))
