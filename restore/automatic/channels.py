"""A PSF with a plane for each channel, as a lens's colour fringes need."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from restore.arrays import Array
from restore.methods.result import Result


def one_by_one(restore_channel: Callable[[int, str], Result], kernel: Array, light: str) -> Result:
    """The results of `restore_channel(number, light)` as one. The middle channel goes first, and settles the light."""
    middle = restore_channel(first := kernel.shape[2] // 2, light)
    results = [middle if n == first else restore_channel(n, middle.parameters["light"]) for n in range(kernel.shape[2])]
    chosen = middle.parameters | {"notes": ["Each channel was restored alone, with its own plane of the PSF."]}
    for key in {"notes", "warnings", "missing", "clipped"} & chosen.keys():
        each = [result.parameters[key] for result in results]
        chosen[key] = sum(each) if isinstance(each[0], int) else list(dict.fromkeys(sum(each, chosen[key])))
    image, converged = np.dstack([result.image for result in results]), all(result.converged for result in results)
    return replace(middle, image=image, parameters=chosen, converged=converged, psf=kernel)
