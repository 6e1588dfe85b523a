"""Pixels that are lost at random."""

from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeInt

from restore.arrays import Array, Mask
from restore.operators.base import Operator


class Missing(Operator):
    """Each pixel is set to 0, in all its channels, with the probability `share`. The `seed` says which are."""

    name = "missing"
    label = "{share:.0%} missing"
    example = "missing:0.5"

    share: Annotated[float, Field(ge=0, lt=1)]
    seed: NonNegativeInt = 0

    def forward(self, image: Array) -> Array:
        kept = _kept(self.share, self.seed, image.shape[:2])
        return image * (kept if image.ndim == 2 else kept[..., None])

    def adjoint(self, observed: Array) -> Array:
        return self.forward(observed)


@lru_cache(maxsize=2)
def _kept(share: float, seed: int, shape: tuple[int, ...]) -> Mask:
    return np.random.default_rng([seed, 1]).random(shape) >= share  # another stream than that of the case's noise
