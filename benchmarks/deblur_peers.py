"""What `auto` is measured against, each tuned against the true image. No code here comes from the package."""

from collections.abc import Callable

import numpy as np
from scipy import fft, optimize
from skimage import restoration

from restore.arrays import Array


def psnr(truth: Array, image: Array) -> float:
    """In decibels, for images on [0, 1]."""
    return float(-10 * np.log10(np.mean((truth - image) ** 2, dtype=np.float64)))


def _best(score: Callable[[float], float], guess: float) -> float:
    """The highest score over a positive parameter: climb by factors of 2, then refine to within 10%."""
    seen: dict[float, float] = {}

    def loss(octave: float) -> float:
        if octave not in seen:
            seen[octave] = -score(guess * 2**octave)
        return seen[octave]

    at = 0
    while (better := min((at, at - 1, at + 1), key=loss)) != at:
        at = better
    optimize.minimize_scalar(loss, bounds=(at - 1, at + 1), method="bounded", options={"xatol": 0.2})
    return -min(seen.values())


class OpenTV:
    """min ½‖crop(psf ∗ u) − g‖² + weight·TV(u) by ADMM, isotropic and coupled across channels, with warm starts.

    TV covers just the pixels that the observation depends on, and does not wrap around.
    """

    def __init__(self, observed: Array, psf: Array) -> None:
        planes = np.moveaxis(np.atleast_3d(observed), -1, 0).astype(np.float32)
        self.ndim, (self.rows, self.columns) = observed.ndim, planes.shape[1:]
        self.shape = [fft.next_fast_len(n + k - 1, real=True) for n, k in zip(planes.shape[1:], psf.shape, strict=True)]
        self.top, self.left = (k - 1 - k // 2 for k in psf.shape)
        pad = [(0, 0), (self.top, self.shape[0] - self.rows - self.top)]
        pad.append((self.left, self.shape[1] - self.columns - self.left))
        self.u, self.g, self.seen = np.pad(planes, pad, "edge"), np.pad(planes, pad), np.pad(np.ones_like(planes), pad)
        centred = np.zeros(self.shape, np.float32)
        centred[: psf.shape[0], : psf.shape[1]] = psf
        self.otf = fft.rfft2(np.roll(centred, [-(k // 2) for k in psf.shape], (0, 1)))
        rows, columns = fft.fftfreq(self.shape[0])[:, None], fft.rfftfreq(self.shape[1])
        self.laplacian = (4 * np.sin(np.pi * rows) ** 2 + 4 * np.sin(np.pi * columns) ** 2).astype(np.float32)
        self.inside = np.zeros((2, 1, *self.shape), np.float32)
        height, width = self.rows + psf.shape[0] - 1, self.columns + psf.shape[1] - 1
        self.inside[0, :, : height - 1, :width] = self.inside[1, :, :height, : width - 1] = 1
        self.fit, self.slopes = self.u.copy(), self._gradient(self.u)

    @staticmethod
    def _gradient(u: Array) -> Array:
        return np.stack([np.roll(u, -1, axis) - u for axis in (1, 2)])

    def solve(self, weight: float, tol: float = 1e-5) -> Array:
        """Iterate until the observed part of u moves by less than `tol` (root mean square) in an iteration."""
        rho, threshold = 0.1, 0.04
        beta = float(weight) / threshold
        matrix = rho * np.abs(self.otf) ** 2 + beta * self.laplacian
        from_fit, from_slopes, share = rho * self.otf.conj() / matrix, beta / matrix, self.seen / (1 + rho)
        frame = np.s_[:, self.top : self.top + self.rows, self.left : self.left + self.columns]
        for iteration in range(5000):
            v = self.fit + share * (self.g - self.fit)
            penalised = self.inside * self.slopes
            norm = np.sqrt(np.einsum("dcij,dcij->ij", penalised, penalised))
            b = penalised * (threshold / np.maximum(norm, threshold))
            d = self.slopes - b
            p = d - b
            divergence = np.roll(p[0], 1, 1) - p[0] + np.roll(p[1], 1, 2) - p[1]
            spectrum = from_fit * fft.rfft2(2 * v - self.fit) + from_slopes * fft.rfft2(divergence)
            previous, self.u = self.u, fft.irfft2(spectrum, self.shape)
            self.fit += 1.8 * (fft.irfft2(self.otf * spectrum, self.shape) - v)
            self.slopes += 1.8 * (self._gradient(self.u) - d)
            if iteration > 10 and np.sqrt(np.mean((self.u - previous)[frame] ** 2)) < tol:
                return self.u[frame][0] if self.ndim == 2 else np.moveaxis(self.u[frame], 0, -1)
        raise RuntimeError(f"TV with weight {weight:g} did not converge")


def tuned_tv(truth: Array, observed: Array, psf: Array, sigma: float, tol: float = 1e-5) -> float:
    """The best PSNR of open-border TV."""
    solver = OpenTV(observed, psf)
    return _best(lambda weight: psnr(truth, solver.solve(weight, tol)), sigma**1.5 / 1.5)


def _channels(observed: Array, psf: Array, padded: bool) -> tuple[list[Array], tuple[slice, slice]]:
    """The channels and the crop that undoes their padding: a ramp to the mean, which spares most border ringing."""
    width = 2 * max(psf.shape) * padded
    planes = np.moveaxis(np.atleast_3d(observed), -1, 0)
    ramps = [np.pad(plane, width, "linear_ramp", end_values=plane.mean()) for plane in planes]
    return ramps, np.s_[width : width + len(observed), width : width + observed.shape[1]]


def tuned_wiener(truth: Array, observed: Array, psf: Array, *, padded: bool) -> float:
    """The best PSNR of scikit-image's Wiener filter."""
    planes, crop = _channels(observed, psf, padded)

    def score(balance: float) -> float:
        restored = [restoration.wiener(plane, psf, balance, clip=False)[crop] for plane in planes]
        return psnr(np.atleast_3d(truth), np.dstack(restored).clip(0, 1))

    return _best(score, 0.01)


def tuned_richardson_lucy(truth: Array, observed: Array, psf: Array, *, padded: bool) -> float:
    """The best PSNR of scikit-image's Richardson-Lucy over its number of iterations."""
    planes, crop = _channels(observed.clip(0).astype(np.float32), psf, padded)
    best = -np.inf
    for count in (1, 2, 3, 5, 8, 12, 18, 27, 40, 60, 90, 135):
        restored = [restoration.richardson_lucy(plane, psf, count)[crop] for plane in planes]
        score = psnr(np.atleast_3d(truth), np.dstack(restored))
        if score < best:
            break
        best = score
    return best
