"""Solving (data·AᵀA + P)u = data·Aᵀg + r for any linear map A, where P is diagonal in a basis.

The way follows from what A turns out to do, not from its name:

- If it commutes with shifts of the observation's grid, as blurs, decimation and crosstalk do, then G = 1/data + AP⁻¹Aᵀ
  is diagonal in that grid's basis, and Woodbury's identity gives u = P⁻¹(r + Aᵀy) with Gy = g − AP⁻¹r.
- If it does so except at the borders, that diagonal preconditions conjugate gradients on y.
- Otherwise they run on u, preconditioned by the matrix's diagonal: in pixels for a mask, and else in the basis.

All of it is in double precision, and conjugate gradients begin at their last answer.
"""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import uniform_filter
from scipy.sparse.linalg import LinearOperator, cg

from restore.arrays import Array
from restore.operators.bases import Basis, Periodic
from restore.operators.fourier_filter import Filter, prepared
from restore.operators.linear_map import LinearMap

_LEAST_PRIOR = 1e-9  # as a share of `data`: a Laplacian is singular
_EXACT, _NEAR = 1e-7, 0.3  # relative errors of the diagonal as G's inverse
_MOST_STEPS = 1000
_PROBES = 4


def linear_step(a: LinearMap, g: Array, basis: Basis, data: float, prior: Array | float, tolerance: float) -> Filter:
    """The map from r to u, on planes. `tolerance` is the relative accuracy of conjugate gradients."""
    prior = np.maximum(prior, _LEAST_PRIOR * data, dtype=float)
    times_prior, over_prior = (_times(basis, symbol) for symbol in (prior, 1 / prior))
    fitted = data * a.adjoint(g)
    if np.ndim(prior) == 0 and a.is_pointwise:
        return lambda r: (fitted + r) / (data * a.coverage + prior)

    def dual(y: Array) -> Array:
        return y / data + a.forward(over_prior(a.adjoint(y)))

    inverse, error = _inverse_of_convolution(dual, type(basis)(g.shape), len(g))
    if error < _EXACT or (error < _NEAR and not a.is_pointwise):
        find_y = inverse if error < _EXACT else _iterated(dual, inverse, 0 * g, tolerance * np.linalg.norm(g))
        return lambda r: over_prior(r + a.adjoint(find_y(g - a.forward(over_prior(r)))))

    if a.is_pointwise:
        diagonal = _times(None, 1 / (data * a.coverage + prior.mean()))
    else:
        diagonal = _times(basis, 1 / (data * _power(a, basis) + prior))
    start = a.guess(g)
    limit = tolerance * min(prior.mean(), data) * np.linalg.norm(start)
    find_u = _iterated(lambda u: data * a.normal(u) + times_prior(u), diagonal, start, limit)
    return lambda r: find_u(fitted + r)


def _times(basis: Basis | None, diagonal: Array) -> Filter:
    """The map with this diagonal in a basis, or without one in pixels."""
    return prepared(basis, diagonal) if basis and np.ndim(diagonal) else lambda planes: diagonal * planes


def _inverse_of_convolution(matrix: Filter, basis: Basis, channels: int) -> tuple[Filter, float]:
    """The inverse of the convolution that answers impulses as the matrix does, and its relative error as the matrix's.

    The DCT needs its impulse in a corner. If the matrix is irregular there, the FFT's gains are interpolated instead.
    """
    found = _tried(matrix, basis, _gains(matrix, basis, channels))
    if basis.wraps or found[1] < _EXACT:
        return found
    gains = _gains(matrix, Periodic(basis.shape), channels).real
    for axis, n in enumerate(basis.shape, 2):
        gains = np.mean([gains.take((np.arange(n) + up) // 2, axis) for up in (0, 1)], axis=0)
    return _tried(matrix, basis, gains)


def _gains(matrix: Filter, basis: Basis, channels: int) -> Array:
    """For each frequency, the inverse of the matrix that acts across the channels, as (out, in, rows, columns)."""
    impulses = np.zeros((channels, channels, *basis.shape))
    row, column = (n // 2 if basis.wraps else 0 for n in basis.shape)
    impulses[:, :, row, column] = np.eye(channels)
    answers = basis.forward(np.stack([matrix(impulse) for impulse in impulses]))
    symbols = (answers / basis.forward(impulses[0, 0])).transpose(2, 3, 1, 0)
    symbols = np.where(np.eye(channels), abs(symbols), (symbols + symbols.conj().swapaxes(2, 3)) / 2)
    gains = np.linalg.inv(symbols) if (np.linalg.det(symbols).real > 0).all() else np.nan * symbols
    return np.ascontiguousarray(gains.transpose(2, 3, 0, 1))


def _tried(matrix: Filter, basis: Basis, gains: Array) -> tuple[Filter, float]:
    def inverse(planes: Array) -> Array:
        return basis.inverse((gains * basis.forward(planes)).sum(axis=1))

    if not np.isfinite(gains).all():
        return inverse, np.inf
    probe = np.random.default_rng(0).standard_normal((len(gains), *basis.shape))
    miss = matrix(answer := inverse(probe)) - probe
    return inverse, float(abs(np.vdot(miss, inverse(miss)) / np.vdot(probe, answer))) ** 0.5


def _power(a: LinearMap, basis: Basis) -> Array:
    """An estimate of the diagonal of AᵀA in the basis: the smoothed power spectrum of Aᵀ of white noise.

    A smaller observation mixes frequencies, so that only their mean power is of use.
    """
    noises = np.random.default_rng(0).standard_normal((_PROBES, *a.observed_shape))
    power = np.mean([abs(basis.forward(a.adjoint(noise))) ** 2 for noise in noises], axis=(0, 1))
    power /= np.prod(basis.shape) if basis.wraps else 1
    return uniform_filter(power, 3).clip(0) if a.observed_shape[1:] == basis.shape else np.array(power.mean())


def _iterated(matrix: Filter, preconditioner: Filter, start: Array, limit: float) -> Filter:
    """The matrix's inverse by conjugate gradients, which stop when the residual's norm is below `limit`."""
    last = start.ravel().copy()

    def flat(action: Callable[[Array], Array]) -> LinearOperator:
        return LinearOperator((last.size,) * 2, lambda x: action(x.reshape(start.shape)).ravel(), dtype=float)

    def inverse(right: Array) -> Array:
        if not np.isfinite(right).all():
            return right
        last[:] = cg(
            flat(matrix), right.ravel(), last, rtol=1e-14, atol=limit, maxiter=_MOST_STEPS, M=flat(preconditioner)
        )[0]
        return last.reshape(start.shape)

    return inverse
