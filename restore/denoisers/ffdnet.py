"""FFDNet, from its authors' weights."""

from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from restore.arrays import Array
from restore.denoisers.base import Denoiser
from restore.downloads import weights

Layer = tuple[Array, Array]  # a 3×3 convolution's weights as (9 × inputs, outputs), and its biases

_TILE, _REACH = 640, 32  # pixels: a tile's side, and how far the network sees. Both are even.
# The values of a polynomial with n coefficients at five points and at infinity.
_AT_POINTS = {n: np.array([*np.vander([0, 1, -1, 2, -0.5], n, True), np.eye(n)[-1]], "f4") for n in (3, 4, 6)}
_FROM_ROWS = np.linalg.inv(_AT_POINTS[6].T.astype(float)).astype(np.float32)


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
    x = np.zeros((rows + -rows % 4 + 2, columns + 2, 4 * channels + 1), np.float32)  # in a frame of zeros
    inner = np.s_[1 : rows + 1, 1:-1]
    x[inner][..., :-1] = (
        image.reshape(rows, 2, columns, 2, channels).transpose(0, 2, 4, 3, 1).reshape(rows, columns, -1)
    )
    x[inner][..., -1] = sigma
    for layer in layers:
        x = _convolved(x, rows, *layer, floor=-np.inf if layer is layers[-1] else 0)
    return x[inner].reshape(rows, columns, channels, 2, 2).transpose(0, 4, 1, 3, 2).reshape(image.shape)


def _convolved(x: Array, rows: int, matrix: Array, biases: Array, floor: float) -> Array:
    """A layer, from one framed image to the next.

    Down the columns it is Winograd's F(4, 3), with six products for four rows where the plain sum has twelve. Lavin and
    Gray, "Fast algorithms for convolutional neural networks" (2016).
    """
    (height, width, inputs), outputs = x.shape, len(biases)
    filters = (_AT_POINTS[3] @ matrix.reshape(3, -1)).reshape(6, 3 * inputs, outputs)
    result, products = np.zeros((height, width, outputs), np.float32), np.zeros((6, width, outputs), np.float32)
    lines, block = np.empty((6, width * inputs), np.float32), np.empty((width - 2, 3 * inputs), np.float32)
    around = sliding_window_view(lines, 3 * inputs, axis=1)[:, ::inputs]
    for top in range(0, rows, 4):
        np.matmul(_FROM_ROWS, x[top : top + 6].reshape(6, -1), out=lines)
        for n in range(6):
            block[:] = around[n]
            np.matmul(block, filters[n], out=products[n, 1:-1])
        products[1, 1:-1] += biases  # every row takes the product at the point 1 once
        target = result[top + 1 : top + 5].reshape(4, -1)
        np.maximum(np.matmul(_AT_POINTS[4].T, products.reshape(6, -1), out=target), floor, out=target)
    result[rows + 1 :] = 0
    return result
