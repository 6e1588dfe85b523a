"""First and second differences along rows, columns and both diagonals, with periodic borders.

Each of the eight *bands* is a stencil of three taps on a line. Images are (channels, rows, columns), and band
coefficients are (channels, rows, bands, columns), so that one row's work stays in the cache.
"""

import numpy as np

from restore.arrays import Array
from restore.compiled import compiled, inlined

DIRECTIONS = ((0, 1), (1, 0), (1, 1), (1, -1))
STEPS = np.array(DIRECTIONS * 2)
TAPS = np.array([(0, -1, 1)] * 4 + [(1, -2, 1)] * 4, np.float32)  # behind, at and ahead of the pixel
BANDS = len(STEPS)


def gram(rows: Array, columns: Array, gains: Array) -> Array:
    """The symbol of Σₖ gainₖ·KₖᵀKₖ at these angular frequencies."""
    first = [4 * np.sin((down * rows[:, None] + right * columns) / 2) ** 2 for down, right in DIRECTIONS]
    return sum(gains[k] * symbol + gains[k + 4] * symbol**2 for k, symbol in enumerate(first))


def with_halo(planes: Array, out: Array) -> Array:
    """Copy an image into an array two columns wider, wrapping around at both sides."""
    out[..., 1:-1], out[..., 0], out[..., -1] = planes, planes[..., -1], planes[..., 0]
    return out


def fold_halo(wide: Array) -> Array:
    """The adjoint of `with_halo`, in place."""
    wide[..., -2] += wide[..., 0]
    wide[..., 1] += wide[..., -1]
    return wide[..., 1:-1]


@inlined
def _line(plane: Array, i: int, k: int, side: int) -> Array:
    """Row i of a plane with a halo, moved by band k's step: backwards, not at all, or forwards."""
    return plane[(i + side * STEPS[k, 0]) % len(plane), 1 + side * STEPS[k, 1] :]


@compiled
def magnitudes(wide: Array, out: Array) -> None:
    """|Kₖu| for an image with a halo."""
    channels, rows, bands, columns = out.shape
    for c in range(channels):
        for i in range(rows):
            for k in range(bands):
                behind, at, ahead = _line(wide[c], i, k, -1), _line(wide[c], i, k, 0), _line(wide[c], i, k, 1)
                t0, t1, t2, row = TAPS[k, 0], TAPS[k, 1], TAPS[k, 2], out[c, i, k]
                for j in range(columns):
                    row[j] = abs(t0 * behind[j] + t1 * at[j] + t2 * ahead[j])


@compiled
def shrink_step(wide: Array, state: Array, thresholds: Array, gains: Array, relaxation: float, out: Array) -> None:
    """One relaxed ADMM update of the split d = Ku under a weighted ℓ₁ norm; out = Σₖ gainₖ·Kₖᵀ(dₖ − bₖ).

    `state` is d + b, from which b = clip(state, ±threshold) and d follow. `wide` and `out` have a halo.
    """
    channels, rows, bands, columns = state.shape
    pull = np.empty(columns, state.dtype)
    for c in range(channels):
        for i in range(rows):
            for k in range(bands):
                behind, at, ahead = _line(wide[c], i, k, -1), _line(wide[c], i, k, 0), _line(wide[c], i, k, 1)
                t0, t1, t2, z, limit = TAPS[k, 0], TAPS[k, 1], TAPS[k, 2], state[c, i, k], thresholds[c, i, k]
                for j in range(columns):
                    d = z[j] - min(max(z[j], -limit[j]), limit[j])
                    z[j] += relaxation * (t0 * behind[j] + t1 * at[j] + t2 * ahead[j] - d)
                    b = min(max(z[j], -limit[j]), limit[j])
                    pull[j] = z[j] - b - b
                for side in range(-1, 2):
                    tap, target = gains[k] * TAPS[k, side + 1], _line(out[c], i, k, side)
                    if tap != 0:
                        for j in range(columns):
                            target[j] += tap * pull[j]
