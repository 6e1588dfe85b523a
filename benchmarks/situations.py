"""Pictures as people bring them, made by code that shares nothing with the package.

Each situation takes a sharp scene on [0, 1], a PSF and a random generator.
"""

import io
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage, signal

from restore.arrays import Array


@dataclass(frozen=True)
class Shot:
    """What the user has, and the truth on the same scale, which is NaN where nothing is scored."""

    seen: Array
    psf: Array
    true: Array
    white: float = 255

    def psnr(self, image: Array) -> float:
        """Of a result that is clipped to the input's type, as a file would be."""
        if self.seen.dtype.kind == "u":
            image = np.clip(image, 0, np.iinfo(self.seen.dtype).max)
        return float(10 * np.log10(self.white**2 / np.nanmean((image - self.true) ** 2)))


def gaussian(sigma: float) -> Array:
    x = np.arange(-np.ceil(3.5 * sigma), np.ceil(3.5 * sigma) + 1)
    return _unit(np.exp(-(x**2 + x[:, None] ** 2) / (2 * sigma**2)))


def disc(radius: float) -> Array:
    side = 2 * int(radius + 0.5) + 1
    x = (np.arange(8 * side) + 0.5) / 8 - side / 2
    return _unit((np.hypot(x, x[:, None]) <= radius).reshape(side, 8, side, 8).sum(axis=(1, 3)))


def line(length: float, degrees: float) -> Array:
    return _traced(np.linspace(-0.5, 0.5, 1000) * (length - 1) * np.exp(-1j * np.radians(degrees)))


def shake(size: float, rng: Generator) -> Array:
    """The path of a hand whose velocity wanders, `size` pixels across, with its centre of mass in the middle."""
    velocity = ndimage.gaussian_filter1d(rng.normal(size=(2, 1000)), rng.uniform(40, 120), mode="constant")
    path = np.cumsum(velocity[0] + 1j * velocity[1])
    return _traced((path - path.mean()) * (size - 1) / max(np.ptp(path.real), np.ptp(path.imag)))


def _traced(path: Array) -> Array:
    half = int(np.abs([path.real, path.imag]).max()) + 1
    x = np.arange(-half, half + 1)[:, None]
    return _unit(np.maximum(1 - abs(x - path.imag), 0) @ np.maximum(1 - abs(x - path.real), 0).T)


def _unit(psf: Array) -> Array:
    return psf / psf.sum()


def any_psf(n: int, rng: Generator) -> Array:
    """A Gaussian, a disc, a shake and a line, in turn."""
    if n % 4 < 2:
        return disc(rng.uniform(2.5, 6)) if n % 4 else gaussian(rng.uniform(1.3, 2.5))
    return shake(rng.uniform(9, 21), rng) if n % 4 == 2 else line(rng.uniform(9, 19), rng.uniform(0, 180))


def _blurred(scene: Array, psf: Array) -> Array:
    """The part of the blurred scene that does not depend on what lies beyond it."""
    return signal.fftconvolve(scene, psf if scene.ndim == 2 else psf[..., None], "valid", axes=(0, 1))


def _framed(scene: Array, psf: Array) -> Array:
    top, left = (n // 2 for n in psf.shape)
    return scene[top : len(scene) - top, left : scene.shape[1] - left]


def _light(stored: Array) -> Array:
    return np.where(stored <= 0.04045, stored / 12.92, ((stored + 0.055) / 1.055) ** 2.4)


def _stored(light: Array) -> Array:
    light = light.clip(0, 1)
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def _bytes(image: Array, sigma: float, rng: Generator) -> Array:
    return np.rint(255 * image + rng.normal(0, sigma, image.shape)).clip(0, 255).astype(np.uint8)


def plain(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Exactly the model: the stored values blurred, and white noise."""
    return Shot(_bytes(_blurred(scene, psf), 2 ** rng.uniform(-0.5, 2.5), rng), psf, 255 * _framed(scene, psf))


def srgb(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Blurred in linear light, as by a lens, and then encoded."""
    seen = _bytes(_stored(_blurred(_light(scene), psf)), rng.uniform(0.5, 2), rng)
    return Shot(seen, psf, 255 * _framed(scene, psf))


def lamps(scene: Array, psf: Array, rng: Generator) -> Shot:
    """A dim scene with lamps far brighter than white."""
    light, (y, x) = 0.3 * _light(scene), np.indices(scene.shape[:2])
    for row, column in rng.uniform(0.1, 0.9, (8, 2)) * scene.shape[:2]:
        light[np.hypot(y - row, x - column) < rng.uniform(1, 4)] = rng.uniform(5, 50)
    return Shot(_bytes(_stored(_blurred(light, psf)), 1, rng), psf, 255 * _stored(_framed(light, psf)))


def camera_jpeg(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Photon noise behind a Bayer filter, bilinear demosaicing, sRGB and JPEG."""
    scene = scene if scene.ndim == 3 else np.dstack([scene, 0.95 * scene, 0.85 * scene])
    photons = rng.uniform(1000, 6000)
    raw = rng.poisson(photons * _blurred(_light(scene), psf).clip(0)) / photons
    sampled = (np.add(*np.indices(raw.shape[:2]) % 2)[..., None] == np.arange(3)).astype(float)
    tent = np.outer([1, 2, 1], [1, 2, 1])[..., None] + 99 * np.pad([[[1]]], ((1, 1), (1, 1), (0, 0)))
    light = ndimage.convolve(raw * sampled, tent, mode="mirror") / ndimage.convolve(sampled, tent, mode="mirror")
    file = io.BytesIO()
    Image.fromarray(_bytes(_stored(light), 0, rng)).save(file, "JPEG", quality=int(rng.integers(80, 96)))
    return Shot(np.asarray(Image.open(file)), psf, 255 * _framed(scene, psf))


def high_iso(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Few photons behind a Bayer filter, and a camera that smooths the colour much, and sharpens. No blur.

    The truth is the same camera's picture without noise, which is what a mean of many shots gives.
    """
    scene = scene if scene.ndim == 3 else np.dstack([scene, 0.95 * scene, 0.85 * scene])
    side, zoom = len(scene), rng.uniform(1.5, 3)  # a sensor has more pixels than its lens resolves
    light = _light(ndimage.zoom(scene, (zoom, zoom, 1))[:side, :side].clip(0, 1))
    photons = 10 ** rng.uniform(2.3, 3.5) * np.array([0.5, 1, 0.6])
    widths, sharpening = (rng.uniform(0, 0.8), 8 ** rng.random()), rng.uniform(0, 1.5)
    sampled = (np.add(*np.indices(light.shape[:2]) % 2)[..., None] == np.arange(3)).astype(float)
    tent = np.outer([1, 2, 1], [1, 2, 1])[..., None] + 99 * np.pad([[[1]]], ((1, 1), (1, 1), (0, 0)))

    def developed(raw: Array) -> Array:
        full = ndimage.convolve(raw * sampled, tent, mode="mirror") / ndimage.convolve(sampled, tent, mode="mirror")
        grey = (stored := _stored(full.clip(0, 1))).mean(axis=2, keepdims=True)
        parts = zip((grey, 1.5 * (stored - grey)), widths, strict=True)
        grey, colour = (ndimage.gaussian_filter(part, width, axes=(0, 1)) for part, width in parts)
        return (grey + sharpening * (grey - ndimage.gaussian_filter(grey, 1, axes=(0, 1))) + colour).clip(0, 1)

    raw = (rng.poisson(photons * light) + rng.normal(0, 1, light.shape)) / photons
    return Shot(_bytes(developed(raw), 0, rng), psf, 255 * developed(light))


def resampled(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Noise that interpolation has smoothed, as registration does."""
    blurred = _blurred(scene, psf)
    noise = ndimage.shift(rng.normal(size=blurred.shape), [*rng.uniform(0.35, 0.5, 2), 0][: scene.ndim], order=1)
    return Shot(_bytes(blurred + rng.uniform(2, 6) / 255 * noise, 0, rng), psf, 255 * _framed(scene, psf))


def grain(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Noise that is correlated over about two pixels, as on film or after enlarging."""
    blurred = _blurred(scene, psf)
    noise = ndimage.gaussian_filter(rng.normal(size=blurred.shape), rng.uniform(0.7, 1.2), axes=(0, 1))
    return Shot(_bytes(blurred + rng.uniform(2, 6) / 255 * noise / noise.std(), 0, rng), psf, 255 * _framed(scene, psf))


def coarse_jpeg(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Blurred in linear light, and saved at a quality of 50 to 70."""
    shot, file = srgb(scene, psf, rng), io.BytesIO()
    Image.fromarray(shot.seen).save(file, "JPEG", quality=int(rng.integers(50, 71)))
    return replace(shot, seen=np.asarray(Image.open(file)))


def colour_cast(scene: Array, psf: Array, rng: Generator) -> Shot:
    """So much red light that a broad part of that channel is clipped."""
    light = _light(scene if scene.ndim == 3 else np.dstack([scene] * 3))
    light *= [1 / np.quantile(light[..., 0], rng.uniform(0.5, 0.85)), 0.8, 0.4]
    return Shot(_bytes(_stored(_blurred(light, psf)), 1, rng), psf, 255 * _stored(_framed(light, psf)))


def stamp(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Sharp text that was drawn on afterwards: white with an outline, or plain orange. It is not scored."""
    shot = srgb(scene, psf, rng)
    pen, font = ImageDraw.Draw(picture := Image.fromarray(shot.seen)), ImageFont.load_default(rng.uniform(11, 18))
    place, text, is_outlined = (
        tuple(rng.uniform(0.05, (0.4, 0.85)) * picture.size),
        "'98 12 24 17:05",
        rng.random() < 0.5,
    )
    pen.text(
        place, text, "white" if is_outlined else "orange", font, stroke_width=int(is_outlined), stroke_fill="black"
    )
    left, top, right, bottom = map(round, pen.textbbox(place, text, font, stroke_width=2))
    shot.true[top:bottom, left:right] = np.nan
    return replace(shot, seen=np.asarray(picture))


def photons(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Bright cells, with the scene as their texture, on a dark field and a camera's offset."""
    cells, (y, x) = np.zeros(scene.shape[:2]), np.indices(scene.shape[:2])
    for row, column in rng.uniform(0.1, 0.9, (10, 2)) * scene.shape[:2]:
        cells[np.hypot(y - row, x - column) < rng.uniform(6, 18)] = rng.uniform(0.3, 1)
    peak = rng.uniform(500, 4000)
    counts = 2 + peak * cells * (0.5 + 0.5 * np.atleast_3d(scene).mean(axis=2))
    seen = rng.poisson(_blurred(counts, psf)) + rng.normal(100, 2, _framed(counts, psf).shape)
    return Shot(np.rint(seen).astype(np.uint16), psf, 100 + _framed(counts, psf), peak)


def stars(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Points of up to ten million counts on a sky of 1,000."""
    counts = np.full(scene.shape[:2], 1000.0)
    counts[tuple(rng.integers(0, counts.shape, (60, 2)).T)] += 10 ** rng.uniform(3, 7, 60)
    return Shot(rng.poisson(_blurred(counts, psf)).astype(np.float32), psf, _framed(counts, psf), counts.max())


def zero_wedge(scene: Array, psf: Array, rng: Generator) -> Shot:
    """No data in one corner, as after a rotation."""
    shot = plain(scene, psf, rng)
    y, x = np.ogrid[: len(shot.seen), : shot.seen.shape[1]]
    empty = x < rng.uniform(0.15, 0.4) * (y.max() - y)
    empty = empty if scene.ndim == 2 else empty[..., None]
    return Shot(np.where(empty, 0, shot.seen + np.float32(100)), psf, np.where(empty, np.nan, shot.true + 100))


def psf_pedestal(scene: Array, psf: Array, rng: Generator) -> Shot:
    """A PSF measured on a bead, with the camera's offset and noise."""
    wide = np.pad(psf, 10)
    measured = rng.poisson(3000 * wide / wide.max()) + rng.normal(100, 3, wide.shape)
    return replace(plain(scene, psf, rng), psf=np.rint(measured))


def psf_in_corners(scene: Array, psf: Array, rng: Generator) -> Shot:
    """A PSF in FFT order."""
    return replace(plain(scene, psf, rng), psf=np.fft.ifftshift(np.pad(psf, 10)))


def psf_rough(scene: Array, psf: Array, rng: Generator) -> Shot:
    """A PSF that was measured, and so is only nearly right, with a camera that has little noise."""
    rough = psf * rng.lognormal(0, 0.25, psf.shape) + 0.005 * psf.max() * rng.random(psf.shape)
    return Shot(_bytes(_blurred(scene, _unit(rough)), 0.3, rng), psf, 255 * _framed(scene, psf))


def psf_too_wide(scene: Array, psf: Array, rng: Generator) -> Shot:
    """A PSF that is 15% to 50% too wide."""
    factor, half = rng.uniform(1.15, 1.5), len(psf) // 2
    x = np.arange(-int(factor * half) - 1, int(factor * half) + 2) / factor + half
    wide = ndimage.map_coordinates(psf, np.meshgrid(x, x, indexing="ij"), order=1, mode="grid-constant")
    return replace(plain(scene, psf, rng), psf=_unit(wide))


def psf_wrong_angle(scene: Array, psf: Array, rng: Generator) -> Shot:
    """Straight motion, whose angle is given 15° to 90° wrong."""
    length, degrees = rng.uniform(9, 19), rng.uniform(0, 180)
    return replace(plain(scene, line(length, degrees), rng), psf=line(length, degrees + rng.choice([15, 30, 90])))


def sharp(scene: Array, psf: Array, rng: Generator) -> Shot:
    """A picture that was never blurred."""
    return Shot(_bytes(scene, 1, rng), psf, 255 * scene)


SITUATIONS: dict[str, Callable[[Array, Array, Generator], Shot]] = {
    make.__name__.replace("_", "-"): make
    for make in (
        *(plain, srgb, lamps, camera_jpeg, resampled, photons, stars, zero_wedge),
        *(psf_pedestal, psf_in_corners, psf_rough, psf_too_wide, psf_wrong_angle, sharp),
        *(grain, coarse_jpeg, colour_cast, stamp),
    )
}
