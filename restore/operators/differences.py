"""First and second differences, a row at a time, so that a method can fuse them with its pointwise work.

D stacks the forward differences down the columns and along the rows. If `wraps`, the last sample's neighbour is
the first; otherwise the last difference is 0, which the DCT diagonalises.
"""

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import TWO, ZERO, compiled, inlined


@inlined
def gradient_row(u: Array, i: int, wraps: bool, g: Array) -> None:
    """Write row i of Du into g, of shape (2, columns)."""
    rows, columns = u.shape
    here, below = u[i], u[i + 1 if i + 1 < rows else 0 if wraps else i]
    for j in range(columns):
        g[0, j] = below[j] - here[j]
    for j in range(columns - 1):
        g[1, j] = here[j + 1] - here[j]
    g[1, columns - 1] = here[0] - here[columns - 1] if wraps else ZERO


@inlined
def gradient_adjoint_row(z: Array, i: int, wraps: bool, out: Array) -> None:
    """Take row i of a field z into out = Dᵀz. Call it for i = 0, 1, … in turn; `out` needs no clearing."""
    rows, columns = out.shape
    if i == 0:
        out[0] = ZERO
    if not wraps:
        z[1, columns - 1] = ZERO
        if i + 1 == rows:
            z[0] = ZERO
    here = out[i]
    here[0] += z[1, columns - 1] - z[1, 0] - z[0, 0]
    for j in range(columns - 1):
        here[j + 1] += z[1, j] - z[1, j + 1] - z[0, j + 1]
    if i + 1 < rows:
        for j in range(columns):
            out[i + 1, j] = z[0, j]
    else:
        for j in range(columns):
            out[0, j] += z[0, j]


@compiled
def gradient(u: Array, wraps: bool) -> Array:
    """Du, laid out as (rows, 2, columns): the two differences of a row lie side by side in memory."""
    field = np.empty((u.shape[0], 2, u.shape[1]), u.dtype)
    for i in range(len(u)):
        gradient_row(u, i, wraps, field[i])
    return field


@compiled
def gradient_adjoint(field: Array, wraps: bool) -> Array:
    """Dᵀ of a field laid out as `gradient` returns it."""
    out = np.empty((field.shape[0], field.shape[2]), field.dtype)
    for i in range(len(field)):
        gradient_adjoint_row(field[i].copy(), i, wraps, out)
    return out


@inlined
def hessian_row(u: Array, i: int, h: Array) -> None:
    """Write row i of the periodic second differences into h: centred down, mixed forward, centred along.

    The mixed difference stands for both off-diagonal entries of the Hessian, so it counts twice in a norm.
    """
    rows, n = u.shape
    above, here, below = u[(i - 1) % rows], u[i], u[(i + 1) % rows]
    for j in range(n):
        h[0, j] = above[j] - TWO * here[j] + below[j]
    for j in range(n - 1):
        h[1, j] = below[j + 1] - below[j] - here[j + 1] + here[j]
    h[1, n - 1] = below[0] - below[n - 1] - here[0] + here[n - 1]
    for j in range(n - 2):
        h[2, j + 1] = here[j] - TWO * here[j + 1] + here[j + 2]
    for j in (0, n - 1):
        h[2, j] = here[(j - 1) % n] - TWO * here[j] + here[(j + 1) % n]


@inlined
def hessian_adjoint_row(z: Array, i: int, out: Array) -> None:
    """Add the adjoint of `hessian_row`, with the mixed entry counted twice, to `out`."""
    rows, n = out.shape
    above, here, below = out[(i - 1) % rows], out[i], out[(i + 1) % rows]
    for j in range(n):
        above[j] += z[0, j]
    below[0] += z[0, 0] + TWO * (z[1, n - 1] - z[1, 0])
    for j in range(n - 1):
        below[j + 1] += z[0, j + 1] + TWO * (z[1, j] - z[1, j + 1])
    for j in range(n - 2):
        here[j + 1] += z[2, j] + z[2, j + 2] - TWO * (z[0, j + 1] + z[1, j] - z[1, j + 1] + z[2, j + 1])
    for j in range(0, n, max(n - 1, 1)):
        left, right = (j - 1) % n, (j + 1) % n
        here[j] += z[2, left] + z[2, right] - TWO * (z[0, j] + z[1, left] - z[1, j] + z[2, j])
