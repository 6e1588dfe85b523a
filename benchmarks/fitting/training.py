"""The training pictures. None is in levin2009, zhang2022 or six-scenarios, and none comes with scikit-image."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from restore.arrays import Array
from restore.locations import cache_directory

PICTURES = (
    *("baboon512.png", "boat512.png", "bridge512.tiff", "car512.png", "couple512.png", "elaine512.tiff"),
    *("hill512.png", "man512.png", "peppers256.png", "zelda512.pgm", "einstein256.bmp", "brain256.png"),
    *("kodim03.png", "kodim08.png", "building_bsds223060.jpg", "duck_bsds8068.jpg", "redcar_bsds29030.jpg"),
)


def photographs(folder: Path | None) -> dict[str, Array]:
    """Each picture on [0, 1], from this folder or from the workflow's downloads."""
    folder = folder or cache_directory() / "images"
    if missing := [name for name in PICTURES if not (folder / name).is_file()]:
        raise SystemExit(f"{folder} lacks {', '.join(missing)}. Give the folder that holds them with --images DIR.")
    found = {}
    for name in PICTURES:
        with Image.open(folder / name) as image:
            found[Path(name).stem] = np.asarray(image.convert("RGB" if image.mode.startswith("RGB") else "L")) / 255
    return found


def crop(picture: Array, side: int, rng: np.random.Generator) -> Array:
    """A square from anywhere in the picture."""
    top, left = (rng.integers(max(n - side, 0) + 1) for n in picture.shape[:2])
    return picture[top : top + side, left : left + side]


def drawing(side: int, rng: np.random.Generator) -> Array:
    """Flat ellipses, boxes and strokes, with hard edges or anti-aliased ones."""
    fine = int(rng.choice([1, 3]))
    canvas = Image.new("L", (fine * side, fine * side), int(rng.integers(256)))
    pen = ImageDraw.Draw(canvas)
    for n in range(int(rng.integers(8, 20))):
        corner, size = rng.uniform(-0.1, 0.9, 2), rng.uniform(0.1, 0.9, 2) / (1 + n / 3)
        box, grey = tuple(fine * side * np.r_[corner, corner + size]), int(rng.integers(256))
        if n % 5 == 4:
            pen.line(box, grey, fine * int(rng.integers(2, 6)))
        else:
            (pen.rectangle if n % 5 == 2 else pen.ellipse)(box, grey)
    return np.asarray(canvas.reduce(fine)) / 255


def clothed(picture: Array, rng: np.random.Generator) -> Array:
    """A grey picture with about half of it under folds of striped or woven cloth."""

    def hills(width: float) -> Array:
        field: Array = ndimage.gaussian_filter(rng.standard_normal(picture.shape), width)
        return field / field.std()

    y, x = np.indices(picture.shape) + np.array([hills(20), hills(20)]) * rng.uniform(0.5, 3)
    angles, period = rng.uniform(0, np.pi) + np.pi / 2 * np.arange(rng.integers(1, 3)), 3 ** rng.uniform(1, 2)
    threads = np.mean([np.sin(2 * np.pi * (x * np.cos(a) + y * np.sin(a)) / period) for a in angles], axis=0)
    cloth = ndimage.gaussian_filter(picture, 3) * (1 + rng.uniform(0.2, 0.5) * threads)
    return np.clip(np.where(hills(14) > 0, cloth, picture), 0, 1)
