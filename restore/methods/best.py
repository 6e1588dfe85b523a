"""The best picture that this package can make: BM3D as the prior inside an iteration."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from restore.arrays import Array, from_planes, to_planes
from restore.bm3d.blocks import SIDE
from restore.bm3d.denoising import denoise
from restore.bm3d.filtering import collaborate
from restore.bm3d.matching import Groups, match
from restore.bm3d.transforms import BIOR, DCT, DST, coefficient_variances
from restore.methods.auto import Auto, contrast_of
from restore.methods.base import Problem
from restore.operators.channels import mix, opponent

_HAAR = np.vstack([np.ones(SIDE), *(np.kron(np.eye(n), np.repeat([1, -1], SIDE // (2 * n))) for n in (1, 2, 4))])
# The block transform and the largest group of each iteration, in turn. Their errors differ, and so average out.
_CYCLE = ((DCT, 32), (_HAAR / np.linalg.norm(_HAAR, axis=1, keepdims=True), 4), (DST, 32), (BIOR, 8))
_ITERATIONS = 12
_MATCH_AT = (0, 4)
_MASK_STEPS = 6
_MOMENTUM = 0.55
_FEEDBACK = 0.33  # the share of what the filter removed that it is shown again, as ADMM's multiplier would


class Best(Auto):
    """Plug-and-play deblurring with BM3D's collaborative hard thresholding, started from `auto`.

    In an opponent colour space, with groups matched on the estimate's brightness, each iteration

    1. extrapolates the estimate to v, and adds the residual through a Wiener filter T: z = v + T(g − Hv);
    2. thresholds the 3-D coefficients of z's groups, each against the error that T is expected to leave in it.

    The alternation follows IDD-BM3D (Danielyan, Katkovnik and Egiazarian, IEEE Trans. Image Process. 21(4), 2012).
    Here the filter changes with each iteration, and the answer is the mean over the last cycle of filters, averaged
    with an estimate of another kind: `auto`'s, or plain BM3D's when there is no blur. Drawings, which total
    variation models better than patches do, lean further on `auto`.

    The parameters are `auto`'s, and again any intensity scale gives the same picture. `tol` governs only the start:
    the number of iterations after it is fixed.
    """

    name = "best"

    def iterate(self, problem: Problem) -> Iterator[Array]:
        known = np.ones(problem.observed.shape, bool) if problem.mask is None else problem.mask
        contrast = max(contrast_of(problem.observed, known) if self.contrast is None else self.contrast, self.sigma)
        start = deque(super().iterate(problem), maxlen=1).pop()

        partner, share, drawing = start, 0.25, _drawing_share(start)
        if problem.psf.size == 1 and known.mean() > 0.75:
            filled = from_planes(np.where(known, problem.observed, start), 3)
            white = 5 * contrast  # as in a typical photograph
            partner, share = to_planes(denoise(filled, self.sigma, white)), 0.5

        rotation, model = opponent(len(start)), ErrorModel(problem, self.sigma / contrast)
        level = start.mean(axis=(1, 2), keepdims=True)
        observed = (problem.observed - level) / contrast
        u = previous = mix(rotation, (start - level) / contrast)
        recent, removed = deque([u], maxlen=len(_CYCLE)), np.zeros_like(u)
        for iteration in range(_ITERATIONS):
            if iteration in _MATCH_AT:
                groups = list(match(_enlarged(np.mean(recent, axis=0)[0]), step=3, largest=32, threshold=np.inf))
            inverse, error = model.filter(iteration / (_ITERATIONS - 1))
            v = u + _MOMENTUM * (u - previous) - removed
            z = v + _correction(problem, observed, v, problem.cast(inverse)) + removed
            previous, u = u, problem.cast(_threshold(z, groups, error, *_CYCLE[iteration % len(_CYCLE)]))
            removed = _FEEDBACK * (z - u)
            recent.append(u)
            estimate = level + contrast * mix(rotation.T, np.mean(recent, axis=0))
            estimate += share * (partner - estimate)
            yield estimate + drawing * (start - estimate)


class ErrorModel:
    """How wrong an estimate is expected to be at each frequency, in units of the contrast.

    It starts from the error of the Wiener filter for a picture whose power falls with the square of the frequency,
    faster in colour than in brightness. The power laws on top of that were fitted to a set of training pictures.
    """

    def __init__(self, problem: Problem, noise: float) -> None:
        self.otf, self.variance = problem.otf, noise**2
        self.passed, frequency = np.abs(problem.otf) ** 2, problem.laplacian + 0.02
        rarity = 12 * np.array([1] + [50] * (len(problem.observed) - 1))[:, None, None] * frequency
        gain = 1 / (self.passed + self.variance * rarity)  # the Wiener filter's error, over the noise's variance
        mean = gain.mean(axis=(1, 2), keepdims=True)
        level = np.clip(noise / 0.06, 0.002, 1)  # cleaner pictures get relatively higher thresholds
        self.damping = 0.13 * frequency**0.43 / (mean**0.55 * gain**0.25 * level**0.3)
        self.share = 0.26 / (mean**0.05 * level**0.22)

    def filter(self, progress: float) -> tuple[Array, Array]:
        """The symbol of T, and the power spectrum of the error after it. As `progress` goes to 1, v is trusted more."""
        damping = self.damping * 10 ** (progress - 0.5)
        inverse = np.conj(self.otf) / (self.passed + damping)
        return inverse, self.variance * (0.4 * np.abs(inverse) ** 2 + self.share / damping)


def _drawing_share(planes: Array) -> float:
    """The further weight that `auto` deserves: most of it when a tenth of the pixels hold nearly all the variation."""
    slopes = np.sqrt(sum(np.sum((planes - np.roll(planes, 1, axis)) ** 2, axis=0) for axis in (1, 2)))
    concentration = slopes[slopes > np.quantile(slopes, 0.9)].sum() / slopes.sum() if slopes.any() else 1
    return float(np.interp(concentration, (0.93, 0.98), (0, 0.75)))


def _correction(problem: Problem, observed: Array, v: Array, inverse: Array) -> Array:
    """d = T(g − Hv), with v and d in opponent colours. Where g is unknown it is taken as H(v + d), by iteration."""
    basis, otf, rotation = problem.basis, problem.cast(problem.otf), opponent(len(v))
    residual = observed - mix(rotation.T, basis.apply(otf, v))
    if problem.mask is not None:
        residual *= problem.mask
        round_trip = otf * inverse
        for _ in range(_MASK_STEPS):
            np.copyto(residual, mix(rotation.T, basis.apply(round_trip, mix(rotation, residual))), where=~problem.mask)
    return basis.apply(inverse, mix(rotation, residual))


def _enlarged(image: Array) -> Array:
    """Repeated periodically until it holds a block."""
    return np.tile(image, [-(-SIDE // n) for n in image.shape[-2:]])


def _threshold(planes: Array, groups: list[Groups], error: Array, transform: Array, largest: int) -> Array:
    """Collaborative hard thresholding with the first `largest` blocks of each group."""
    rows, columns = planes.shape[1:]
    variances = np.array([coefficient_variances(transform, power, (rows, columns)) for power in error])
    strips = (Groups(corners, np.minimum(sizes, largest)) for corners, sizes in groups)
    return collaborate(_enlarged(planes), strips, transform, variances, kaiser=2, lam=2.7)[:, :rows, :columns]
