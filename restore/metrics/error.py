"""Scores made from the distance between an image and its reference, in double precision."""

import math

import numpy as np

from restore.arrays import Array
from restore.metrics.strips import check_same_shape, strips


def _energies(reference: Array, image: Array) -> tuple[float, float]:
    """‖x‖² and ‖x̄ − x‖², for the reference x and the image x̄."""
    check_same_shape(reference, image)
    signal = error = 0.0
    for rows in strips(reference.shape):
        truth = reference[rows].astype(np.float64, copy=False)
        signal += float(np.square(truth).sum())
        error += float(np.square(image[rows] - truth).sum())
    return signal, error


def _decibels(signal: float, error: float) -> float:
    if error == 0:
        return math.inf
    return 10 * (math.log10(signal) - math.log10(error)) if signal else -math.inf


def psnr(reference: Array, image: Array, peak: float) -> float:
    """10 log₁₀(peak² / mean squared error), over all channels at once. Infinite for equal images."""
    return _decibels(float(peak) ** 2 * reference.size, _energies(reference, image)[1])


def snr(reference: Array, image: Array) -> float:
    """20 log₁₀(‖x‖ / ‖x̄ − x‖), with the mean left in. Infinite for equal images."""
    return _decibels(*_energies(reference, image))


def relative_error(reference: Array, image: Array) -> float:
    """ReErr, ‖x̄ − x‖ / ‖x‖."""
    return 10 ** (-snr(reference, image) / 20)
