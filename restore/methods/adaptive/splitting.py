"""The ADMM behind `auto`: weighted ℓ₁ norms of differences, under a mask and a ceiling."""

import math
from collections.abc import Iterator

import numpy as np

from restore.arrays import Array, Mask
from restore.compiled.decorators import ZERO, compiled, inlined
from restore.methods.adaptive.weighting import Rule
from restore.methods.base import Problem
from restore.operators import directional
from restore.operators.channels import mix, opponent
from restore.operators.filling import fill

_RELAXATION = 1.8
_LEAST_ITERATIONS = 4  # of each minimisation: its first steps can be small by chance


class Splitting:
    """Over-relaxed ADMM through v = Hu and dₖ = KₖQu. Each split keeps one array: its variable plus its multiplier.

    A sample at the `ceiling` was clipped, and only asks Hu to be no lower.
    """

    def __init__(self, problem: Problem, known: Mask, rule: Rule, ceiling: float = math.inf) -> None:
        self.problem, self.rule, self.ceiling = problem, rule, ceiling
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
        relaxation, none, share, ceiling = problem.numbers(_RELAXATION, 0, 1 / (1 + rho), self.ceiling)
        self._shrink(thresholds, penalties, none)
        enough = tol * self.rule.contrast * math.sqrt(np.sum(self.known * self.rule.unit**2, dtype=np.float64))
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
            moved = math.sqrt(_data_step(share, relaxation, ceiling, *(a.reshape(-1, a.shape[-1]) for a in arrays)))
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


@inlined
def _misfit(g: float, v: float, ceiling: float) -> float:
    return max(g - v, ZERO) if g >= ceiling else g - v


@compiled
def _data_step(
    share: float,
    relax: float,
    ceiling: float,
    g: Array,
    known: Array,
    blurred: Array,
    u: Array,
    old: Array,
    fit: Array,
    pull: Array,
) -> float:
    """Update fit = v + b, set pull = v − b, and return ‖P(u − old)‖². v moves from `fit` towards a known g."""
    moved = 0.0
    for i in range(len(g)):
        row_moved = g.dtype.type(0)
        for j in range(g.shape[1]):
            weight, z = share * known[i, j], fit[i, j]
            z += relax * (blurred[i, j] - z - weight * _misfit(g[i, j], z, ceiling))
            fit[i, j], pull[i, j] = z, z + (weight + weight) * _misfit(g[i, j], z, ceiling)
            row_moved += known[i, j] * (u[i, j] - old[i, j]) * (u[i, j] - old[i, j])
        moved += row_moved
    return moved
