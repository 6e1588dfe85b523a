"""The best picture that this package can make: low-rank groups of patches as the prior inside an iteration."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import fft

from restore.arrays import Array
from restore.bm3d.low_rank import shrink_groups
from restore.bm3d.neighbours import neighbours
from restore.methods.adaptive.fitted import BEST, BestConstants
from restore.methods.auto import Auto, contrast_of, unit_of_light
from restore.methods.base import Problem
from restore.operators.channels import mix, opponent

# The patches' side and the step between groups, in turn. Large patches find texture, and small ones follow edges.
_CYCLE = ((8, 5), (4, 4))
_ITERATIONS = 16
_AVERAGED = 4
_MASK_STEPS = 8
_LEAST_SIDE = 16  # a narrower picture has too few patches to group
_LEAST_NOISE = 1e-7  # the groups are shrunk in single precision
_LAGS = 10  # in pixels: how far the estimate's autocovariance is believed


class Best(Auto):
    """Plug-and-play deblurring with low-rank shrinkage of groups of similar patches, started from `auto`.

    In an opponent colour space, each iteration

    1. extrapolates the estimate to v, and adds the residual through a regularised inverse T: z = v + T(g − Hv);
    2. groups the similar patches of z, which holds the texture that the estimate may have lost;
    3. shrinks each group towards a low rank, against the error that T is expected to leave in it.

    The alternation follows IDD-BM3D (Danielyan, Katkovnik and Egiazarian, IEEE Trans. Image Process. 21(4), 2012), and
    the prior GSR (Zhang, Zhao and Gao, 23(8), 2014). The answer is the mean of the last iterations, with a small share
    of `auto`'s estimate. Drawings, which total variation models better than patches do, take a large one. A picture
    under 16 pixels high or wide is left to `auto`.

    The parameters are `auto`'s, and again any intensity scale gives the same picture. `tol` governs only the start:
    the number of iterations after it is fixed. Samples that reach the `ceiling` count only in the start.
    """

    name = "best"

    def iterate(self, problem: Problem) -> Iterator[Array]:
        start = deque(super().iterate(problem), maxlen=1).pop()
        if min(start.shape[1:]) < _LEAST_SIDE:
            yield start
            return
        known = np.ones(start.shape, bool) if problem.mask is None else problem.mask
        contrast = max(contrast_of(problem.observed, known) if self.contrast is None else self.contrast, self.sigma)
        share = share_of_auto(start, BEST)
        unit = unit_of_light(problem, known, self.shadow) if self.decoded else None
        if self.ceiling is not None:
            problem = replace(problem, mask=known & (problem.observed < self.ceiling))
        for estimate in refinements(problem, start, self.sigma, contrast, BEST, unit):
            yield estimate + share * (start - estimate)


def refinements(
    problem: Problem, start: Array, sigma: float, contrast: float, c: BestConstants, unit: Array | None = None
) -> Iterator[Array]:
    """The running mean of the last few estimates. `unit` multiplies `sigma` and `contrast` at each pixel."""
    if unit is not None:
        typical = float(unit.mean())
        sigma, contrast, unit = sigma * typical, contrast * typical, unit / typical
    rotation, level = opponent(len(start)), start.mean(axis=(1, 2), keepdims=True)
    observed, noise = (problem.observed - level) / contrast, max(sigma / contrast, _LEAST_NOISE)
    u = previous = mix(rotation, (start - level) / contrast)
    recent, removed = deque([u], maxlen=_AVERAGED), np.zeros_like(u)
    for iteration in range(_ITERATIONS):
        inverse, error = _inverse_and_error(problem, u, noise, iteration / (_ITERATIONS - 1) - 0.5, c)
        v = u + c.momentum * (u - previous) - removed
        z = v + _correction(problem, observed, v, inverse) + removed
        turn, place = divmod(iteration, len(_CYCLE))
        side, step = _CYCLE[place]
        patches = neighbours(z, side, step, origin=(2 * turn, turn + turn // step))
        shrunk = [shrink_groups(plane, patches, power, unit) for plane, power in zip(z, error, strict=True)]
        previous, u = u, np.array(shrunk)
        removed = c.feedback * (z - u)
        recent.append(u)
        yield level + contrast * mix(rotation.T, np.mean(recent, axis=0))


def share_of_auto(start: Array, c: BestConstants) -> float:
    """The weight that `auto` deserves: a large one when a tenth of the pixels hold nearly all its variation."""
    slopes = np.sqrt(sum(np.sum((start - np.roll(start, 1, axis)) ** 2, axis=0) for axis in (1, 2)))
    spread = slopes[slopes <= np.quantile(slopes, 0.9)].sum() / slopes.sum() if slopes.any() else 0
    return float(np.interp(spread / c.drawing_spread, (1, 2), (min(c.drawing_share, 1), c.photograph_share)))


def _inverse_and_error(problem: Problem, u: Array, noise: float, time: float, c: BestConstants) -> tuple[Array, Array]:
    """The symbol of T = H*/(|H|² + damping), and the power spectrum of the error after it, in units of the contrast.

    Both follow from `gain`: the error of the Wiener filter for a picture with u's spectrum, over the noise's variance.
    As `time` goes from −½ to ½, the estimate is trusted more.
    """
    passed, frequency = np.abs(problem.otf) ** 2, problem.laplacian + 0.02
    gain = 1 / (passed + noise**2 / (_spectrum(u) + c.spectrum_floor / frequency))
    doubt = gain**c.gain_power * gain.mean(axis=(1, 2), keepdims=True) ** c.mean_gain_power
    damping = c.damping * c.damping_growth**time / doubt
    inverse = np.conj(problem.otf) / (passed + damping)
    cleanness = np.clip(0.05 / noise, 1, 500) ** c.noise_power
    error = c.noise_weight * np.abs(inverse) ** 2 + c.estimate_weight * cleanness / damping
    return problem.cast(inverse), noise**2 * error


def _spectrum(planes: Array) -> Array:
    """Each plane's power spectrum, smoothed by a Gaussian window on its autocovariance."""
    shape = planes.shape[1:]
    window = np.outer(*(np.exp(-0.5 * (fft.fftfreq(n, 1 / n) / _LAGS) ** 2) for n in shape))
    autocovariance = fft.irfft2(np.abs(fft.rfft2(planes, norm="ortho")) ** 2, shape)
    return np.maximum(fft.rfft2(autocovariance * window).real, 0)


def _correction(problem: Problem, observed: Array, v: Array, inverse: Array) -> Array:
    """d = T(g − Hv), with v and d in opponent colours. Where g is unknown it is taken as H(v + d)."""
    basis, otf, rotation = problem.basis, problem.cast(problem.otf), opponent(len(v))
    residual = observed - mix(rotation.T, basis.apply(otf, v))
    if problem.mask is not None:
        unknown, round_trip = ~problem.mask, otf * inverse

        def predicted(r: Array) -> Array:
            return unknown * mix(rotation.T, basis.apply(round_trip, mix(rotation, r)))

        residual *= problem.mask
        residual += _conjugate_gradients(lambda r: r - predicted(r), predicted(residual))
    return basis.apply(inverse, mix(rotation, residual))


def _conjugate_gradients(matrix: Callable[[Array], Array], target: Array) -> Array:
    """A few steps from zero towards the x with matrix(x) = target, for a positive definite matrix."""
    x, rest, direction = np.zeros_like(target), target, target
    energy = float(np.sum(rest * rest))
    for _ in range(_MASK_STEPS):
        image = matrix(direction)
        if not (energy > 0 and (curvature := float(np.sum(direction * image))) > 0):
            break
        x, rest = x + energy / curvature * direction, rest - energy / curvature * image
        before, energy = energy, float(np.sum(rest * rest))
        direction = rest + energy / before * direction
    return x
