"""IDBP."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from restore.arrays import Array
from restore.denoisers.base import Prior, on_planes
from restore.methods.base import Method, Problem


class Idbp(Method):
    """Iterative denoising and backward projections, with any denoiser (IDBP).

    Each of the `steps` denoises y at the level σ + δ, which gives x, and projects that back to the data:
    y = argmin ‖Hy − g‖² + ε(255σ)²‖y − x‖². δ falls geometrically from `first` to `last`. The result is x, or without
    noise y. σ is `sigma`. The levels are on [0, 1], and `peak` is the image's white. Tirer and Giryes, "Image
    restoration by iterative denoising and backward projections" (2019), who keep δ fixed. With `momentum`, which is
    ours, y is extrapolated from the last two before it is denoised.
    """

    name = "idbp"
    joint_colour = True

    denoiser: Prior = "bm3d"
    sigma: NonNegativeFloat = 0.0
    first: PositiveFloat = 0.1
    last: PositiveFloat = 0.01
    steps: PositiveInt = 20
    epsilon: PositiveFloat = 7e-3
    momentum: Annotated[float, Field(ge=0, lt=1)] = 0.0
    peak: PositiveFloat = 1.0

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"sigma": sigma, "first": 0.08, "last": 0.02, "steps": 10}

    def stops(self, change: float) -> bool:
        """All the steps always run."""
        return False

    def iterate(self, problem: Problem) -> Iterator[Array]:
        weight = max(self.epsilon * (255 * self.sigma) ** 2, 1e-6)
        project, denoise = problem.linear_step(1, weight, weight), on_planes(self.denoiser)
        y = before = project(problem.guess)
        for delta in np.geomspace(self.first, self.last, self.steps):
            x = denoise((y + self.momentum * (y - before)) / self.peak, self.sigma + delta)
            x = problem.cast(x) * self.peak
            before, y = y, project(x)
            yield x if self.sigma else y
