"""The default of `restore.deblur`: a prior that adapts to the image, so that one rule serves every picture."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from restore.arrays import Array, Mask
from restore.methods.adaptive.fitted import AUTO, JUDGEMENT, AutoConstants
from restore.methods.adaptive.splitting import Splitting
from restore.methods.adaptive.weighting import Rule, neighbourhood_mean
from restore.methods.base import Method, Problem
from restore.operators import light, local_dct
from restore.operators.channels import mix, opponent
from restore.operators.filling import fill

# Stage 3: how much of the image must be flat for each round, and the factor on `tol`.
_FLATTENING_ROUNDS = ((0.15, 1.0), (0.6, 1.0), (0.8, 0.25))
_WIENER_PASSES = 2


class Auto(Method):
    """Weighted first- and second-order TV, reweighted from its own result, then a local Wiener filter.

    1. Minimises ½‖P(Hu − g)‖² + Σₖ wₖ‖KₖQu‖₁ by ADMM. The Kₖ are first differences in four directions and second
       differences in two, and Q turns the channels into brightness and colour differences.
    2. Does so again, with each weight now inversely proportional to the size of the differences around it. That frees
       edges and texture, flattens what is flat, and lets colour change where brightness does.
    3. Where nearly everything has come out flat, as in a drawing or a phantom, reweights again, and steeply. That is
       kept only where the residual still looks like noise.
    4. Elsewhere, adds back the residual through a regularised inverse of H, and filters the sum in 8 × 8 DCT blocks
       with the last estimate as the pilot, which restores fine texture.

    `sigma` is the noise level and `contrast` the image's standard deviation, measured if not given. All weights follow
    from these two and the PSF, so any intensity scale gives the same picture. Each minimisation ends when the
    root-mean-square change falls below `tol` × `contrast`.

    Samples that reach the `ceiling` were clipped, and only say "at least this bright". `decoded` says that the image
    is linear light from an sRGB picture on [0, 1]: `sigma` and `contrast` are then those of the stored values.
    """

    name = "auto"
    boundaries = ("periodic",)
    takes_mask = True
    joint_colour = True
    constants: ClassVar[AutoConstants] = AUTO
    shadow: ClassVar[float] = JUDGEMENT.shadow
    rough: ClassVar[bool] = False  # end after stage 2

    sigma: PositiveFloat = 0.01
    contrast: NonNegativeFloat | None = None
    ceiling: float | None = None
    decoded: bool = False
    tol: NonNegativeFloat = 8e-3

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"sigma": max(sigma, 1e-12)}

    def stops(self, change: float) -> bool:
        return False  # `tol` ends a stage; the method ends after its last one

    def iterate(self, problem: Problem) -> Iterator[Array]:
        known = np.ones(problem.observed.shape, bool) if problem.mask is None else problem.mask
        measured = contrast_of(problem.observed, known) if self.contrast is None else self.contrast
        unit = unit_of_light(problem, known, self.shadow) if self.decoded else None
        rule = Rule(self.sigma, max(measured, self.sigma), problem.psf, unit, self.constants)
        ceiling = math.inf if self.ceiling is None else self.ceiling
        split = Splitting(problem, known, rule, ceiling)
        yield from split.minimise(rule.uniform_weights(len(known)), self.tol)
        weights = rule.adapted_weights(split.activity())
        yield from split.minimise(weights, self.tol)
        if self.rough:
            return
        adapted = split.u
        for least, care in _FLATTENING_ROUNDS:
            activity = split.activity()
            flatness = rule.flatness(activity, problem.basis)
            if flatness.mean() < least:
                break
            steep = rule.flattening_weights(activity, weights, flatness)
            yield from split.minimise(steep, self.tol * care, rule.stiffness)
        known = known & (problem.observed < ceiling)
        kept = 1 if split.u is adapted else _explained(problem, known, rule, split.u)
        yield from _refine(problem, known, rule, adapted + kept * (split.u - adapted), 1 - kept * flatness)


def contrast_of(planes: Array, known: Mask) -> float:
    """The standard deviation of the known samples: the root of the sum of the channels' variances."""
    variances = [plane[seen].var(dtype=np.float64) for plane, seen in zip(planes, known, strict=True) if seen.any()]
    return math.sqrt(sum(variances))


def unit_of_light(problem: Problem, known: Mask, shadow: float) -> Array:
    """For each pixel, the light that one unit of the stored values is worth around it.

    `shadow` is added to the light, since the errors of brighter things reach into the shadows beside them.
    """
    seen = problem.observed if known.all() else fill(problem.observed, known)
    around = problem.basis.apply(problem.cast(np.conj(problem.otf)), seen.mean(axis=0))
    return light.slope(around + shadow)


def _explained(problem: Problem, known: Mask, rule: Rule, u: Array) -> Array:
    """For each pixel, 1 if what u leaves unexplained around it is like noise, falling to 0 if it has broad shapes.

    That tells a drawing from a smooth photograph, which strong noise makes look just as flat.
    """
    basis, broad = problem.basis, np.exp(-4 * problem.laplacian)
    residual = known * (problem.observed - basis.apply(problem.cast(problem.otf), u)) / rule.unit
    energy = np.mean(basis.apply(problem.cast(broad), residual) ** 2, axis=0)
    expected = rule.sigma**2 * known.mean() * basis.inverse((broad**2).astype(complex))[0, 0]
    ratio = neighbourhood_mean(energy, basis) / float(expected)
    return np.clip((2 - ratio) / 0.7, 0, 1)


def _refine(problem: Problem, known: Mask, rule: Rule, u: Array, share: Array) -> Iterator[Array]:
    """Stage 4, of whose change each pixel takes this share."""
    basis, rotation, inverse = problem.basis, opponent(len(u)), rule.inverse_filter(problem)
    autocovariance = basis.inverse((np.abs(rule.sigma * inverse) ** 2).astype(complex))
    variances = rule.c.variance * known.mean() ** 0.5 * local_dct.coefficient_variances(autocovariance)
    otf, inverse = problem.cast(problem.otf), problem.cast(inverse)
    for _ in range(_WIENER_PASSES):
        noisy = u + basis.apply(inverse, known * (problem.observed - basis.apply(otf, u)))
        filtered = mix(rotation.T, local_dct.wiener(mix(rotation, noisy), mix(rotation, u), variances, rule.unit))
        u = u + share * (filtered - u)
        yield u
