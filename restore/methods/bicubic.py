"""Bicubic interpolation, the baseline of super-resolution."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from restore.arrays import Array
from restore.errors import NotApplicableError
from restore.methods.base import Method, Problem
from restore.operators.bicubic import resized


class Bicubic(Method):
    """The observation enlarged to the image's size, as by MATLAB's imresize, with each sample where it was taken."""

    name = "bicubic"

    def iterate(self, problem: Problem) -> Iterator[Array]:
        if problem.observed.shape == problem.guess.shape:
            raise NotApplicableError("it enlarges an observation, and this one has the image's size")
        yield resized(problem.observed, problem.guess.shape, _shifts(problem))


def _shifts(problem: Problem) -> list[float]:
    """How far a sample lies from the middle of its block, to half a pixel. A ramp shows where it was taken."""
    with suppress(NotApplicableError):
        shape, small = problem.guess.shape, problem.observed.shape
        middle, ramps = tuple(n // 2 for n in small), np.indices(shape, float)
        if seen := problem.forward(np.ones(shape))[middle]:
            centres = ((at + 0.5) * whole / n - 0.5 for at, whole, n in zip(middle, shape, small, strict=True))
            taken = (problem.forward(ramp)[middle] / seen for ramp in ramps)
            return [round(2 * (at - centre)) / 2 for at, centre in zip(taken, centres, strict=True)]
    return [0, 0]
