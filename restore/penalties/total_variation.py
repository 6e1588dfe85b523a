"""Total variation, and its proximal map by Chambolle's projection ("An algorithm for total variation minimization
and applications", 2004)."""

from collections.abc import Callable

import numpy as np

from restore.arrays import Array, aligned
from restore.compiled.fusion import fused
from restore.operators.differences import D, Dt
from restore.penalties.absolute import norm

_STEP = 1 / 8  # the largest for which convergence is proved


def value(u: Array, wraps: bool) -> float:
    """Σ‖Du‖ over the pixels."""
    return float(np.hypot(*D(u, wraps)).sum(dtype=np.float64))


def duality_gap(f: Array, u: Array, theta: float) -> float:
    """For a u that the projection has made of f, the share of θ·TV(u) by which its objective may still fall."""
    prior = theta * value(u, wraps=False)
    return 1 - float(np.sum((f - u) * (u - u.mean()), dtype=np.float64)) / prior if prior else 0.0


def denoiser(like: Array, theta: float, steps: int, warm: bool = True) -> Callable[[Array], Array]:
    """The map from f, an image `like` this one, to about argmin ½‖u − f‖² + θ·TV(u), by `steps` of the projection.

    If `warm`, each call starts from the dual field that the last one left.
    """
    dual = aligned((2, *like.shape), like.dtype)
    dual.fill(0)

    def denoise(f: Array) -> Array:
        if not warm:
            dual.fill(0)
        u = _primal(f, dual, float(theta))
        for _ in range(steps):
            u = _step(f, u, dual, float(theta))
        return u

    return denoise


@fused
def _primal(f: Array, p: Array, theta: float) -> Array:
    return f + theta * Dt(p)


@fused
def _step(f: Array, u: Array, p: Array, theta: float) -> Array:
    """Move the dual field p, and return its new image u = f − θ·div p.

    The differences do not wrap, so p stays 0 across the borders, where Dᵀ then need not leave it out.
    """
    slope = -_STEP / theta * D(u, False)
    p[:] = (p + slope) * (1 / (1 + norm(slope)))
    return f + theta * Dt(p)
