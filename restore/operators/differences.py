"""First and second differences of images (..., rows, columns), in NumPy that a fused function may call.

D stacks the forward differences down the columns and along the rows. If `wraps`, the last sample's neighbour is
the first; otherwise the last difference is 0, which the DCT diagonalises. A name that ends in t is an adjoint.
"""

import math

import numpy as np

from restore.arrays import Array

_ROOT_TWO = math.sqrt(2)


def shifted(u: Array, down: int, along: int) -> Array:
    """At each pixel, the sample so many rows down and columns along, with periodic borders."""
    return np.roll(u, (-down, -along), axis=(-2, -1))


def _unwrapped(z: Array) -> Array:
    """A field without the differences that cross the border."""
    z = np.copy(z)
    z[0][..., -1, :] = 0
    z[1][..., -1] = 0
    return z


def D(u: Array, wraps: bool = True) -> Array:
    """The gradient, as (2, ..., rows, columns)."""
    z = np.stack([shifted(u, 1, 0) - u, shifted(u, 0, 1) - u])
    return z if wraps else _unwrapped(z)


def Dt(z: Array, wraps: bool = True) -> Array:
    """Dᵀz, the negative of the divergence."""
    down, along = z if wraps else _unwrapped(z)
    return (shifted(down, -1, 0) - down) + (shifted(along, 0, -1) - along)


def second(u: Array, down: int, along: int) -> Array:
    """The centred second difference in one direction, which is its own adjoint."""
    return shifted(u, -down, -along) - 2 * u + shifted(u, down, along)


def D2(u: Array) -> Array:
    """The periodic Hessian, as (3, ..., rows, columns): centred down, mixed forward, and centred along.

    The mixed difference stands for both off-diagonal entries. It is scaled by √2, which keeps the Hessian's norm.
    """
    mixed = shifted(u, 1, 1) - shifted(u, 1, 0) - shifted(u, 0, 1) + u
    return np.stack([second(u, 1, 0), _ROOT_TWO * mixed, second(u, 0, 1)])


def D2t(z: Array) -> Array:
    """The adjoint of `D2`."""
    mixed = shifted(z[1], -1, -1) - shifted(z[1], -1, 0) - shifted(z[1], 0, -1) + z[1]
    return second(z[0], 1, 0) + _ROOT_TWO * mixed + second(z[2], 0, 1)
