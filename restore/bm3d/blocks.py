"""An 8×8 float32 block as a single value in compiled code, held in vector registers.

LLVM unrolls loops of eight into scalar code before it would vectorise them. So a block is declared as one vector of
64 lanes, which LLVM splits to fit whatever registers the processor has. Blocks take + − * / elementwise, with each
other or with a number on the right. The functions here can be called from compiled code only, and check no bounds.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

SIDE = 8
AREA = SIDE * SIDE

_ROW, _WHOLE = ir.VectorType(ir.FloatType(), SIDE), ir.VectorType(ir.FloatType(), AREA)
_FUSABLE = ("contract",)


class _BlockType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Block")


@register_model(_BlockType)
class _BlockModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WHOLE)


_BLOCK = _BlockType()
_FLAT = types.Array(types.float32, 1, "C")


def _instruction(signature: Any) -> Callable[[Callable[..., Any]], Any]:
    """Turn `emit(builder, *arguments)`, which writes LLVM instructions, into a function of this signature."""

    def declare(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            arguments = [
                context.make_array(kind)(context, builder, value).data if kind == _FLAT else value
                for kind, value in zip(signature.args, values, strict=True)
            ]
            return emit(builder, *arguments) or context.get_dummy_value()

        by_arity = (
            lambda typing, a: (signature, generate),
            lambda typing, a, b: (signature, generate),
            lambda typing, a, b, c: (signature, generate),
            lambda typing, a, b, c, d: (signature, generate),
        )
        return intrinsic(by_arity[len(signature.args) - 1])

    return declare


def _lanes(builder: Any, first: Any, indices: Iterable[int], second: Any = None) -> Any:
    """The chosen lanes of one vector, or of two laid end to end."""
    chosen = list(indices)
    return builder.shuffle_vector(first, second or first, ir.VectorType(ir.IntType(32), len(chosen))(chosen))


def _address(builder: Any, data: Any, index: Any, times: int, vector: Any) -> Any:
    return builder.bitcast(builder.gep(data, [builder.mul(index, index.type(times))]), vector.as_pointer())


@_instruction(_BLOCK(_FLAT, types.intp))
def get(builder: Any, stack: Any, k: Any) -> Any:
    """Block k of a flat stack of blocks."""
    return builder.load(_address(builder, stack, k, AREA, _WHOLE), align=4)


@_instruction(types.void(_FLAT, types.intp, _BLOCK))
def put(builder: Any, stack: Any, k: Any, block: Any) -> None:
    """Overwrite block k of a flat stack of blocks."""
    builder.store(block, _address(builder, stack, k, AREA, _WHOLE), align=4)


@_instruction(_BLOCK(_FLAT, types.intp, types.intp))
def cut(builder: Any, image: Any, corner: Any, width: Any) -> Any:
    """The block of a flattened image whose top-left pixel has the index `corner`."""
    start = builder.gep(image, [corner])
    parts = [builder.load(_address(builder, start, width, i, _ROW), align=4) for i in range(SIDE)]
    while len(parts) > 1:
        pairs = zip(parts[::2], parts[1::2], strict=True)
        parts = [_lanes(builder, upper, range(2 * upper.type.count), lower) for upper, lower in pairs]
    return parts[0]


@_instruction(types.void(_FLAT, types.intp, types.intp, _BLOCK))
def deposit(builder: Any, image: Any, corner: Any, width: Any, block: Any) -> None:
    """Add a block to a flattened image, at the place that `cut` reads."""
    start = builder.gep(image, [corner])
    for i in range(SIDE):
        address = _address(builder, start, width, i, _ROW)
        row = _lanes(builder, block, range(i * SIDE, (i + 1) * SIDE))
        builder.store(builder.fadd(builder.load(address, align=4), row), address, align=4)


@_instruction(_BLOCK(types.float32))
def full(builder: Any, value: Any) -> Any:
    """The block with this value everywhere."""
    return _lanes(builder, builder.insert_element(_WHOLE(None), value, ir.IntType(32)(0)), [0] * AREA)


@_instruction(_BLOCK(_BLOCK, _BLOCK))
def product(builder: Any, left: Any, right: Any) -> Any:
    """The matrix product."""
    result = None
    for k in range(SIDE):
        column = _lanes(builder, left, (n // SIDE * SIDE + k for n in range(AREA)))
        row = _lanes(builder, right, (k * SIDE + n % SIDE for n in range(AREA)))
        term = builder.fmul(column, row, flags=_FUSABLE)
        result = builder.fadd(result, term, flags=_FUSABLE) if k else term
    return result


@_instruction(_BLOCK(_BLOCK, _BLOCK))
def exceeds(builder: Any, left: Any, right: Any) -> Any:
    """1 where left > right, and 0 elsewhere."""
    return builder.select(builder.fcmp_ordered(">", left, right), _WHOLE([1.0] * AREA), _WHOLE(None))


@_instruction(types.float32(_BLOCK))
def total(builder: Any, block: Any) -> Any:
    """The sum of the entries."""
    while (half := block.type.count // 2) > 0:
        block = builder.fadd(_lanes(builder, block, range(half)), _lanes(builder, block, range(half, 2 * half)))
    return builder.extract_element(block, ir.IntType(32)(0))


def _define(symbol: Callable[[Any, Any], Any], name: str) -> None:
    apply = _instruction(_BLOCK(_BLOCK, _BLOCK))(lambda builder, a, b: getattr(builder, name)(a, b, flags=_FUSABLE))

    def implementation(left, right):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        if left != _BLOCK:
            return None
        return (
            (lambda left, right: apply(left, right))
            if right == _BLOCK
            else lambda left, right: apply(left, full(right))
        )

    overload(symbol, jit_options={"forceinline": True})(implementation)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
