"""Sixteen complex FFTs of any one length at once, in place.

A *panel* is a flat float32 array with 32 numbers for each sample: sixteen real parts, then sixteen imaginary parts.
The forward transform decimates in frequency and leaves its result scrambled; the inverse decimates in time and takes
it scrambled. Filtering never needs the natural order, so nothing is ever sorted.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import ZERO, compiled, inlined
from restore.compiled.lanes import LANES, load, spread, store

SAMPLE = 2 * LANES


class Factorisation(NamedTuple):
    """`roots` holds the real and imaginary part of each exp(−2πik/n); frequency k ends up at sample `place[k]`."""

    radices: Array
    roots: Array
    place: Array


@cache
def factorise(n: int) -> Factorisation:
    radices, rest = [], n
    for radix in (4, 2, *range(3, n + 1, 2)):
        while rest % radix == 0:
            radices.append(radix)
            rest //= radix
    digits, place, span = np.arange(n), np.zeros(n, np.int64), n
    for radix in radices:
        span //= radix
        place += digits % radix * span
        digits //= radix
    roots = np.exp(-2j * np.pi * np.arange(n) / n).astype(np.complex64).view(np.float32)
    return Factorisation(np.array(radices, np.int64), roots, place)


@inlined
def _turn(z: tuple[Any, Any], roots: Array, k: int) -> tuple[Any, Any]:
    c, s = spread(roots[np.uint64(2 * k)]), spread(roots[np.uint64(2 * k + 1)])
    return z[0] * c - z[1] * s, z[0] * s + z[1] * c


@inlined
def _get(panel: Array, n: int, roots: Array, k: int, inverse: bool) -> tuple[Any, Any]:
    """Sample n. An inverse FFT is a forward one with the parts swapped; it turns its inputs, not its outputs."""
    z = load(panel, n * SAMPLE + LANES * inverse), load(panel, n * SAMPLE + LANES * (not inverse))
    return _turn(z, roots, k) if inverse and k else z


@inlined
def _put(panel: Array, n: int, z: tuple[Any, Any], roots: Array, k: int, inverse: bool) -> None:
    z = _turn(z, roots, k) if k and not inverse else z
    store(panel, n * SAMPLE + LANES * inverse, z[0])
    store(panel, n * SAMPLE + LANES * (not inverse), z[1])


@inlined
def _both(a: tuple[Any, Any], b: tuple[Any, Any]) -> tuple[tuple[Any, Any], tuple[Any, Any]]:
    return (a[0] + b[0], a[1] + b[1]), (a[0] - b[0], a[1] - b[1])


@inlined
def _crossed(a: tuple[Any, Any], b: tuple[Any, Any]) -> tuple[tuple[Any, Any], tuple[Any, Any]]:
    """a − ib and a + ib."""
    return (a[0] + b[1], a[1] - b[0]), (a[0] - b[1], a[1] + b[0])


@inlined
def _odd_butterfly(
    panel: Array, n: int, gap: int, radix: int, roots: Array, k: int, inverse: bool, scratch: Array
) -> None:
    """A direct DFT of odd length, on the sums and differences of mirrored samples."""
    first = total = _get(panel, n, roots, 0, inverse)
    for m in range(1, radix // 2 + 1):
        mirror = radix - m
        plus, minus = _both(
            _get(panel, n + m * gap, roots, m * k, inverse), _get(panel, n + mirror * gap, roots, mirror * k, inverse)
        )
        _put(scratch, 2 * m, plus, roots, 0, False)
        _put(scratch, 2 * m + 1, minus, roots, 0, False)
        total = _both(total, plus)[0]
    _put(panel, n, total, roots, 0, inverse)
    circle = len(roots)
    turn = circle // radix
    for j in range(1, radix // 2 + 1):
        even, odd, angle, step = first, (spread(ZERO), spread(ZERO)), 0, j * turn
        for m in range(1, radix // 2 + 1):
            angle += step if angle + step < circle else step - circle
            c, s = spread(roots[np.uint64(angle)]), spread(roots[np.uint64(angle + 1)])
            plus, minus = _get(scratch, 2 * m, roots, 0, False), _get(scratch, 2 * m + 1, roots, 0, False)
            even, odd = (even[0] + c * plus[0], even[1] + c * plus[1]), (odd[0] + s * minus[0], odd[1] + s * minus[1])
        down, up = _crossed(even, odd)
        _put(panel, n + j * gap, up, roots, j * k, inverse)
        _put(panel, n + (radix - j) * gap, down, roots, (radix - j) * k, inverse)


@compiled
def transform(panel: Array, radices: Array, roots: Array, inverse: bool, scratch: Array) -> None:
    """The unscaled DFT of a panel, or its inverse. `scratch` holds at least the largest radix plus one samples."""
    size = len(roots) // 2
    span = 1 if inverse else size
    for stage in range(len(radices)):
        radix = radices[len(radices) - 1 - stage if inverse else stage]
        gap = span if inverse else span // radix
        span = gap * radix if inverse else gap
        blocks = size // (gap * radix)
        for block in range(blocks):
            for offset in range(gap):
                n, k = block * gap * radix + offset, offset * blocks
                if radix == 4:
                    a, b = _both(_get(panel, n, roots, 0, inverse), _get(panel, n + 2 * gap, roots, 2 * k, inverse))
                    c, d = _both(
                        _get(panel, n + gap, roots, k, inverse), _get(panel, n + 3 * gap, roots, 3 * k, inverse)
                    )
                    (z0, z2), (z1, z3) = _both(a, c), _crossed(b, d)
                    _put(panel, n, z0, roots, 0, inverse)
                    _put(panel, n + gap, z1, roots, k, inverse)
                    _put(panel, n + 2 * gap, z2, roots, 2 * k, inverse)
                    _put(panel, n + 3 * gap, z3, roots, 3 * k, inverse)
                elif radix == 2:
                    a, b = _both(_get(panel, n, roots, 0, inverse), _get(panel, n + gap, roots, k, inverse))
                    _put(panel, n, a, roots, 0, inverse)
                    _put(panel, n + gap, b, roots, k, inverse)
                elif radix == 3:  # as a constant, so that its loops unroll
                    _odd_butterfly(panel, n, gap, 3, roots, k, inverse, scratch)
                elif radix == 5:
                    _odd_butterfly(panel, n, gap, 5, roots, k, inverse, scratch)
                else:
                    _odd_butterfly(panel, n, gap, radix, roots, k, inverse, scratch)
