"""Sixteen numbers as one value in compiled code. Indices count the elements of a flat float32 array."""

from typing import Any

from numba import types

from restore.compiled.vectors import FLAT, Vector, address, broadcast, instruction, shuffle

LANES = 16
_LANES = Vector(LANES)


@instruction(_LANES(FLAT, types.intp))
def load(builder: Any, array: Any, index: Any) -> Any:
    return builder.load(address(builder, array, index, 1, _LANES.llvm), align=4)


@instruction(types.void(FLAT, types.intp, _LANES))
def store(builder: Any, array: Any, index: Any, value: Any) -> None:
    builder.store(value, address(builder, array, index, 1, _LANES.llvm), align=4)


@instruction(_LANES(types.float32))
def spread(builder: Any, number: Any) -> Any:
    """The number in every lane."""
    return broadcast(builder, number, _LANES.llvm)


@instruction(types.void(FLAT, types.intp, types.intp, FLAT, types.intp, types.intp))
def transpose(builder: Any, source: Any, start: Any, step: Any, target: Any, first: Any, stride: Any) -> None:
    """Transpose a 16×16 block. Each side is given by its array, its first index, and the step between its rows."""
    source, target, half = builder.gep(source, [start]), builder.gep(target, [first]), LANES // 2
    rows = [builder.load(address(builder, source, step, n, _LANES.llvm), align=4) for n in range(LANES)]
    picks = [[offset + n // 2 + LANES * (n % 2) for n in range(LANES)] for offset in (0, half)]
    for _ in range(4):  # four perfect shuffles of the rows
        rows = [shuffle(builder, rows[n], pick, rows[n + half]) for n in range(half) for pick in picks]
    for n, row in enumerate(rows):
        builder.store(row, address(builder, target, stride, n, _LANES.llvm), align=4)
