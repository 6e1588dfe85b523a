"""Reading a user's own test image."""

import math
from pathlib import Path

import numpy as np
from PIL import Image

from restore.arrays import Array
from restore.errors import RestoreError
from restore.files.images import read_pages, to_plain
from restore.sources import sha256
from restore.study.store import Record

_SMOKE_PIXELS, _SMOKE_SIDE = 96 * 96, 64


def _shrunk(image: Array) -> Array:
    """Small enough for a smoke run, in its own proportions."""
    rows, columns = image.shape[:2]
    factor = max(math.sqrt(_SMOKE_PIXELS / (rows * columns)), _SMOKE_SIDE / min(rows, columns))
    if factor >= 1:
        return image
    size, planes = (round(columns * factor), round(rows * factor)), np.moveaxis(np.atleast_3d(image), 2, 0)
    small = [Image.fromarray(plane.astype(np.float32)).resize(size, Image.Resampling.BOX) for plane in planes]
    return np.dstack(list(map(np.asarray, small))).astype(np.float64).reshape(size[::-1] + image.shape[2:])


def load(spec: Record) -> Record:
    """The picture, with the facts about its file that later rules need."""
    path, step = Path(spec["file"]), spec["step"]
    page = next(read_pages(path))
    image = to_plain(page, path)[::step, ::step]
    if sha256(path) != spec["sha256"]:
        raise RestoreError(f"{path} was replaced during the run: run again")
    if not image.any():
        raise RestoreError(f"{path} is all black, so there is nothing to restore or to score: remove it")
    facts = {"file": spec["file"], "size": image.shape[:2], "deep": page.pixels.itemsize > 1}
    return facts | {"image": _shrunk(image) if spec["shrink"] else image}
