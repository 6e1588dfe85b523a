"""One scale of the blind estimate: a cartoon of the scene and the kernel, each in turn from the other.

The cartoon minimises ‖k ∗ u − g‖² + λ‖∇u‖₀, as in Xu, Zheng and Jia, "Unnatural L0 sparse representation for natural
image deblurring" (2013). Its few edges are steps, so their width in g belongs to the blur. The kernel minimises
‖k ∗ ∇u − ∇g‖² + γ‖k‖² over k ≥ 0, as in Cho and Lee, "Fast motion deblurring" (2009).
"""

from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from restore.arrays import Array, Mask
from restore.methods.adaptive.fitted import BlindConstants
from restore.operators.bases import Periodic
from restore.operators.filling import fill

_STIFFEST, _STIFFENING = 100.0, 2.5  # the last weight β of the half-quadratic splitting, and its growth
_KERNEL_STEPS = 20


class Equations(NamedTuple):
    """The kernel's least squares problem: the correlation of the cartoon's edges with themselves and with ∇g."""

    among: Array
    against: Array


class Patch:
    """A grey window, padded to wrap around and scaled to slopes of unit size. `usable`: the blur is linear there."""

    def __init__(self, grey: Array, usable: Mask, reach: tuple[int, ...]) -> None:
        shape = tuple(fft.next_fast_len(n + r + 4, real=True) for n, r in zip(grey.shape, reach, strict=True))
        padding = [(0, m - n) for m, n in zip(shape, grey.shape, strict=True)]
        self.basis, self.inside = Periodic(shape), np.pad(np.ones(grey.shape, bool), padding)
        usable = np.pad(usable, padding)
        self.usable = usable & np.roll(usable, -1, 0) & np.roll(usable, -1, 1)
        self.seen = fill(np.pad(grey - grey.mean(), padding)[None], self.inside[None])[0].astype(np.float32)
        self.seen /= np.sqrt(np.sum(gradient(self.seen) ** 2 * self.usable) / max(2 * self.usable.sum(), 1)) + 1e-12
        self.slopes, self.laplacian = gradient(self.seen), self.basis.laplacian().astype(np.float32)
        self.spoilt = self.inside & ~usable

    def otf(self, kernel: Array) -> Array:
        return self.basis.symbol(kernel).astype(np.complex64)

    def edges(self, kernel: Array, weight: float, softest: float) -> Array:
        """∇u of the cartoon for λ = `weight`. The padding then takes the cartoon's blur."""
        basis, otf, beta = self.basis, self.otf(kernel), softest
        data, passed = otf.conj() * basis.forward(self.seen), np.abs(otf) ** 2
        spectrum = data / (passed + beta * self.laplacian)
        while beta < _STIFFEST:
            w = gradient(basis.inverse(spectrum))
            w *= w[0] ** 2 + w[1] ** 2 >= weight / beta
            spectrum = (data + beta * basis.forward(gradient_adjoint(w))) * (1 / (passed + beta * self.laplacian))
            beta *= _STIFFENING
        self.seen = np.where(self.inside, self.seen, basis.inverse(otf * spectrum))
        return gradient(basis.inverse(spectrum)) * ~self.spoilt

    def equations(self, edges: Array, kernel: Array, where: Mask | bool = True) -> Equations:
        """Outside `where`, and where ∇g is not usable, it is taken to be what this kernel predicts."""
        basis, spectrum = self.basis, self.basis.forward(edges)
        predicted = basis.inverse(self.otf(kernel) * spectrum)
        slopes = basis.forward(np.where(self.usable & where, self.slopes, predicted))
        among = basis.inverse((spectrum * spectrum.conj()).sum(axis=0))
        against = basis.inverse((spectrum.conj() * slopes).sum(axis=0))
        return Equations(lags(among, [2 * n - 1 for n in kernel.shape]), lags(against, kernel.shape))


def gradient(u: Array) -> Array:
    return np.stack([np.roll(u, -1, 0) - u, np.roll(u, -1, 1) - u])


def gradient_adjoint(w: Array) -> Array:
    return np.roll(w[0], 1, 0) - w[0] + np.roll(w[1], 1, 1) - w[1]


def lags(correlation: Array, shape: tuple[int, ...] | list[int]) -> Array:
    """The middle of a periodic correlation, with lag 0 in the centre."""
    return correlation[np.ix_(*((np.arange(n) - n // 2) % m for n, m in zip(shape, correlation.shape, strict=True)))]


def alternate(patches: list[Patch], kernel: Array, rounds: int, c: BlindConstants) -> Array:
    """The kernel after some rounds, in which λ falls. The patches share it."""
    for n in range(rounds):
        parts = [p.equations(p.edges(kernel, c.sparsity * 0.9**n, c.softest), kernel) for p in patches]
        equations = Equations(*(np.sum(arrays, axis=0) for arrays in zip(*parts, strict=True)))
        kernel = pruned(solved(equations, kernel, c.ridge), c.faint, c.stray)
    return kernel


def solved(equations: Equations, start: Array, ridge: float) -> Array:
    """Non-negative least squares by accelerated projected gradients, scaled to sum 1. γ is `ridge` × ‖∇u‖²."""
    basis = Periodic(tuple(fft.next_fast_len(n, real=True) for n in equations.among.shape))
    matrix = basis.symbol(equations.among).real + ridge * equations.among.max()
    if not matrix.any():
        return start
    ahead = kernel = start
    for n in range(_KERNEL_STEPS):
        product = basis.inverse(matrix * fft.rfft2(ahead, basis.shape))[: len(start), : start.shape[1]]
        previous, kernel = kernel, np.maximum(ahead - (product - equations.against) / np.abs(matrix).max(), 0)
        ahead = kernel + n / (n + 3) * (kernel - previous)
    return kernel / kernel.sum() if kernel.any() else start


def pruned(kernel: Array, faint: float, stray: float) -> Array:
    """Without what lies under `faint` of the peak, or in a piece with less than `stray` of the light, but for a rim."""
    pieces, count = ndimage.label(kernel > faint * kernel.max(), np.ones((3, 3)))
    light = np.bincount(pieces.ravel(), kernel.ravel(), count + 1)
    light[0] = 0
    kernel = kernel * ndimage.binary_dilation(light[pieces] >= min(stray, light.max()))
    return kernel / kernel.sum()
