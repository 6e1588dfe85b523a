"""The sRGB curve, between the values that a photograph stores and the light that a lens blurs. White is 1 in both.

The straight part of the curve goes on below black, so that noise there survives the round trip.
"""

import numpy as np

from restore.arrays import Array

_TOE, _KNEE, _OFFSET, _GAMMA = 12.92, 0.04045, 0.055, 2.4


def decode(stored: Array) -> Array:
    """Linear light."""
    return np.where(stored > _KNEE, ((np.maximum(stored, _KNEE) + _OFFSET) / (1 + _OFFSET)) ** _GAMMA, stored / _TOE)


def encode(light: Array) -> Array:
    """Stored values."""
    curved = (1 + _OFFSET) * np.maximum(light, _KNEE / _TOE) ** (1 / _GAMMA) - _OFFSET
    return np.where(light > _KNEE / _TOE, curved, light * _TOE)


def slope(light: Array) -> Array:
    """How much light one unit of the stored value is worth at this brightness."""
    return _GAMMA / (1 + _OFFSET) * np.clip(light, _KNEE / _TOE, 1) ** (1 - 1 / _GAMMA)
