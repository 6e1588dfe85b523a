"""What both detectors ask of their input."""

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError


def as_plane(image: Array) -> Array:
    """One finite, non-empty plane: float32 as it is, anything else as float64."""
    plane = np.asarray(image)
    if plane.ndim != 2 or plane.size == 0:
        raise RestoreError(f"the image has shape {plane.shape}: give the detector one (rows, columns) plane at a time")
    if not np.isfinite(plane).all():
        raise RestoreError("the image holds NaN or infinite samples: fill them before detecting impulses")
    return np.ascontiguousarray(plane, np.float32 if plane.dtype == np.float32 else np.float64)
