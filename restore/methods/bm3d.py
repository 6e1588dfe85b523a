"""BM3D as a method: deblurring (Dabov et al., Proc. SPIE 6812, 2008), or denoising when there is no blur."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from restore.arrays import Array
from restore.bm3d.deblurring import deblurring_stages
from restore.bm3d.denoising import denoising_stages
from restore.methods.base import Method, Problem


class BM3D(Method):
    """Block matching and 3-D filtering: a hard-thresholding stage, then a Wiener stage.

    `sigma` is the noise level and `peak` the value of white, both in the image's units. `ri` and `rwi` regularise the
    inverse filters before the two stages. Colour is deblurred channel by channel. A 1×1 PSF gives plain BM3D or CBM3D.
    """

    name = "bm3d"
    boundaries = ("periodic",)
    joint_colour = True

    sigma: NonNegativeFloat
    ri: PositiveFloat = 4e-4
    rwi: PositiveFloat = 5e-3
    peak: PositiveFloat = 1.0

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"sigma": sigma}

    def iterate(self, problem: Problem) -> Iterator[Array]:
        planes, sigma = problem.observed / self.peak, self.sigma / self.peak
        if problem.psf.size == 1:
            stages = denoising_stages(planes, sigma)
        else:
            channels = [deblurring_stages(plane, problem.otf, sigma, self.ri, self.rwi) for plane in planes]
            stages = (np.stack(estimates) for estimates in zip(*channels, strict=True))
        for estimate in stages:
            yield problem.cast(estimate) * self.peak

    def stops(self, change: float) -> bool:
        """Both stages always run."""
        return False
