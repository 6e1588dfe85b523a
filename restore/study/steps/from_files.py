"""Reading a test image that needs the codecs: a user's file, a MATLAB variable, or one with its capture and kernel."""

import math

import numpy as np
from PIL import Image

from restore.arrays import Array
from restore.errors import RestoreError
from restore.study.arrays import read_image, read_kernel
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


def _middle(image: Array, side: int) -> Array:
    top, left = (max(size - side, 0) // 2 for size in image.shape[:2])
    return image[top : top + side, left : left + side]


def load(origins: dict[str, Record], step: int, shrink: bool) -> Record:
    """The picture, with its capture and kernel if it has them, and the facts about its file that later rules need."""
    (image, page), file = read_image(origins["image"]), origins["image"]["file"]
    if not (image := image[::step, ::step]).any():
        raise RestoreError(f"{file} is all black, so there is nothing to restore or to score: remove it")
    found: Record = {"file": file, "size": image.shape[:2], "deep": page.pixels.itemsize > 1}
    if "kernel" in origins:
        found["kernel"] = read_kernel(origins["kernel"])
    if "blurred" not in origins:
        return found | {"image": _shrunk(image) if shrink else image}
    blurred = read_image(origins["blurred"], page.white if page.pixels.dtype.kind == "f" else None)[0]
    if blurred.shape != image.shape:
        raise RestoreError(
            f"the capture {origins['blurred']['file']} has shape {blurred.shape}, but its ground truth {file} has "
            f"{image.shape}: crop them alike"
        )
    side = max(96, 3 * max(found["kernel"].shape)) if shrink else max(image.shape)  # a capture cannot be resampled
    return found | {"image": _middle(image, side), "blurred": _middle(blurred, side)}
