"""First differences along rows, columns and both diagonals, and second ones along rows and columns, all periodic.

Each of the six *bands* is a stencil of three taps on a line. Images are (channels, rows, columns), and band
coefficients are (channels, rows, bands, columns), so that one row's work stays in the cache.
"""

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import compiled, inlined

DIRECTIONS = ((0, 1), (1, 0), (1, 1), (1, -1))
STEPS = np.array(DIRECTIONS + DIRECTIONS[:2])
TAPS = np.array([(0, -1, 1)] * 4 + [(1, -2, 1)] * 2, np.float32)  # behind, at and ahead of the pixel
BANDS = len(STEPS)


def gram(rows: Array, columns: Array, gains: Array) -> Array:
    """The symbol of Σₖ gainₖ·KₖᵀKₖ at these angular frequencies."""
    first = [4 * np.sin((down * rows[:, None] + right * columns) / 2) ** 2 for down, right in DIRECTIONS]
    return np.sum(
        [gain * symbol for gain, symbol in zip(gains, first + [s**2 for s in first[:2]], strict=True)], axis=0
    )


def wrap_halo(wide: Array) -> None:
    """Fill the *halo*, an extra column on each side of an image, from the image's opposite side."""
    wide[..., 0], wide[..., -1] = wide[..., -2], wide[..., 1]


def fold_halo(wide: Array) -> Array:
    """The adjoint of `wrap_halo`, in place: the image without its halo."""
    wide[..., -2] += wide[..., 0]
    wide[..., 1] += wide[..., -1]
    return wide[..., 1:-1]


@inlined
def _line(plane: Array, i: int, k: int, side: int) -> Array:
    """Row i of a plane with a halo, moved by band k's step: backwards, not at all, or forwards."""
    return plane[(i + side * STEPS[k, 0]) % len(plane), 1 + side * STEPS[k, 1] :]


@compiled
def activity(wide: Array, out: Array) -> None:
    """The sum of |Kₖu| over each 3 × 3 neighbourhood, for an image with a halo. `out` starts at zero."""
    channels, rows, bands, columns = out.shape
    sizes = np.empty(columns + 2, out.dtype)
    for c in range(channels):
        for i in range(rows):
            for k in range(bands):
                behind, at, ahead = _line(wide[c], i, k, -1), _line(wide[c], i, k, 0), _line(wide[c], i, k, 1)
                t0, t1, t2 = TAPS[k, 0], TAPS[k, 1], TAPS[k, 2]
                for j in range(columns):
                    sizes[j + 1] = abs(t0 * behind[j] + t1 * at[j] + t2 * ahead[j])
                sizes[0], sizes[-1] = sizes[-2], sizes[1]
                for near in range(i - 1, i + 2):
                    row = out[c, near % rows, k]
                    for j in range(columns):
                        row[j] += sizes[j] + sizes[j + 1] + sizes[j + 2]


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
