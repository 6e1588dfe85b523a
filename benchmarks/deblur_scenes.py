"""Test pictures for `restore.deblur`, blurred by code that shares nothing with the package."""

from pathlib import Path

import numpy as np
import pywt.data
from PIL import Image
from scipy import signal
from skimage import data

from restore.arrays import Array


def kernels() -> dict[str, Array]:
    """Four PSFs of sum 1. The last, a curved camera shake, has no symmetry."""
    y, x = np.mgrid[-6:7, -6:7]
    t = np.linspace(0, 1, 400)
    shake = np.histogram2d(9 * t**2 + 2 * np.sin(7 * t), 12 * t, bins=(11, 13), weights=2 - t)[0]
    shapes = {
        "Gaussian σ 2": np.exp(-(x**2 + y**2) / 8),
        "box 7×7": np.ones((7, 7)),
        "disc r 4": (x**2 + y**2 <= 18)[2:-2, 2:-2],
        "shake 11×13": shake,
    }
    return {name: shape / shape.sum() for name, shape in shapes.items()}


def scenes(folder: Path | None, side: int) -> dict[str, Array]:
    """The middle of each picture, on [0, 1]: those in a folder, or those of scikit-image and PyWavelets."""
    if folder is None:
        names = ("astronaut", "chelsea", "coffee", "camera", "coins", "brick", "moon", "text")
        found = {name: getattr(data, name)() for name in names}
        found |= {"aero": pywt.data.aero(), "ascent": pywt.data.ascent()}
        found["phantom"] = np.rint(255 * data.shepp_logan_phantom()[::2, ::2])
    else:
        files = [file for file in sorted(folder.iterdir()) if file.suffix.lower() in Image.registered_extensions()]
        found = {file.stem: _read(file) for file in files}
    corners = {name: [max(n - side, 0) // 2 for n in image.shape[:2]] for name, image in found.items()}
    return {name: found[name][top : top + side, left : left + side] / 255 for name, (top, left) in corners.items()}


def _read(file: Path) -> Array:
    with Image.open(file) as image:
        return np.asarray(image.convert("RGB" if image.mode.startswith("RGB") else "L"))


def photograph(scene: Array, psf: Array, sigma: float, seed: int = 0) -> tuple[Array, Array]:
    """The part of the scene that a camera frames, and what the camera records: blurred, with Gaussian noise."""
    blurred = np.dstack([signal.convolve2d(plane, psf, "valid") for plane in np.moveaxis(np.atleast_3d(scene), -1, 0)])
    top, left = (n - 1 - n // 2 for n in psf.shape)
    truth = scene[top : top + blurred.shape[0], left : left + blurred.shape[1]]
    return truth, blurred.reshape(truth.shape) + sigma * np.random.default_rng(seed).standard_normal(truth.shape)
