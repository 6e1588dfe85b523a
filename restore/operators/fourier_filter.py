"""inverse(gain·forward(x) + offset) in the FFT or the DCT basis, in three passes over memory.

Most of an iteration's time goes here. scipy.fft is built for the oldest processors and makes a pass for each axis and
for the product; this is compiled for the processor at hand, and multiplies while a panel is in the cache.

The DCT follows Makhoul ("A fast cosine transform in one and two dimensions", 1980): it is the FFT of the even samples
followed by the odd ones in reverse, turned by a quarter of a sample.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from restore.arrays import Array, aligned
from restore.compiled.decorators import JIT, compiled, inlined
from restore.compiled.lanes import lanes_of, load, location, prefetch, spread, store, transpose
from restore.compiled.vectors import VECTOR_BYTES
from restore.operators.bases import Basis
from restore.operators.long_prime import scratch_vectors
from restore.operators.panel_fft import Plan, Samples, forward, inverse, plan, radices
from restore.operators.spectral import affine

Filter: TypeAlias = Callable[[Array], Array]

_SHORTEST_SIDE = 32  # one strip in single precision
_LARGEST_RADIX = 200  # a direct DFT of a longer prime is slower than scipy's detour through a convolution


def suits(shape: tuple[int, int]) -> bool:
    return JIT and min(shape) >= _SHORTEST_SIDE and all(radices(n)[0] <= _LARGEST_RADIX for n in shape)


def prepared(basis: Basis, gain: Array, offset: Array | None = None, overwrite: bool = False) -> Filter:
    """The map for many calls on an image or a stack: ours where it suits, and otherwise through SciPy."""
    if suits(basis.shape) and (offset is None or offset.ndim == 2):
        return FourierFilter(basis, gain, offset, overwrite)
    return lambda image: basis.inverse(affine(basis.forward(image), gain, offset))


class FourierFilter:
    """The map for a `gain`, in whose precision it works, and an `offset`, both laid out as the basis's spectra.

    With `overwrite`, the result takes the place of the image.
    """

    def __init__(self, basis: Basis, gain: Array, offset: Array | None, overwrite: bool = False) -> None:
        self._overwrite = overwrite
        self._shape, self._real = (rows, columns), real = basis.shape, gain.real.dtype
        lanes = VECTOR_BYTES // real.itemsize
        down, along = plan(rows, real), plan(columns, real)
        # Panel g of the spectrum holds the gth vector of vertical frequencies, and every horizontal one, scrambled.
        vertical = np.arange((rows // 2 // lanes + 1) * lanes).reshape(-1, 1, lanes)
        horizontal = np.argsort(along.place)[:, None]
        tables = (_fourier_tables if basis.wraps else _cosine_tables)(gain, offset, vertical, horizontal, basis.shape)
        row_places, column_places = (np.arange(n) if basis.wraps else _evens_then_odds(n) for n in basis.shape)
        sample, samples = 2 * lanes, vertical.size // lanes * columns + rows + 2 * lanes
        pairs = sample * down.place[np.outer(vertical, [1, -1]).ravel() % rows]  # each frequency and its mirror image
        self._room = (samples * sample + scratch_vectors(_LARGEST_RADIX) * lanes,)
        self._arguments = (
            *down, *along, sample * row_places, sample * column_places, pairs,
            *(_flat(table, real) for table in tables),
        )  # fmt: skip

    def __call__(self, image: Array) -> Array:
        """Filter an image, or each of a stack."""
        image = np.ascontiguousarray(image, self._real)
        if image.shape[-2:] != self._shape:
            raise ValueError(f"this linear step is not for images of shape {image.shape}")
        out = image if self._overwrite else aligned(image.shape, self._real)
        _filter(image.ravel(), out.ravel(), aligned(self._room, self._real), *self._arguments)
        return out


def _flat(values: Any, real: np.dtype[Any]) -> Array:
    table = aligned(np.shape(values), real)
    table[...] = values
    return table.ravel()


def _evens_then_odds(n: int) -> Array:
    """Where each sample goes."""
    index = np.arange(n)
    return np.where(index % 2, n - 1 - index // 2, index // 2)


def _fourier_tables(
    gain: Array, offset: Array | None, vertical: Array, horizontal: Array, shape: tuple[int, int]
) -> tuple[Any, ...]:
    """The gains and offsets in the order of the panels, and no turns. Separating packed columns has doubled them."""
    rows, columns = shape
    sign = np.where(horizontal > columns // 2, -1, 1)  # rfft2 leaves these out: they mirror the others
    picks = sign * vertical % rows * (columns // 2 + 1) + sign * horizontal % columns

    def picked(spectrum: Array) -> Array:
        values = spectrum.take(picks) / (rows * columns)
        return values if np.isrealobj(values) else np.stack([values.real, sign * values.imag], axis=2)

    return picked(gain) / 2, () if offset is None else picked(offset + 0j), (), ()


def _cosine_tables(
    gain: Array, offset: Array | None, vertical: Array, horizontal: Array, shape: tuple[int, int]
) -> tuple[Any, ...]:
    """The gains and offsets in the order that `_cosine_product` reads them, and its turns down and along."""
    rows, columns = shape
    half = np.arange(columns // 2 + 1)
    across = np.stack([half, half, columns - half, columns - half], axis=1)[:, :, None]
    down = np.stack([vertical, rows - vertical] * 2, axis=2)

    def picked(spectrum: Array) -> Array:  # frequency n, the mirror image of 0, holds nothing
        return np.pad(spectrum, (0, 1))[down, across] / (rows * columns)

    offsets: Any = ()
    if offset is not None:
        tall, wide = (np.sqrt(np.where(np.arange(n), n / 2, n)) for n in shape)  # undo norm="ortho"
        offsets = picked(offset * tall[:, None] * wide) * np.array([[1], [-1], [1], [-1]])
    angles = -np.pi * vertical / (2 * rows), -np.pi * half / (2 * columns)
    return picked(gain) / 4, offsets, *(np.stack([np.cos(angle), np.sin(angle)], axis=1) for angle in angles)


@compiled
def _filter(
    image: Array,
    out: Array,
    room: Array,
    down_steps: Array,
    down_roots: Array,
    down_place: Array,
    along_steps: Array,
    along_roots: Array,
    along_place: Array,
    row_places: Array,
    column_places: Array,
    pairs: Array,
    gain: Array,
    offset: Array,
    down_turns: Array,
    along_turns: Array,
) -> None:
    down, along = Plan(down_steps, down_roots, down_place), Plan(along_steps, along_roots, along_place)
    rows, columns, lanes = len(down.place), len(along.place), lanes_of(image)
    sample, square, cosine = 2 * lanes, lanes * lanes, len(along_turns) > 0
    length, groups = columns * sample, rows // 2 // lanes + 1
    spectrum, panel = room, room[groups * length :]
    tiles, scratch = panel[rows * sample :], location(panel[rows * sample + 4 * square :])
    in_panel = _strip(panel, 0, sample)
    for origin in range(0, image.size, rows * columns):
        # Down the columns, a strip at a time: half as real parts and half as imaginary. The last strip may overlap.
        for strip in range(0, columns, sample):
            left = min(strip, columns - sample)
            if cosine:
                for i in range(rows):
                    store(panel, row_places[i], load(image, origin + i * columns + left))
                    store(panel, row_places[i] + lanes, load(image, origin + i * columns + left + lanes))
            source = in_panel if cosine else _strip(image, origin + left, columns)
            forward(down, source, location(panel), scratch, _strip(image, origin + left + sample, columns))
            for group in range(groups):
                for lane in range(lanes):  # separate the two real transforms by their symmetry
                    k, at = group * lanes + lane, lane * lanes
                    here, mirror = pairs[np.uintp(2 * k)], pairs[np.uintp(2 * k + 1)]
                    prefetch(spectrum, (group + 1) * length + column_places[np.uintp(left + 2 * lane)])
                    a, b = load(panel, here), load(panel, here + lanes)
                    c, d = load(panel, mirror), load(panel, mirror + lanes)
                    store(tiles, at, a + c)
                    store(tiles, at + square, b - d)
                    store(tiles, at + 2 * square, b + d)
                    store(tiles, at + 3 * square, c - a)
                for n in range(4):
                    places = column_places[np.uintp(left + n // 2 * lanes) :]
                    transpose(tiles, n * square, None, spectrum, group * length + n % 2 * lanes, places)

        # Along the rows: forward, multiply, and back.
        for group in range(groups):
            first = group * length
            part = _strip(spectrum, first, sample)
            forward(along, part, part[0], scratch, _strip(offset, first, sample) if len(offset) else part)
            if cosine:
                _cosine_product(spectrum, group, along.place, gain, offset, down_turns, along_turns)
            elif len(gain) < groups * length:  # a real gain
                for n in range(first, first + length, sample):
                    z, factor = _get(spectrum, n), load(gain, n >> 1)
                    _put(spectrum, n, _plus((z[0] * factor, z[1] * factor), offset, n))
            else:
                for n in range(first, first + length, sample):
                    _put(spectrum, n, _plus(_times(_get(spectrum, n), _get(gain, n)), offset, n))
            inverse(along, part[0], part, scratch, _strip(spectrum, first + length, sample))

        # Back up the columns.
        for strip in range(0, columns, sample):
            left = min(strip, columns - sample)
            for group in range(groups):
                for n in range(4):
                    places = column_places[np.uintp(left + n // 2 * lanes) :]
                    transpose(spectrum, group * length + n % 2 * lanes, places, tiles, n * square, None)
                for lane in range(min(lanes, rows // 2 + 1 - group * lanes)):
                    k, at = group * lanes + lane, lane * lanes
                    here, mirror = pairs[np.uintp(2 * k)], pairs[np.uintp(2 * k + 1)]
                    prefetch(spectrum, (group + 2) * length + column_places[np.uintp(left + 2 * lane)])
                    a, b = load(tiles, at), load(tiles, at + square)
                    c, d = load(tiles, at + 2 * square), load(tiles, at + 3 * square)
                    _put(panel, here, (a - d, c + b))
                    _put(panel, mirror, (a + d, c - b))
            target = in_panel if cosine else _strip(out, origin + left, columns)
            inverse(down, location(panel), target, scratch, _strip(out, origin + left + sample, columns))
            if cosine:
                for i in range(rows):
                    _put(out, origin + i * columns + left, _get(panel, row_places[i]))


@inlined
def _strip(array: Array, first: int, step: int) -> Samples:
    """The samples that begin at this element and lie `step` elements apart."""
    return location(array) + first * array.itemsize, step * array.itemsize


@inlined
def _get(panel: Array, at: int) -> tuple[Any, Any]:
    return load(panel, at), load(panel, at + lanes_of(panel))


@inlined
def _put(panel: Array, at: int, z: tuple[Any, Any]) -> None:
    store(panel, at, z[0])
    store(panel, at + lanes_of(panel), z[1])


@inlined
def _plus(z: tuple[Any, Any], offset: Array, at: int) -> tuple[Any, Any]:
    if len(offset):
        shift = _get(offset, at)
        return z[0] + shift[0], z[1] + shift[1]
    return z


@inlined
def _times(z: tuple[Any, Any], w: tuple[Any, Any]) -> tuple[Any, Any]:
    return z[0] * w[0] - z[1] * w[1], z[1] * w[0] + z[0] * w[1]


@inlined
def _over(z: tuple[Any, Any], w: tuple[Any, Any]) -> tuple[Any, Any]:
    """z/w, for |w| = 1."""
    return z[0] * w[0] + z[1] * w[1], z[1] * w[0] - z[0] * w[1]


@inlined
def _cosine_product(
    spectrum: Array, group: int, place: Array, gain: Array, offset: Array, down_turns: Array, along_turns: Array
) -> None:
    """Turn each mirrored pair of Fourier coefficients into four cosine ones, filter those, and turn them back."""
    columns, sample = len(place), 2 * lanes_of(spectrum)
    pairs, down = columns // 2 + 1, _get(down_turns, group * sample)
    for k in range(pairs):
        along = spread(along_turns[2 * k]), spread(along_turns[2 * k + 1])
        ahead, behind = _times(down, along), _over(down, along)
        here, mirror = (group * columns + place[k]) * sample, (group * columns + place[-k]) * sample
        p, q = _times(_get(spectrum, here), ahead), _times(_get(spectrum, mirror), behind)
        at = (group * pairs + k) * 2 * sample
        low, high = _get(gain, at), _get(gain, at + sample)
        a = _plus(((p[0] + q[0]) * low[0], (p[1] + q[1]) * low[1]), offset, at)
        b = _plus(((q[1] - p[1]) * high[0], (p[0] - q[0]) * high[1]), offset, at + sample)
        _put(spectrum, here, _over((a[0] + b[1], a[1] - b[0]), ahead))
        _put(spectrum, mirror, _over((a[0] - b[1], a[1] + b[0]), behind))
