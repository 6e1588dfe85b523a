"""One stage of a panel's FFT, written as LLVM instructions for its radix and compiled when it is first needed.

The Python here runs once, to write the instructions. A short DFT is written out in full, so that it stays in registers.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from llvmlite import ir
from numba.core import cgutils

from restore.compiled.complex_vectors import Complex
from restore.compiled.machine_code import entry_point
from restore.compiled.vectors import LINE_BYTES, VECTOR_BYTES, broadcast, fetch
from restore.operators import long_prime
from restore.sources import fingerprint

LONGEST_UNROLLED = 16
SAMPLE_BYTES = 2 * VECTOR_BYTES
_INDEX = ir.IntType(64)
_SOURCE = fingerprint(Path(__file__))


class Stage(NamedTuple):
    """What the code of a stage depends on. The radix is a prime, or at most `LONGEST_UNROLLED`.

    The `outer` stage is the first of a forward transform or the last of an inverse one. It moves the samples between
    the panel and their home, and the others work within the panel. All but the innermost stage are `twiddled`.
    """

    radix: int
    itemsize: int
    inverse: bool
    outer: bool
    twiddled: bool


@cache
def code(stage: Stage) -> int:
    """The address of a function (panel, blocks, gap, roots, scratch, home, step, ahead, step), which counts in bytes.

    In each of `blocks` runs of radix·gap samples, it takes the DFT of every set of samples that lie `gap` apart. If it
    is twiddled, member m of set k is multiplied by root radix·k + m. For each sample that the outer stage moves, it
    prefetches one from `ahead`, so that the wait for memory passes during the arithmetic.
    """
    return entry_point(repr((_SOURCE, stage)), partial(_module, stage))


def _module(stage: Stage, name: str) -> ir.Module:
    module, real = ir.Module(name), ir.FloatType() if stage.itemsize == 4 else ir.DoubleType()
    vector, radix = ir.VectorType(real, VECTOR_BYTES // stage.itemsize), _INDEX(stage.radix)
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), [_INDEX] * 9), name)
    b = ir.IRBuilder(function.append_basic_block())
    panel, blocks, gap, roots, scratch, home, home_step, ahead, ahead_step = function.args
    blocks, gap = _INDEX(1) if stage.outer else blocks, gap if stage.twiddled else _INDEX(1)  # constants free registers
    inside, next_fetch = (panel, _INDEX(SAMPLE_BYTES)), cgutils.alloca_once_value(b, ahead)
    outside = (home, home_step) if stage.outer else inside
    source, target = (inside, outside) if stage.inverse else (outside, inside)

    def prefetch(samples: int) -> None:
        for _ in range(samples if stage.outer else 0):
            at = b.load(next_fetch)
            for line in range(0, SAMPLE_BYTES, LINE_BYTES):  # by its last byte, in case it straddles two lines
                fetch(b, b.inttoptr(b.add(at, _INDEX(line + LINE_BYTES - 1)), cgutils.voidptr_t), level=2)
            b.store(b.add(at, ahead_step), next_fetch)

    with cgutils.for_range(b, blocks) as block, cgutils.for_range(b, gap) as offset:
        first = b.add(b.mul(block.index, b.mul(gap, radix)), offset.index)

        def place(start: Any, step: Any, m: Any) -> Any:
            at = b.add(b.add(start, b.mul(first, step)), b.mul(_integer(m), b.mul(gap, step)))
            return b.inttoptr(at, vector.as_pointer())

        def twiddle(z: Complex, m: Any) -> Complex:
            if not stage.twiddled or (isinstance(m, int) and m == 0):
                return z
            root = b.mul(b.add(b.mul(offset.index, radix), _integer(m)), _INDEX(2))
            parts = (b.gep(b.inttoptr(roots, real.as_pointer()), [b.add(root, _INDEX(n))]) for n in (0, 1))
            cos, sin = (broadcast(b, b.load(part), vector) for part in parts)
            return z * cos + z.times_i() * sin

        # An inverse FFT is a forward one with the parts swapped. It turns its inputs, not its outputs.
        def get(m: Any) -> Complex:
            z = Complex.load(b, place(*source, m))
            return twiddle(z.swapped(), m) if stage.inverse else z

        def put(m: Any, z: Complex) -> None:
            (z.swapped() if stage.inverse else twiddle(z, m)).store(place(*target, m))

        if stage.radix > LONGEST_UNROLLED:
            long_prime.write(b, stage.radix, get, put, prefetch, b.inttoptr(scratch, vector.as_pointer()))
        else:
            for m, z in _dft(stage.radix, get):
                put(m, z)
                prefetch(1)
    b.ret_void()
    return module


def _dft(n: int, get: Callable[[int], Complex]) -> Iterator[tuple[int, Complex]]:
    """Each frequency with its coefficient, by Cooley and Tukey's recursion down to prime lengths.

    A sample is loaded only when it is needed, and a coefficient is yielded as soon as it is ready. In any other order,
    a radix of 8 overflows the sixteen registers of AVX2.
    """
    p = 4 if n > 4 and n % 4 == 0 else next(p for p in range(2, n + 1) if n % p == 0)
    if p == n:
        yield from _prime_dft(n, get)
        return

    def sample(m: int, k: int) -> Complex:
        return get(m + p * k)

    def turned(k: int, m: int) -> Complex:
        return parts[m][k].turned(m * k, n)

    parts = [dict(_dft(n // p, partial(sample, m))) for m in range(p)]
    for k in range(n // p):
        for j, z in _dft(p, partial(turned, k)):
            yield k + j * (n // p), z


def _prime_dft(n: int, get: Callable[[int], Complex]) -> Iterator[tuple[int, Complex]]:
    first, half = get(0), range(1, n // 2 + 1)
    if n == 2:
        yield 0, first + (second := get(1))
        yield 1, first - second
        return
    plus, minus = zip(*((x + y, x - y) for x, y in ((get(m), get(n - m)) for m in half)), strict=True)
    yield 0, sum(plus, first)
    for j in half:
        even = sum((z * math.cos(2 * math.pi * j * m / n) for m, z in zip(half, plus, strict=True)), first)
        one, *rest = (z * math.sin(2 * math.pi * j * m / n) for m, z in zip(half, minus, strict=True))
        odd = sum(rest, one).times_i()
        yield j, even - odd
        yield n - j, even + odd


def _integer(m: Any) -> Any:
    return _INDEX(m) if isinstance(m, int) else m
