"""The LLVM instructions of a DFT whose length p is a prime that is too long to write out.

Samples and frequencies are taken in Rader's order, as powers of a generator g. The angle between sample gᵐ and
frequency gʲ is then 2πgᵐ⁺ʲ/p, so the cosines and the sines each form a Hankel matrix. The cosines act on the sums of
mirrored samples, and the sines on their differences. Those products are taken directly: at the lengths that images
have, they need fewer instructions than the two padded FFTs of Rader's method.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba.core import cgutils

from restore.compiled.complex_vectors import Complex
from restore.compiled.vectors import FUSABLE, VECTOR_BYTES, broadcast

Prefetch: TypeAlias = Callable[[int], None]  # writes the prefetches of so many more samples

_INDEX = ir.IntType(64)
_TILE = 31 if VECTOR_BYTES == 64 else 15  # a tile's inputs and outputs, and one entry of the matrix, fill the registers
_PARTS = 4  # of a mirrored pair: the real and imaginary parts of its sum, and of its difference


def scratch_vectors(p: int) -> int:
    """How much room `write` needs."""
    return 2 * _PARTS * (p // 2 + _TILE)


def write(
    b: Any, p: int, get: Callable[[Any], Complex], put: Callable[[Any, Complex], None], prefetch: Prefetch, scratch: Any
) -> None:
    """Write the DFT of the samples `get(m)`, which ends in `put(k, coefficient)`. `scratch` points to vectors."""
    half = p // 2
    g = next(g for g in range(2, p) if len({pow(g, m, p) for m in range(p)}) == p - 1)
    powers = [pow(g, m, p) for m in range(p + 2 * _TILE)]
    order = _table(b, "order", _INDEX, powers)
    angles = [f(2 * math.pi * m / p) for m in powers for f in (math.cos, math.sin)]
    pairs, products = scratch, b.gep(scratch, [_INDEX(scratch_vectors(p) // 2)])

    def mirrored(m: Any) -> tuple[Any, Any]:
        sample = b.load(b.gep(order, [m]))
        return sample, b.sub(_INDEX(p), sample)

    first = get(0)
    first.store(total := cgutils.alloca_once(b, first.real.type, 2))
    with cgutils.for_range(b, _INDEX(half)) as loop:
        x, y = map(get, mirrored(loop.index))
        (x + y).store(_at(b, pairs, loop.index, 0))
        (x - y).store(_at(b, pairs, loop.index, 2))
        (Complex.load(b, total) + (x + y)).store(total)
    put(0, Complex.load(b, total))
    _hankel(b, _table(b, "angles", first.real.type.element, angles), pairs, products, half, prefetch)
    with cgutils.for_range(b, _INDEX(half)) as loop:
        even, odd = (Complex.load(b, _at(b, products, loop.index, part)) for part in (0, 2))
        up, down = mirrored(loop.index)
        put(up, even + first - odd.times_i())
        put(down, even + first + odd.times_i())


def _hankel(b: Any, angles: Any, source: Any, target: Any, size: int, prefetch: Prefetch) -> None:
    """target[j] = Σ angles[j + m]·source[m] for each part, a tile at a time, so that a load serves many products."""
    vector = source.type.pointee
    outputs, inputs = _tile(size)
    for padding in range(_PARTS * (-size % inputs)):
        b.store(vector(None), _at(b, source, _INDEX(size), padding), align=4)
    with (
        cgutils.for_range(b, _INDEX(_PARTS)) as part,
        cgutils.for_range_slice(b, _INDEX(0), _INDEX(size), _INDEX(outputs)) as (j, _),
    ):
        x, y = b.gep(source, [part.index]), b.gep(target, [part.index])
        row = b.gep(angles, [b.lshr(part.index, _INDEX(1))])  # the cosines, or the sines
        sums = [cgutils.alloca_once_value(b, vector(None)) for _ in range(outputs)]
        with cgutils.for_range_slice(b, _INDEX(0), _INDEX(size), _INDEX(inputs)) as (m, _):
            prefetch(math.ceil((2 * size + 1) / (_PARTS * _tiles(size, outputs, inputs))))
            values = [b.load(_at(b, x, m, _PARTS * n), align=4) for n in range(inputs)]
            corner = b.gep(row, [b.shl(b.add(j, m), _INDEX(1))])
            for diagonal in range(outputs + inputs - 1):
                entry = broadcast(b, b.load(b.gep(corner, [_INDEX(2 * diagonal)])), vector)
                for n, each in enumerate(sums):
                    if 0 <= diagonal - n < inputs:
                        term = b.fmul(values[diagonal - n], entry, flags=FUSABLE)
                        b.store(b.fadd(b.load(each), term, flags=FUSABLE), each)
        for n, each in enumerate(sums):
            b.store(b.load(each), _at(b, y, j, _PARTS * n), align=4)


def _tile(size: int) -> tuple[int, int]:
    """The outputs and inputs of the tile that covers the matrix in the fewest instructions.

    With under eight outputs, each sum would wait for its last term.
    """

    def instructions(tile: tuple[int, int]) -> int:
        outputs, inputs = tile
        return _tiles(size, outputs, inputs) * (outputs * inputs + outputs + 2 * inputs)

    return min(((n, m) for n in range(8, _TILE) for m in range(1, _TILE - n + 1)), key=instructions)


def _tiles(size: int, outputs: int, inputs: int) -> int:
    return math.ceil(size / outputs) * math.ceil(size / inputs)


def _at(b: Any, vectors: Any, pair: Any, beyond: int) -> Any:
    return b.gep(vectors, [b.add(b.mul(pair, _INDEX(_PARTS)), _INDEX(beyond))])


def _table(b: Any, name: str, kind: ir.Type, values: list[Any]) -> Any:
    """A pointer to constants."""
    table = cgutils.global_constant(b.module, name, ir.ArrayType(kind, len(values))(values))
    return b.gep(table, [_INDEX(0), _INDEX(0)])
