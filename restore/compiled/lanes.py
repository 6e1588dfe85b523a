"""As many numbers as one of the processor's registers holds, as one value in compiled code.

Indices count the elements of a flat array, and are not checked.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from restore.compiled.vectors import LINE_BYTES, VECTOR_BYTES, Vector, address, broadcast, fetch, shuffle

intrinsic: Any = extending.intrinsic  # callers leave out the first parameter, which a type checker cannot know


def _vector(real: Any) -> Vector:
    return Vector(8 * VECTOR_BYTES // real.bitwidth, real)


def _data(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments, with a pointer in the place of each array."""
    return [
        context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value
        for kind, value in zip(signature.args, values, strict=True)
    ]


@intrinsic
def lanes_of(typing: Any, array: Any) -> Any:
    """How many of this array's numbers make a vector, as a constant."""
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, _vector(array.dtype).llvm.count)


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    vector = _vector(array.dtype)

    def generate(context: Any, builder: Any, *rest: Any) -> Any:
        data, at = _data(context, builder, *rest)
        return builder.load(address(builder, data, at, 1, vector.llvm), align=4)

    return vector(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, *rest: Any) -> None:
        data, at, numbers = _data(context, builder, *rest)
        builder.store(numbers, address(builder, data, at, 1, numbers.type), align=4)

    return types.void(array, types.intp, _vector(array.dtype)), generate


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start to bring four vectors, from this element on, into the second-level cache. Any index will do."""

    def generate(context: Any, builder: Any, *rest: Any) -> None:
        data, at = _data(context, builder, *rest)
        for line in range(0, 4 * VECTOR_BYTES, LINE_BYTES):
            fetch(builder, builder.gep(data, [builder.add(at, at.type(8 * line // array.dtype.bitwidth))]), level=2)

    return types.void(array, types.intp), generate


@intrinsic
def spread(typing: Any, number: Any) -> Any:
    """The number in every lane."""
    vector = _vector(number)
    return vector(number), lambda context, builder, _, values: broadcast(builder, values[0], vector.llvm)


@intrinsic
def transpose(typing: Any, source: Any, start: Any, rows: Any, target: Any, first: Any, places: Any) -> Any:
    """Transpose a square of vectors: the nth is read at start + rows[n], and written at first + places[n].

    None in the place of either table means that those vectors lie end to end.
    """
    vector = _vector(source.dtype).llvm
    count = vector.count

    def generate(context: Any, builder: Any, *rest: Any) -> None:
        def pointers(kind: Any, data: Any, base: Any, table: Any) -> list[Any]:
            offsets = [base.type(n * count) for n in range(count)]
            if kind != types.none:
                offsets = [builder.load(builder.gep(table, [base.type(n)])) for n in range(count)]
            return [address(builder, builder.gep(data, [base]), offset, 1, vector) for offset in offsets]

        arguments = _data(context, builder, *rest)
        square = [builder.load(pointer, align=4) for pointer in pointers(rows, *arguments[:3])]
        side = count * 16 // VECTOR_BYTES  # shuffles within 16 bytes are cheap, so those squares are turned first
        square = [row for n in range(0, count, side) for row in _interleaved(builder, square[n : n + side], 1)]
        for n in range(side):
            square[n::side] = _interleaved(builder, square[n::side], side)
        for row, pointer in zip(square, pointers(places, *arguments[3:]), strict=True):
            builder.store(row, pointer, align=4)

    return types.void(source, types.intp, rows, target, types.intp, places), generate


def _interleaved(builder: Any, rows: list[Any], unit: int) -> list[Any]:
    """Transpose, by perfect shuffles, the squares that some vectors form if `unit` lanes count as one entry."""
    count, half, width = rows[0].type.count, len(rows) // 2, len(rows) * unit
    low = [n - n % width + n % width // unit // 2 * unit + n % unit + n // unit % 2 * count for n in range(count)]
    picks = low, [lane + half * unit for lane in low]
    for _ in range(half.bit_length()):
        rows = [shuffle(builder, rows[n], pick, rows[n + half]) for n in range(half) for pick in picks]
    return rows


@intrinsic
def location(typing: Any, array: Any) -> Any:
    """The address of an array's first element."""

    def generate(context: Any, builder: Any, *rest: Any) -> Any:
        return builder.ptrtoint(*_data(context, builder, *rest), ir.IntType(64))

    return types.int64(array), generate


@intrinsic
def call(typing: Any, entry_point: Any, integers: Any) -> Any:
    """Run the machine code at this address on a tuple of integers."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        arguments = cgutils.unpack_tuple(builder, values[1])
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), arguments)

    return types.void(types.int64, types.UniTuple(types.int64, len(integers))), generate
