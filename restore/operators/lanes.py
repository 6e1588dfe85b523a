"""Sixteen single-precision numbers as one value in compiled code, with +, − and ×.

LLVM maps them onto whatever vector registers the processor has. Its own vectoriser gives up on loops that touch as
many places as an FFT butterfly does. Indices count elements of a contiguous float32 array, and are not checked.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _Lanes()


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


def _shuffle(builder: Any, a: Any, b: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(ir.IntType(32), LANES), picks))


@intrinsic
def _load(_: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=4)

    return _LANES(array, types.intp), build


@intrinsic
def _store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=4)

    return types.void(array, types.intp, _LANES), build


@intrinsic
def _spread(_: Any, number: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, None), values[0], ir.IntType(32)(0))
        return _shuffle(builder, first, first, [0] * LANES)

    return _LANES(types.float32), build


@intrinsic
def _transpose(_: Any, source: Any, start: Any, step: Any, target: Any, target_start: Any, target_step: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def row(kind: Any, place: Any, n: int) -> Any:
            array, first, stride = place
            return _address(context, builder, kind, array, builder.add(first, builder.mul(stride, stride.type(n))))

        half = LANES // 2
        rows = [builder.load(row(source, values[:3], n), align=4) for n in range(LANES)]
        picks = [[offset + n // 2 + LANES * (n % 2) for n in range(LANES)] for offset in (0, half)]
        for _ in range(4):  # four perfect shuffles of the rows transpose a 16×16 block
            rows = [_shuffle(builder, rows[n], rows[n + half], pick) for n in range(half) for pick in picks]
        for n, vector in enumerate(rows):
            builder.store(vector, row(target, values[3:], n), align=4)

    return types.void(source, types.intp, types.intp, target, types.intp, types.intp), build


def _define(symbol: Any, instruction: str) -> None:
    type_callable(symbol)(lambda _: lambda a, b: _LANES if a == b == _LANES else None)

    @lower_builtin(symbol, _LANES, _LANES)
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*values, flags=["contract"])


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")

load: Any = _load  # load(array, index)
store: Any = _store  # store(array, index, lanes)
spread: Any = _spread  # spread(number): the number in every lane
transpose: Any = _transpose  # transpose(source, start, row step, target, start, row step): a 16×16 block
