"""First differences along rows, columns and both diagonals, and second ones along rows and columns, all periodic.

K stacks these six *bands*. It and its adjoint are NumPy that a fused function may call.
"""

import numpy as np

from restore.arrays import Array
from restore.operators.differences import second, shifted

DIRECTIONS = ((0, 1), (1, 0), (1, 1), (1, -1))
BANDS = len(DIRECTIONS) + 2


def K(u: Array) -> Array:
    """The bands of an image, as (bands, rows, columns)."""
    return np.stack([shifted(u, *step) - u for step in DIRECTIONS] + [second(u, *step) for step in DIRECTIONS[:2]])


def Kt(z: Array) -> Array:
    """Kᵀz."""
    total = second(z[4], *DIRECTIONS[0]) + second(z[5], *DIRECTIONS[1])
    for k, (down, along) in enumerate(DIRECTIONS):
        total = total + (shifted(z[k], -down, -along) - z[k])
    return total


def gram(rows: Array, columns: Array, gains: Array) -> Array:
    """The symbol of Σₖ gainₖ·KₖᵀKₖ at these angular frequencies."""
    first = [4 * np.sin((down * rows[:, None] + right * columns) / 2) ** 2 for down, right in DIRECTIONS]
    return np.sum(
        [gain * symbol for gain, symbol in zip(gains, first + [s**2 for s in first[:2]], strict=True)], axis=0
    )
