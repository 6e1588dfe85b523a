"""The LLVM instructions of a DFT whose length p is a prime that is too long to write out.

Samples and frequencies are taken in Rader's order, as powers of a generator g. The angle between sample gᵐ and
frequency gʲ is then 2πgᵐ⁺ʲ/p, so the cosines and the sines each form a Hankel matrix. The cosines act on the sums of
mirrored samples, and the sines on their differences. Karatsuba's identity splits those products until each fits in the
registers. At the lengths that images have, that needs fewer instructions than the padded FFTs of Rader's method.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import combinations_with_replacement, groupby
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from restore.arrays import Array
from restore.compiled.complex_vectors import Complex
from restore.compiled.vectors import FUSABLE, VECTOR_BYTES, broadcast

Prefetch: TypeAlias = Callable[[int], None]  # writes the prefetches of so many more samples

_INDEX = ir.IntType(64)
_SHORT = 15 if VECTOR_BYTES == 64 else 7  # so many inputs and outputs, and an entry of the matrix, fill the registers
_PARTS = 4  # of a mirrored pair: the real and imaginary parts of its sum, and of its difference


def scratch_vectors(p: int) -> int:
    """How much room `write` needs for this prime, or for a shorter one."""
    return 2 * _PARTS * p


def write(
    b: Any, p: int, get: Callable[[Any], Complex], put: Callable[[Any, Complex], None], prefetch: Prefetch, scratch: Any
) -> None:
    """Write the DFT of the samples `get(m)`, which ends in `put(k, coefficient)`. `scratch` points to vectors."""
    half = p // 2
    g = next(g for g in range(2, p) if len({pow(g, m, p) for m in range(p)}) == p - 1)
    powers = np.array([pow(g, m, p) for m in range(p - 1)])
    order = _table(b, _INDEX, powers)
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
    _hankel(b, np.exp(2j * np.pi * powers / p), pairs, products, prefetch)
    with cgutils.for_range(b, _INDEX(half)) as loop:
        even, odd = (Complex.load(b, _at(b, products, loop.index, part)) for part in (0, 2))
        up, down = mirrored(loop.index)
        put(up, even + first - odd.times_i())
        put(down, even + first + odd.times_i())


def _hankel(b: Any, roots: Array, source: Any, target: Any, prefetch: Prefetch) -> None:
    """target[j] = Σ roots[j + m]·source[m], with the cosines for the sums and the sines for the differences."""
    vector, half = source.type.pointee, len(roots) // 2
    stride = math.prod(ways := _ways(half))
    size = math.ceil(half / stride)
    for padding in range(_PARTS * half, _PARTS * stride * size):
        b.store(vector(None), b.gep(source, [_INDEX(padding)]), align=4)
    products = sorted(_split(np.resize(roots, 2 * stride * size - 1), ways), key=lambda each: len(each[0]))
    with cgutils.for_range(b, _INDEX(_PARTS)) as part:
        for count, alike in groupby(products, lambda each: len(each[0])):
            phases, entries = map(np.array, zip(*alike, strict=True))
            starts, matrices = _table(b, _INDEX, phases), _table(b, vector.element, [entries.real, entries.imag])
            with cgutils.for_range(b, _INDEX(len(phases))) as loop:
                prefetch(math.ceil((2 * half + 1) / (_PARTS * len(products))))
                matrix = b.add(b.mul(b.lshr(part.index, _INDEX(1)), _INDEX(len(phases))), loop.index)
                chosen = [b.load(_at(b, starts, loop.index, n, count)) for n in range(count)]
                x, y = (
                    [[_at(b, b.gep(whole, [part.index]), a, _PARTS * stride * m) for a in chosen] for m in range(size)]
                    for whole in (source, target)
                )
                _short_product(b, _at(b, matrices, matrix, 0, 2 * size - 1), x, y)


def _ways(length: int) -> tuple[int, ...]:
    """Into how many phases each split goes, so that the products are short and need the fewest instructions."""

    def instructions(ways: tuple[int, ...]) -> float:
        products, size = math.prod(k * (k + 1) / 2 for k in ways), math.ceil(length / math.prod(ways))
        return math.inf if size > _SHORT else products * size * (size + 2) + 2 * size * math.prod(ways) ** 2

    return min(((2,) * twos + (3,) * threes for twos in range(5) for threes in range(3)), key=instructions)


def _split(entries: Array, ways: Sequence[int]) -> Iterator[tuple[list[int], Array]]:
    """The short Hankel products that make up the one with these entries, each as its phases and its own entries.

    Phase a of a vector is every kth element from the ath on. With H[s] for the matrix of the entries' phase s,
    y[a] = Σ H[a + c]·x[c] = (H[2a] − Σ′H[a + c])·x[a] + Σ′H[a + c]·(x[a] + x[c]), where Σ′ leaves out c = a.
    Each term of the last sum serves y[c] too, so k(k + 1)/2 products do the work of k².
    """
    if not ways:
        yield [0], entries
        return
    k, *rest = ways
    H = [entries[s::k][: len(entries) // k] for s in range(2 * k - 1)]
    for a, c in combinations_with_replacement(range(k), 2):
        for phases, short in _split(H[a + c] if a < c else 2 * H[2 * a] - sum(H[a : a + k]), rest):
            yield [own + k * phase for phase in phases for own in {a, c}], short


def _short_product(b: Any, entries: Any, sources: list[list[Any]], targets: list[list[Any]]) -> None:
    """Add Σ entries[j + m]·(the sum of sources[m]) to each of targets[j]. A lone target is overwritten instead."""
    add = partial(b.fadd, flags=FUSABLE)
    x = [reduce(add, [b.load(place, align=4) for place in places]) for places in sources]
    y = [each.type(None) for each in x]
    for diagonal in range(2 * len(x) - 1):
        entry = broadcast(b, b.load(b.gep(entries, [_INDEX(diagonal)])), x[0].type)
        for j in range(max(diagonal + 1 - len(x), 0), min(diagonal + 1, len(x))):
            y[j] = add(y[j], b.fmul(x[diagonal - j], entry, flags=FUSABLE))
    for value, places in zip(y, targets, strict=True):
        for place in places:
            b.store(add(value, b.load(place, align=4)) if places[1:] else value, place, align=4)


def _at(b: Any, table: Any, row: Any, column: int, columns: int = _PARTS) -> Any:
    return b.gep(table, [b.add(b.mul(row, _INDEX(columns)), _INDEX(column))])


def _table(b: Any, kind: ir.Type, values: Any) -> Any:
    """A pointer to constants."""
    flat = np.ravel(values).tolist()
    table = cgutils.global_constant(b.module, "table", ir.ArrayType(kind, len(flat))(flat))
    return b.gep(table, [_INDEX(0), _INDEX(0)])
