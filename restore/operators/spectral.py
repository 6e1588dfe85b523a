"""Compiled pointwise work on spectra and iterates."""

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import compiled


def affine(spectrum: Array, gain: Array, offset: Array | None = None) -> Array:
    """gain·spectrum + offset, in place and in one pass. `gain` has the shape of the last two axes."""
    offsets = None if offset is None else np.broadcast_to(offset, spectrum.shape).reshape(-1, gain.size)
    _affine(spectrum.reshape(-1, gain.size), gain.reshape(-1), offsets)
    return spectrum


@compiled
def _affine(spectra: Array, gain: Array, offsets: Array | None) -> None:
    for c in range(len(spectra)):
        for k in range(gain.size):
            spectra[c, k] = gain[k] * spectra[c, k] if offsets is None else gain[k] * spectra[c, k] + offsets[c, k]


@compiled
def advance(previous: Array, current: Array, copy: Array | None) -> tuple[float, float]:
    """‖current − previous‖² and ‖current‖² for two matrices. `current` goes into any `copy`, even `previous`."""
    moved = size = 0.0
    for i in range(len(current)):
        old, new = previous[i], current[i]
        row_moved = row_size = current.dtype.type(0)
        for j in range(new.size):
            row_moved += (new[j] - old[j]) * (new[j] - old[j])
            row_size += new[j] * new[j]
        if copy is not None:
            kept = copy[i]
            for j in range(new.size):
                kept[j] = new[j]
        moved += row_moved
        size += row_size
    return moved, size
