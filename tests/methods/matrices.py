"""The operators as explicit matrices on row-major vectors, built without the package's code."""

import numpy as np
from scipy import ndimage


def matrix_of(operator, shape):
    return np.stack([operator(unit.reshape(shape)).ravel() for unit in np.eye(np.prod(shape))], axis=1)


def blur(kernel, shape, boundary="periodic"):
    mode = {"periodic": "wrap", "reflexive": "reflect"}[boundary]
    return matrix_of(lambda u: ndimage.convolve(u, kernel, mode=mode), shape)


def differences(shape, boundary="periodic"):
    """(2, N, N): forward differences down the columns and along the rows."""
    end = 0 if boundary == "periodic" else -1
    return np.stack(
        [matrix_of(lambda u, a=axis: np.diff(u, axis=a, append=np.take(u, [end], axis=a)), shape) for axis in (0, 1)]
    )


def hessian(shape):
    """(4, N, N): the second differences of Wu and Tai."""
    x, y = differences(shape)
    return np.stack([-x.T @ x, x @ y, y @ x, -y.T @ y])


def framelets(shape, levels=2):
    """(8·levels + 1, N, N), the low-pass band last."""
    filters = np.array([[1, 2, 1], [2**0.5, 0, -(2**0.5)], [-1, 2, -1]]) / 4
    bands, low = [], np.eye(np.prod(shape))

    def along(taps, gap, axis):
        return matrix_of(lambda u: sum(t * np.roll(u, (k - 1) * gap, axis) for k, t in enumerate(taps)), shape)

    for level in range(levels):
        low, *high = (along(a, 2**level, 0) @ along(b, 2**level, 1) @ low for a in filters for b in filters)
        bands += high
    return np.stack([*bands, low])


def adjoint(stack, field):
    return np.einsum("kij,ki->j", stack, field)


def gram(stack):
    return sum(matrix.T @ matrix for matrix in stack)
