"""A vector of complex FFTs of any one length at once.

In a *panel*, each sample is a vector of real parts followed by a vector of imaginary parts. The forward transform
decimates in frequency and leaves its result scrambled; the inverse decimates in time and takes it scrambled.
Filtering never needs the natural order, so nothing is ever sorted.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from restore.arrays import Array
from restore.compiled.decorators import inlined
from restore.compiled.lanes import call, location
from restore.operators.butterflies import LONGEST_UNROLLED, SAMPLE_BYTES, Stage, code

Samples: TypeAlias = tuple[int, int]  # the address of the first, and the bytes from each to the next

_CACHED_SAMPLES = 32768 // SAMPLE_BYTES  # a block of this length stays in the first-level cache through all its stages


class Plan(NamedTuple):
    """`roots` holds the real and imaginary parts of every stage's twiddles. Frequency k ends up at sample `place[k]`.

    Each row of `steps` applies one stage to part of the panel. It holds the addresses of the forward and inverse
    code, the part's start, and the blocks, gap and first root that `butterflies.code` asks for.
    """

    steps: Array
    roots: Array
    place: Array


@cache
def radices(n: int) -> tuple[int, ...]:
    """Factors of n, each short or prime. The longest comes first, so that its arithmetic hides the wait for memory."""
    found = []
    for radix in (8, 4, 2, *range(3, n + 1, 2)):
        while n % radix == 0:
            found.append(radix)
            n //= radix
    found.sort()
    while len(found) > 1 and found[0] * found[1] < LONGEST_UNROLLED:
        found = sorted([found[0] * found[1], *found[2:]])
    if found[:2] == [2, 8]:
        found[:2] = 4, 4
    return tuple(sorted(found, reverse=True))


@cache
def plan(n: int, real: np.dtype[Any]) -> Plan:
    digits, place, gap, tables = np.arange(n), np.zeros(n, np.int64), n, []
    for radix in radices(n):
        angles = 2 * np.pi / gap * np.outer(range(gap // radix), range(radix)).ravel()
        tables.append(np.exp(-1j * angles).view(np.float64).astype(real))
        gap //= radix
        place += digits % radix * gap
        digits //= radix

    def steps(depth: int, start: int, samples: int) -> Iterator[tuple[int, ...]]:
        radix, *rest = radices(n)[depth:]
        gap, first_root = math.prod(rest), sum(table.nbytes for table in tables[:depth])
        codes = (code(Stage(radix, real.itemsize, inverse, depth == 0, gap > 1)) for inverse in (False, True))
        yield *codes, start * SAMPLE_BYTES, samples // (radix * gap), gap, first_root
        if rest:
            part = samples if samples <= _CACHED_SAMPLES or len(rest) == 1 else gap
            for first in range(start, start + samples, part):
                yield from steps(depth + 1, first, part)

    return Plan(np.array(list(steps(0, 0, n)), np.int64), np.concatenate(tables), place)


@inlined
def forward(plan: Plan, source: Samples, panel: int, scratch: int, ahead: Samples) -> None:
    """The unscaled DFT of `source`, which may be the panel. Meanwhile as many samples of `ahead` are prefetched.

    The panel is given by its address, and so is the room that a long prime needs as `scratch`.
    """
    for n in range(len(plan.steps)):
        _apply(plan, n, 0, source, panel, scratch, ahead)


@inlined
def inverse(plan: Plan, panel: int, target: Samples, scratch: int, ahead: Samples) -> None:
    """The adjoint of `forward`. It overwrites the panel."""
    for n in range(len(plan.steps) - 1, -1, -1):
        _apply(plan, n, 1, target, panel, scratch, ahead)


@inlined
def _apply(plan: Plan, n: int, direction: int, home: Samples, panel: int, scratch: int, ahead: Samples) -> None:
    steps = plan.steps
    start, blocks, gap, roots = steps[n, 2], steps[n, 3], steps[n, 4], location(plan.roots) + steps[n, 5]
    call(steps[n, direction], (panel + start, blocks, gap, roots, scratch, *home, *ahead))
