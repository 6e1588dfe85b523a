"""The default of `restore.deblur`: a prior that adapts to the image, so that one rule serves every picture."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from restore.arrays import Array, Mask
from restore.compiled.decorators import compiled
from restore.methods.base import Method, Problem
from restore.operators import directional, local_dct
from restore.operators.bases import Basis
from restore.operators.channels import mix, opponent
from restore.operators.filling import fill

_RELAXATION = 1.8
_LEAST_ITERATIONS = 4  # of each ADMM stage: its first steps can be small by chance
# Stage 3: how much of the image must be flat for each round, and the factor on `tol`.
_FLATTENING_ROUNDS = ((0.15, 1.0), (0.6, 1.0), (0.8, 0.25))
_WIENER_PASSES = 2


class Auto(Method):
    """Weighted first- and second-order TV, reweighted from its own result, then a local Wiener filter.

    1. Minimises ½‖P(Hu − g)‖² + Σₖ wₖ‖KₖQu‖₁ by ADMM. The Kₖ are first and second differences in four directions,
       and Q turns the channels into brightness and colour differences.
    2. Does so again, with each weight now inversely proportional to the size of the differences around it. That frees
       edges and texture, flattens what is flat, and lets colour change where brightness does.
    3. Where nearly everything has come out flat, as in a drawing or a phantom, reweights again, and steeply. That is
       kept only where the residual still looks like noise.
    4. Elsewhere, adds back the residual through a regularised inverse of H, and filters the sum in 8 × 8 DCT blocks
       with the last estimate as the pilot, which restores fine texture.

    `sigma` is the noise level and `contrast` the image's standard deviation, measured if not given. All weights follow
    from these two and the PSF, so any intensity scale gives the same picture. Each minimisation ends when the
    root-mean-square change falls below `tol` × `contrast`.
    """

    name = "auto"
    boundaries = ("periodic",)
    takes_mask = True
    joint_colour = True

    sigma: PositiveFloat = 0.01
    contrast: NonNegativeFloat | None = None
    tol: NonNegativeFloat = 8e-3

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        return {"sigma": max(sigma, 1e-12)}

    def stops(self, change: float) -> bool:
        return False  # `tol` ends a stage; the method ends after its last one

    def iterate(self, problem: Problem) -> Iterator[Array]:
        known = np.ones(problem.observed.shape, bool) if problem.mask is None else problem.mask
        measured = contrast_of(problem.observed, known) if self.contrast is None else self.contrast
        rule = Rule(self.sigma, max(measured, self.sigma), problem.psf)
        split = Splitting(problem, known, rule)
        yield from split.minimise(rule.uniform_weights(len(known)), self.tol)
        weights = rule.adapted_weights(split.activity())
        yield from split.minimise(weights, self.tol)
        adapted = split.u
        for least, care in _FLATTENING_ROUNDS:
            activity = split.activity()
            flatness = rule.flatness(activity, problem.basis)
            if flatness.mean() < least:
                break
            steep = rule.flattening_weights(activity, weights, flatness)
            yield from split.minimise(steep, self.tol * care, rule.stiffness)
        kept = 1 if split.u is adapted else _explained(problem, known, self.sigma, split.u)
        yield from _refine(problem, known, rule, adapted + kept * (split.u - adapted), 1 - kept * flatness)


def contrast_of(planes: Array, known: Mask) -> float:
    """The standard deviation of the known samples: the root of the sum of the channels' variances."""
    variances = [plane[seen].var(dtype=np.float64) for plane, seen in zip(planes, known, strict=True) if seen.any()]
    return math.sqrt(sum(variances))


class Rule:
    """Every weight and penalty, as power laws fitted to a set of training pictures.

    `noise` and `sharpness` are 1 for a typical photograph: noise at 5% of the contrast, and a PSF of about 7 × 7.
    """

    def __init__(self, sigma: float, contrast: float, psf: Array) -> None:
        self.sigma, self.contrast = sigma, contrast
        self.noise, self.sharpness = sigma / contrast / 0.05, float(np.linalg.norm(psf)) / 0.15
        self.data_penalty = 0.08 * self.noise**0.63
        self.stiffness = 1.5 / self.noise**0.7
        self.band_penalties = _per_band(1, 0.5, 0.24, 0.081) * 0.004 * self.noise**1.8 * self.sharpness**0.86

    def uniform_weights(self, channels: int) -> Array:
        """The weights of stage 1, as (channels, 1, bands, 1)."""
        bands = _per_band(0.014, 0.008, 0.003, 0.00043) * self.sigma * self.noise**0.44 * self.sharpness**1.2
        return np.array([1] + [4.1] * (channels - 1))[:, None, None, None] * bands

    def adapted_weights(self, activity: Array, floor: float = 1.0) -> Array:
        """The weights of stage 2, which overwrite the activity. A lower `floor` flattens more."""
        activity[:, :, 4:] += 0.55 * activity[:, :, :4]
        if len(activity) > 1:
            colour = activity[1:].sum(axis=0)
            activity[1:] *= 0.7
            activity[1:] += 0.18 * activity[0]
            activity[0] += 1.2 * colour
        floors = _per_band(2, 2, 0.81, 0.81) * self.contrast * self.noise**0.78 / self.sharpness**0.17
        activity += (floor * floors).astype(activity.dtype)
        bands = _per_band(2.6, 1.2, 1.2, 0.096) * self.sigma * self.sharpness**0.26
        np.divide(self.sigma, activity, out=activity)
        activity *= bands.astype(activity.dtype)
        return activity

    def flatness(self, activity: Array, basis: Basis) -> Array:
        """For each pixel, 1 if nearly all around it is flat, as in a drawing, falling to 0 if much is not."""
        slope = activity[:, :, :2].sum(axis=(0, 2))
        if slope.max() < self.contrast:  # no edge to sharpen: a clear sky is not worth the time
            return np.zeros_like(slope)
        flat = (slope < 0.22 * self.contrast * self.sharpness**0.7 / self.noise**0.3).astype(slope.dtype)
        share = basis.apply(np.exp(-300 * basis.laplacian()).astype(slope.dtype), flat)
        return np.clip((share - 0.4) / 0.2, 0, 1)

    def flattening_weights(self, activity: Array, weights: Array, flatness: Array) -> Array:
        """The weights of stage 3: those of stage 2, giving way to far steeper ones where the image is flat."""
        steep = self.adapted_weights(activity, 0.07 * self.noise**0.3 / self.sharpness**0.5)
        steep *= 0.4
        steep += (_per_band(1, 0.6, 0, 0) * 0.025 * self.sigma * self.sharpness**1.4).astype(steep.dtype)
        steep -= weights
        steep *= flatness[:, None]
        steep += weights
        return steep

    def inverse_filter(self, problem: Problem) -> Array:
        """The symbol of stage 4's regularised inverse of the blur."""
        damping = 0.012 * self.noise**1.2 * (1 + 0.081 * problem.laplacian)
        return np.conj(problem.otf) / (np.abs(problem.otf) ** 2 + damping)


def _per_band(first: float, first_diagonal: float, second: float, second_diagonal: float) -> Array:
    return np.repeat([first, first_diagonal, second, second_diagonal], 2)[:, None]


class Splitting:
    """Over-relaxed ADMM through v = Hu and dₖ = KₖQu. Each split keeps one array: its variable plus its multiplier."""

    def __init__(self, problem: Problem, known: Mask, rule: Rule) -> None:
        self.problem, self.rule = problem, rule
        channels, rows, columns = known.shape
        self.rotation = opponent(channels)
        self.otf = problem.cast(problem.otf)
        self.known = problem.cast(known)
        self.u = problem.observed if problem.mask is None else fill(problem.observed, known)
        self.fit, self.data_pull = self.u.copy(), self.u.copy()
        self.bands = np.zeros((channels, rows, directional.BANDS, columns), self.u.dtype)
        self.thresholds: Array | None = None
        self.wide, self.band_pull = np.zeros((2, channels, rows, columns + 2), self.u.dtype)

    def minimise(self, weights: Array, tol: float, stiffness: float = 1.0) -> Iterator[Array]:
        """Iterate on the model with these weights, starting from the last solution.

        `stiffness` multiplies the band penalties. It changes the path to the minimum, but not the minimum.
        """
        problem, basis = self.problem, self.problem.basis
        penalties, rho = problem.cast(stiffness * self.rule.band_penalties), self.rule.data_penalty
        matrix = rho * np.abs(problem.otf) ** 2 + directional.gram(*basis.frequencies(), penalties[:, 0])
        from_data, from_bands = problem.cast(rho * np.conj(problem.otf) / matrix), problem.cast(1 / matrix)
        thresholds = self._use(weights / penalties)
        relaxation, none, share = problem.numbers(_RELAXATION, 0, 1 / (1 + rho))
        self._shrink(thresholds, penalties, none)
        enough = tol * self.rule.contrast * math.sqrt(np.count_nonzero(self.known))
        iteration, moved = 0, math.inf
        while iteration < _LEAST_ITERATIONS or not moved < enough:
            spectrum = basis.forward(self.data_pull)
            spectrum *= from_data
            other = basis.forward(mix(self.rotation.T, directional.fold_halo(self.band_pull)))
            other *= from_bands
            spectrum += other
            blurred = basis.inverse(np.multiply(self.otf, spectrum, out=other))
            previous, self.u = self.u, basis.inverse(spectrum)
            arrays = (problem.observed, self.known, blurred, self.u, previous, self.fit, self.data_pull)
            moved = math.sqrt(_data_step(share, relaxation, *(a.reshape(-1, a.shape[-1]) for a in arrays)))
            mix(self.rotation, self.u, out=self.wide[..., 1:-1])
            directional.wrap_halo(self.wide)
            self._shrink(thresholds, penalties, relaxation)
            iteration += 1
            yield self.u

    def activity(self) -> Array:
        """The local size of each band of the current solution."""
        sizes = np.zeros_like(self.bands)
        directional.activity(self.wide, sizes)
        return sizes

    def _shrink(self, thresholds: Array, penalties: Array, relaxation: float) -> None:
        self.band_pull.fill(0)
        directional.shrink_step(self.wide, self.bands, thresholds, penalties[:, 0], relaxation, self.band_pull)

    def _use(self, thresholds: Array) -> Array:
        """Change the thresholds, keeping each d and each multiplier's share of its bound."""
        new = self.problem.cast(np.broadcast_to(thresholds, self.bands.shape))
        if self.thresholds is not None:
            _rescale(self.bands.reshape(-1), self.thresholds.reshape(-1), new.reshape(-1))
        self.thresholds = new
        return new


@compiled
def _rescale(state: Array, old: Array, new: Array) -> None:
    for n in range(state.size):
        multiplier = min(max(state[n], -old[n]), old[n])
        state[n] += multiplier / old[n] * new[n] - multiplier


@compiled
def _data_step(
    share: float, relax: float, g: Array, known: Array, blurred: Array, u: Array, old: Array, fit: Array, pull: Array
) -> float:
    """Update fit = v + b, set pull = v − b, and return ‖P(u − old)‖². v moves from `fit` towards a known g."""
    moved = 0.0
    for i in range(len(g)):
        row_moved = g.dtype.type(0)
        for j in range(g.shape[1]):
            weight, z = share * known[i, j], fit[i, j]
            z += relax * (blurred[i, j] - z - weight * (g[i, j] - z))
            fit[i, j], pull[i, j] = z, z + (weight + weight) * (g[i, j] - z)
            row_moved += known[i, j] * (u[i, j] - old[i, j]) * (u[i, j] - old[i, j])
        moved += row_moved
    return moved


def _explained(problem: Problem, known: Mask, sigma: float, u: Array) -> Array:
    """For each pixel, 1 if what u leaves unexplained around it is like noise, falling to 0 if it has broad shapes.

    That tells a drawing from a smooth photograph, which strong noise makes look just as flat.
    """
    basis, broad = problem.basis, np.exp(-4 * problem.laplacian)
    residual = known * (problem.observed - basis.apply(problem.cast(problem.otf), u))
    energy = np.mean(basis.apply(problem.cast(broad), residual) ** 2, axis=0)
    expected = sigma**2 * known.mean() * basis.inverse((broad**2).astype(complex))[0, 0]
    ratio = basis.apply(problem.cast(np.exp(-300 * problem.laplacian)), energy) / float(expected)
    return np.clip((2 - ratio) / 0.7, 0, 1)


def _refine(problem: Problem, known: Mask, rule: Rule, u: Array, share: Array) -> Iterator[Array]:
    """Stage 4, of whose change each pixel takes this share."""
    basis, rotation, inverse = problem.basis, opponent(len(u)), rule.inverse_filter(problem)
    autocovariance = basis.inverse((np.abs(rule.sigma * inverse) ** 2).astype(complex))
    variances = 1.6 * (known.mean() ** 0.5) * local_dct.coefficient_variances(autocovariance)
    otf, inverse = problem.cast(problem.otf), problem.cast(inverse)
    for _ in range(_WIENER_PASSES):
        noisy = u + basis.apply(inverse, known * (problem.observed - basis.apply(otf, u)))
        filtered = mix(rotation.T, local_dct.wiener(mix(rotation, noisy), mix(rotation, u), variances))
        u = u + share * (filtered - u)
        yield u
