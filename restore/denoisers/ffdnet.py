"""FFDNet, from its authors' weights."""

from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import as_strided

from restore.arrays import Array
from restore.denoisers.base import Denoiser
from restore.downloads import weights

Layer = tuple[Array, Array]  # a 3×3 convolution's weights as (9 × inputs, outputs), and its biases

_TILE, _REACH = 640, 32  # pixels: a tile's side, and how far the network sees. Both are even.
_BLOCK = 256  # so many neighbourhoods fit in the processor's cache


class Ffdnet(Denoiser):
    """A convolutional network on the four half-size images of an image, with σ as a further input.

    Zhang, Zuo and Zhang, "FFDNet: toward a fast and flexible solution for CNN-based image denoising" (2018).
    """

    name = "ffdnet"
    _weights = ("FFDNet_gray", "FFDNet_color")

    def denoise(self, image: Array, sigma: float) -> Array:
        if image.shape[2:] not in ((), (3,)):
            return np.dstack([self.denoise(plane, sigma) for plane in np.moveaxis(image, -1, 0)])
        layers, (rows, columns) = read_layers(weights(self._weights[image.ndim - 2])), image.shape[:2]
        even = np.pad(np.atleast_3d(image).astype(np.float32), ((0, rows % 2), (0, columns % 2), (0, 0)), "edge")
        result = np.empty_like(even)
        for top, left in product(range(0, rows, _TILE), range(0, columns, _TILE)):
            up, before = min(top, _REACH), min(left, _REACH)
            tile = even[top - up : top + _TILE + _REACH, left - before : left + _TILE + _REACH]
            result[top : top + _TILE, left : left + _TILE] = _network(tile, sigma, layers)[up:, before:][:_TILE, :_TILE]
        return result[:rows, :columns].reshape(image.shape)


@cache
def read_layers(path: Path) -> list[Layer]:
    """Those of a MatConvNet file. HDF5 gives MATLAB's axes in reverse."""
    import h5py

    with h5py.File(path) as file:
        entries = (file[reference]["weights"][()] for reference in file["net/layers"][()].flat)
        stored = [[np.asarray(file[part], "f4") for part in entry.flat] for entry in entries if entry.dtype == object]
    return [(np.ascontiguousarray(w.T).reshape(-1, len(w)), b.ravel()) for w, b in stored]


def _network(image: Array, sigma: float, layers: list[Layer]) -> Array:
    (rows, columns), channels = (n // 2 for n in image.shape[:2]), image.shape[2]
    x = np.zeros((rows + 3, columns + 2, 4 * channels + 1), np.float32)  # in a frame of zeros
    inner = np.s_[1 : rows + 1, 1:-1]
    x[inner][..., :-1] = (
        image.reshape(rows, 2, columns, 2, channels).transpose(0, 2, 4, 3, 1).reshape(rows, columns, -1)
    )
    x[inner][..., -1] = sigma
    for layer in layers:
        x = _convolved(x, *layer, floor=-np.inf if layer is layers[-1] else 0)
    return x[inner].reshape(rows, columns, channels, 2, 2).transpose(0, 4, 1, 3, 2).reshape(image.shape)


def _convolved(x: Array, matrix: Array, biases: Array, floor: float) -> Array:
    """A layer, from one framed image to the next. Each block of neighbourhoods is one matrix product."""
    (height, width, inputs), result = x.shape, np.zeros((*x.shape[:2], len(biases)), np.float32)
    count = (height - 3) * width
    around = as_strided(x, (count, 3, 3 * inputs), (x.strides[1], x.strides[0], x.strides[2]), writeable=False)
    targets, block = result.reshape(-1, len(biases))[width + 1 :][:count], np.empty_like(around[:_BLOCK], order="C")
    for start in range(0, count, _BLOCK):
        target = targets[start : start + _BLOCK]
        block[: len(target)] = around[start : start + _BLOCK]
        np.matmul(block[: len(target)].reshape(len(target), -1), matrix, out=target)
        np.maximum(np.add(target, biases, out=target), floor, out=target)
    result[:, 0] = result[:, -1] = 0
    return result
