"""Plug-and-play restoration."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from restore.arrays import Array
from restore.denoisers.base import Prior, on_planes
from restore.methods.base import Method, Problem


class Pnp(Method):
    """Any denoiser as the prior, by half-quadratic splitting with a falling noise level (DPIR's scheme).

    Each of the `steps` takes x = argmin ‖Hx − g‖² + λ(σ/δ)²‖x − z‖², and denoises x at the level δ, which gives z.
    δ falls geometrically from `first` to `last`, by default σ or at least 0.01. The image is turned or mirrored anew
    for each step. The levels are on [0, 1], and `peak` is the image's white. Zhang, Li, Zuo, Zhang, Van Gool and
    Timofte, "Plug-and-play image restoration with deep denoiser prior" (2022), whose defaults these are.
    """

    name = "pnp"
    joint_colour = True

    denoiser: Prior = "bm3d"
    sigma: NonNegativeFloat = 0.0
    first: PositiveFloat = 49 / 255
    last: PositiveFloat | None = None
    steps: PositiveInt = 8
    lam: PositiveFloat = 0.23
    peak: PositiveFloat = 1.0

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"sigma": sigma}

    def stops(self, change: float) -> bool:
        """All the steps always run."""
        return False

    def iterate(self, problem: Problem) -> Iterator[Array]:
        denoise, z = on_planes(self.denoiser), problem.guess
        for n, delta in enumerate(np.geomspace(self.first, self.last or max(self.sigma, 0.01), self.steps)):
            weight, mirrored = self.lam * (max(self.sigma, 0.001) / delta) ** 2, np.s_[:, :: -1 if n % 8 > 3 else 1]
            x = problem.linear_step(1, weight, weight)(z)
            turned = denoise(np.rot90(x[mirrored], n, (1, 2)) / self.peak, delta)
            z = problem.cast(np.rot90(turned, -n, (1, 2))[mirrored]) * self.peak
            yield z
