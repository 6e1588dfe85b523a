"""Sharp textures, patterns, text and drawings, which `restore.deblur` must leave as they are when given no PSF."""

import warnings
from collections.abc import Callable, Iterator

import numpy as np
from matplotlib.font_manager import findfont
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage, spatial
from skimage import data

import restore
from benchmarks.fitting.training import drawing
from restore.arrays import Array

SIDE, FINE = 320, 3  # each is drawn so many times finer, and averaged as a sensor would
BUNDLED = ("brick", "grass", "gravel", "text", "page", "checkerboard", "horse", "logo", "colorwheel", "coins")


def _grid(rng: Generator) -> tuple[Array, Array]:
    """Coordinates in pixels, turned and seen a little from the side."""
    y, x = np.indices((FINE * SIDE,) * 2) / FINE - SIDE / 2
    z = (x + 1j * y) * np.exp(1j * rng.choice([0, rng.uniform(0, np.pi)])) / (1 + rng.choice([0, 0.7]) * y / SIDE)
    return z.real, z.imag


def _field(width: float, rng: Generator) -> Array:
    smooth = ndimage.gaussian_filter(rng.standard_normal((FINE * SIDE,) * 2), FINE * width)
    return smooth / smooth.std()


def bricks(rng: Generator) -> Array:
    (x, y), high = _grid(rng), rng.uniform(10, 30)
    return ((y % high > 2.5) & ((x + high * (y // high)) % (2 * high) > 2.5)) * (0.8 + 0.07 * _field(0.7, rng))


def tiles(rng: Generator) -> Array:
    (x, y), side = _grid(rng), rng.uniform(6, 30)
    return (x // side + y // side) % 2


def mesh(rng: Generator) -> Array:
    (x, y), side = _grid(rng), rng.uniform(8, 30)
    return (x % side > 1.5) & (y % side > 1.5)


def dots(rng: Generator) -> Array:
    (x, y), side = _grid(rng), rng.uniform(10, 30)
    return np.hypot(x % side - side / 2, y % side - side / 2) < rng.uniform(0.15, 0.4) * side


def weave(rng: Generator) -> Array:
    (x, y), side = _grid(rng), rng.uniform(5, 14)
    return np.abs(np.sin(np.pi / side * np.where((x // side + y // side) % 2, x, y))) + 0.05 * _field(0.6, rng)


def rings(rng: Generator) -> Array:
    return np.sin((np.hypot(*_grid(rng)) + 4 * _field(25, rng)) / rng.uniform(1, 3)) > 0


def spots(rng: Generator) -> Array:
    return _field(rng.uniform(1.5, 5), rng) > rng.uniform(0, 1)


def cells(rng: Generator) -> Array:
    seeds = spatial.KDTree(rng.uniform(-SIDE, SIDE, (rng.integers(500, 3000), 2)))
    return np.diff(seeds.query(np.dstack(_grid(rng)), 2)[0])[..., 0] > 1.5


def writing(rng: Generator) -> Array:
    size, canvas = FINE * int(rng.integers(10, 30)), Image.new("L", (FINE * SIDE,) * 2, 255)
    font = ImageFont.truetype(findfont(str(rng.choice(["DejaVu Sans", "DejaVu Serif", "DejaVu Sans Mono"]))), size)
    lines = ("".join(rng.choice(list("etaoin shrdlu cmfwyp THE"), 80)) for _ in range(40))
    ImageDraw.Draw(canvas).multiline_text((0, 0), "\n".join(lines), 0, font, spacing=size // 3)
    return np.asarray(canvas) / 255


def shapes(rng: Generator) -> Array:
    return drawing(FINE * SIDE, rng)


PATTERNS: list[Callable[[Generator], Array]] = [bricks, tiles, mesh, dots, weave, rings, spots, cells, writing, shapes]


def photographed(pattern: Callable[[Generator], Array], rng: Generator) -> Array:
    """Through a lens that is in focus, with a little noise, in 8 bits."""
    scene = ndimage.gaussian_filter(np.asarray(pattern(rng), float), FINE * rng.uniform(0, 0.5))
    scene = scene.reshape(SIDE, FINE, SIDE, FINE).mean(axis=(1, 3))
    return np.rint(40 + 170 * scene + rng.normal(0, rng.uniform(0, 2), scene.shape)).clip(0, 255).astype(np.uint8)


def pictures(seed: int) -> Iterator[tuple[str, Array]]:
    rng = np.random.default_rng(seed)
    yield from ((pattern.__name__, photographed(pattern, rng)) for pattern in 3 * PATTERNS)
    for name in BUNDLED:
        picture = getattr(data, name)()
        yield (
            name,
            255 * picture.astype(np.uint8) if picture.dtype == bool else np.atleast_3d(picture)[..., :3].squeeze(),
        )


def main(seed: int = 2027) -> None:
    with warnings.catch_warnings(action="ignore"):
        results = [(name, restore.deblur(picture).parameters["psf"]) for name, picture in pictures(seed)]
    harmed = [f"{name} ({psf})" for name, psf in results if psf != "none"]
    print(f"{len(harmed)} of {len(results)} were taken for blurred: {', '.join(harmed) or 'none'}")


if __name__ == "__main__":
    main()
