"""Several numbers as one value in compiled code.

LLVM maps such a value onto whatever vector registers the processor has. It is for the places where LLVM's own
vectoriser gives up: loops that touch too many arrays, as FFTs and fused equations do, and 8×8 blocks.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from restore.compiled.decorators import JIT

FLAT = types.Array(types.float32, 1, "C", readonly=True)  # accepts writable arrays too
FUSABLE = ("contract", "nsz")

_FEATURES = (get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES).split(",")  # type: ignore[attr-defined]
VECTOR_BYTES = 64 if "+avx512f" in _FEATURES else 32 if "+avx" in _FEATURES else 16  # of the processor's registers
LINE_BYTES = 64  # of its caches


class Vector(types.Type):
    """The Numba type of `count` numbers. It takes + − * / with its own kind, or with a number on the right."""

    def __init__(self, count: int, real: types.Float = types.float32) -> None:
        super().__init__(name=f"Vector{count}x{real}")
        self.real, self.llvm = real, ir.VectorType(ir.FloatType() if real == types.float32 else ir.DoubleType(), count)


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, kind.llvm)


def instruction(signature: Any, plain: Callable[..., Any] | None = None) -> Callable[[Callable[..., Any]], Any]:
    """Turn `emit(builder, *arguments)`, which writes LLVM instructions, into a function of this signature.

    It can be called from compiled code only. A FLAT argument reaches `emit` as a pointer, with no check of bounds.
    With NUMBA_DISABLE_JIT=1, `plain` takes its place, and does the same with a NumPy array for each vector.
    """

    def declare(emit: Callable[..., Any]) -> Any:
        if plain and not JIT:
            return plain

        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            arguments = [
                context.make_array(kind)(context, builder, value).data if kind == FLAT else value
                for kind, value in zip(signature.args, values, strict=True)
            ]
            return emit(builder, *arguments) or context.get_dummy_value()

        by_arity = {  # Numba counts the parameters
            1: lambda typing, a: (signature, generate),
            2: lambda typing, a, b: (signature, generate),
            3: lambda typing, a, b, c: (signature, generate),
            4: lambda typing, a, b, c, d: (signature, generate),
        }
        return intrinsic(by_arity[len(signature.args)])

    return declare


def shuffle(builder: Any, first: Any, indices: Iterable[int], second: Any = None) -> Any:
    """The chosen lanes of one vector, or of two laid end to end."""
    chosen = list(indices)
    return builder.shuffle_vector(first, second or first, ir.VectorType(ir.IntType(32), len(chosen))(chosen))


def address(builder: Any, data: Any, index: Any, times: int, vector: Any) -> Any:
    """A pointer to the vector that starts at data[index × times]."""
    return builder.bitcast(builder.gep(data, [builder.mul(index, index.type(times))]), vector.as_pointer())


def broadcast(builder: Any, number: Any, vector: Any) -> Any:
    """The vector with this number in every lane."""
    return shuffle(builder, builder.insert_element(vector(None), number, ir.IntType(32)(0)), [0] * vector.count)


def fetch(builder: Any, pointer: Any, level: int) -> None:
    """Start to bring this address's line into the cache of that level. An address out of bounds does no harm."""
    arguments = [builder.bitcast(pointer, cgutils.voidptr_t), *map(ir.IntType(32), (0, 4 - level, 1))]
    kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
    builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), arguments)


def _define(symbol: Callable[[Any, Any], Any], name: str) -> None:
    def result(left: Any, right: Any) -> Any:
        return left if isinstance(left, Vector) and (right == left or isinstance(right, types.Number)) else None

    type_callable(symbol)(lambda _: result)

    @lower_builtin(symbol, Vector, Vector)
    @lower_builtin(symbol, Vector, types.Number)
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (left, right), kind = values, signature.args[1]
        if not isinstance(kind, Vector):
            right = broadcast(builder, context.cast(builder, right, kind, signature.args[0].real), left.type)
        return getattr(builder, name)(left, right, flags=FUSABLE)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
