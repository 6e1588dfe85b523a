"""The one loop over rows and columns that evaluates traced terms, written as LLVM instructions.

For each row it first evaluates the early terms, which need only the arguments. Those that a neighbour will read go
into a small ring of rows, and the late terms follow as soon as the rows around them are there. Under periodic borders
the first rows are neighbours of the last, so they keep their places in the ring and are finished at the end.
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from restore.compiled.tracing import ALWAYS, EARLY, LATE, Term
from restore.compiled.vectors import FUSABLE, VECTOR_BYTES, address, broadcast, fetch

_PREFETCH_BYTES = 768
_INDEX, _LANE, _DOUBLE = ir.IntType(64), ir.IntType(32), ir.DoubleType()
_ARITHMETIC = {"add": "fadd", "subtract": "fsub", "multiply": "fmul", "divide": "fdiv"}
_COMPARISONS = {"less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">="}
_INTRINSICS = {"sqrt": "sqrt", "absolute": "fabs", "copysign": "copysign"}


def _reads(terms: Iterable[Term], stage: int) -> list[Term]:
    """Where these terms of one stage touch memory, each place once."""

    @cache
    def visit(term: Term) -> None:
        if term.operation in ("pixel", "row", "neighbour") or ALWAYS < term.stage < stage:
            found.append(term)
        else:
            for operand in term.operands:
                if isinstance(operand, Term):
                    visit(operand)

    found: list[Term] = []
    for term in terms:
        visit(term)
    return found


def _place(term: Term, stage: int) -> tuple[Any, ...]:
    """The source of a read, which is a plane's number or a term in the ring, and its offset down and along."""
    return (term, 0, 0) if term.stage < stage else term.operands


class Sweep:
    """A plan to write each of `stores` into the plane of that number, and to sum each of `totals`."""

    def __init__(self, stores: dict[int, Term], totals: list[Term]) -> None:
        self.stores, self.totals = stores, totals
        late = [term for term in (*stores.values(), *totals) if term.stage == LATE]
        places = [_place(term, LATE) for term in _reads(late, LATE)]
        self.kept = list(dict.fromkeys(source for source, _, _ in places))
        downs = [0, *(down for _, down, _ in places)]
        self.lag, self.span = max(downs), max(downs) - min(downs)
        self.ring_rows = len(self.kept) * (2 * self.span + 1)
        for term in _reads([*self.kept, *(t for t in (*stores.values(), *totals) if t.stage < LATE)], EARLY):
            plane, down, along = _place(term, EARLY)
            if plane in stores and (down or along):
                raise TypeError("a fused function cannot both roll an argument and overwrite it")

    def module(self, name: str, itemsize: int, owners: list[int], numbers: int) -> ir.Module:
        """The function name(layout, ring, totals, *arrays, *numbers). Plane n lies in array `owners[n]`.

        `layout` holds the rows, the columns, the length of a row of the ring, and then for each plane its offset in its
        array and the step between its rows, all counted in elements.
        """
        module, real = ir.Module(name), ir.FloatType() if itemsize == 4 else _DOUBLE
        arrays = [real.as_pointer()] * (max(owners) + 1)
        kinds = [_INDEX.as_pointer(), real.as_pointer(), _DOUBLE.as_pointer(), *arrays, *[_DOUBLE] * numbers]
        _Writer(self, ir.Function(module, ir.FunctionType(ir.VoidType(), kinds), name), real, itemsize, owners).write()
        return module


class _Writer:
    """Writes the instructions of a sweep. Each handles a vector of neighbouring columns."""

    def __init__(self, sweep: Sweep, function: ir.Function, real: ir.Type, itemsize: int, owners: list[int]) -> None:
        self.sweep, self.real, self.itemsize, self.lanes = sweep, real, itemsize, VECTOR_BYTES // itemsize
        self.vector = ir.VectorType(real, self.lanes)
        self.suffix = f"v{self.lanes}f{8 * itemsize}"
        b = self.builder = ir.IRBuilder(function.append_basic_block())
        layout, self.ring, self.sums, *rest = function.args
        self.numbers = rest[max(owners) + 1 :]
        self.rows, self.columns, self.pitch, *steps = (
            b.load(b.gep(layout, [_INDEX(n)])) for n in range(3 + 2 * len(owners))
        )
        self.planes = [(b.gep(rest[owner], [steps[2 * n]]), steps[2 * n + 1]) for n, owner in enumerate(owners)]

    def write(self) -> None:
        b, sweep = self.builder, self.sweep
        with cgutils.for_range(b, b.add(self.rows, _INDEX(sweep.span))) as loop:
            with b.if_then(b.icmp_signed("<", loop.index, self.rows)):
                self._row(EARLY, loop.index)
            if sweep.kept:
                with b.if_then(b.icmp_signed(">=", loop.index, _INDEX(sweep.span))):
                    self._row(LATE, b.urem(b.sub(loop.index, _INDEX(sweep.lag)), self.rows))
        b.ret_void()

    def _row(self, stage: int, i: Any) -> None:
        """Evaluate one stage along row i. Only the vectors at its two ends need masks."""
        b, sweep = self.builder, self.sweep
        stores: list[tuple[Any, Term]] = [pair for pair in sweep.stores.items() if max(pair[1].stage, EARLY) == stage]
        stores += [(term, term) for term in sweep.kept if stage == EARLY]
        targets = [(self._start(target, i, 0), term) for target, term in stores]
        totals = {n: term for n, term in enumerate(sweep.totals) if max(term.stage, EARLY) == stage}
        sums = {n: cgutils.alloca_once_value(b, self.vector(None)) for n in totals}
        places = {term: _place(term, stage) for term in _reads([*(t for _, t in stores), *totals.values()], stage)}
        reads = {term: (self._start(source, i, down), along) for term, (source, down, along) in places.items()}
        streams = {places[term][:2]: start for term, (start, _) in reads.items() if stage == EARLY}  # not the ring's
        streams |= {(n, 0): start for (n, _), (start, _) in zip(stores, targets, strict=True) if isinstance(n, int)}
        alongs = [0, *(along for _, along in reads.values())]

        def evaluate(j: Any, mask: Any) -> None:
            @cache
            def value(term: Term) -> Any:
                if term not in reads:
                    return self._operation(term, value, i, j)
                start, along = reads[term]
                if term.operation == "row" and stage == EARLY:
                    return broadcast(b, b.load(start), self.vector)
                return self._load(start, j, along, mask)

            if mask is None:
                for start in streams.values():
                    self._prefetch(start, j)
            results = [(start, value(term)) for start, term in targets]
            for n, term in totals.items():
                part = value(term) if mask is None else b.select(mask, value(term), self.vector(None))
                b.store(b.fadd(b.load(sums[n]), part, flags=FUSABLE), sums[n])
            for start, result in results:  # only now, when every old value has been read
                self._store(start, j, result, mask)

        last = b.sub(self.columns, _INDEX(self.lanes + max(alongs)))
        with cgutils.for_range_slice(b, _INDEX(0), self.columns, _INDEX(self.lanes)) as (j, _):
            inside = b.and_(b.icmp_signed(">=", j, _INDEX(-min(alongs))), b.icmp_signed("<=", j, last))
            with b.if_else(inside, likely=True) as (middle, end):
                with middle:
                    evaluate(j, None)
                with end:
                    evaluate(j, self._before(j, self.columns))
        for n, vector in sums.items():  # rows are summed in double precision
            name, total = f"vector.reduce.fadd.{self.suffix}", b.gep(self.sums, [_INDEX(n)])
            row = self._call(name, self.real, self.real(0), b.load(vector), fastmath=("reassoc",))
            b.store(b.fadd(b.load(total), b.fpext(row, _DOUBLE)), total)

    def _operation(self, term: Term, value: Callable[[Term], Any], i: Any, j: Any) -> Any:
        b, name, first = self.builder, term.operation, term.operands[0]
        if name == "constant":
            return self.vector([first] * self.lanes)
        if name == "number":
            return broadcast(b, b.fptrunc(self.numbers[first], self.real), self.vector)
        if name == "last":
            if first == 0:
                return b.icmp_signed("==", b.add(i, _INDEX(1)), self.rows)
            return b.not_(self._before(j, b.sub(self.columns, _INDEX(1))))
        x = [value(operand) for operand in term.operands]
        if name == "divide" and term.operands[1].stage < first.stage and term.operands[1].stage == ALWAYS:
            name, x[1] = "multiply", b.fdiv(self.vector([1.0] * self.lanes), x[1])  # one division for the whole image
        if name in _ARITHMETIC:
            return getattr(b, _ARITHMETIC[name])(*x, flags=FUSABLE)
        if name in _COMPARISONS:
            return b.fcmp_ordered(_COMPARISONS[name], *x)
        if name in _INTRINSICS:
            return self._call(f"{_INTRINSICS[name]}.{self.suffix}", self.vector, *x)
        if name in ("maximum", "minimum"):
            return b.select(b.fcmp_ordered("<" if name == "maximum" else ">", *x), x[1], x[0])
        return b.fneg(*x) if name == "negative" else b.select(*x)

    def _start(self, source: int | Term, i: Any, down: int) -> Any:
        """Where row i + down begins, in a plane or in the ring."""
        b, sweep = self.builder, self.sweep
        if down:
            i = b.add(i, self._modulo(down, self.rows))
            i = b.select(b.icmp_signed("<", i, self.rows), i, b.sub(i, self.rows))
        if isinstance(source, int):
            plane, step = self.planes[source]
            return b.gep(plane, [b.mul(i, step)])
        span = _INDEX(sweep.span)
        slot = b.select(b.icmp_signed("<", i, span), i, b.add(span, b.urem(i, _INDEX(sweep.span + 1))))
        row = b.add(b.mul(slot, _INDEX(len(sweep.kept))), _INDEX(sweep.kept.index(source)))
        return b.gep(self.ring, [b.mul(row, self.pitch)])

    def _load(self, start: Any, j: Any, along: int, mask: Any) -> Any:
        """The vector at column j + along. With a mask, lanes beyond the row's end wrap round to its beginning."""
        b = self.builder
        if mask is None:
            return b.load(address(b, start, b.add(j, _INDEX(along)), 1, self.vector), align=self.itemsize)
        parts = [(j, mask)]
        if along:
            ahead = b.add(j, self._modulo(along, self.columns))
            unwrapped = self._before(ahead, self.columns)
            parts = [(ahead, unwrapped), (b.sub(ahead, self.columns), b.and_(mask, b.not_(unwrapped)))]
        result = self.vector(None)
        for column, lanes in parts:
            place = address(b, start, column, 1, self.vector)
            result = self._call(
                f"masked.load.{self.suffix}.p0", self.vector, place, _LANE(self.itemsize), lanes, result
            )
        return result

    def _store(self, start: Any, j: Any, value: Any, mask: Any) -> None:
        place = address(self.builder, start, j, 1, self.vector)
        if mask is None:
            self.builder.store(value, place, align=self.itemsize)
        else:
            self._call(f"masked.store.{self.suffix}.p0", ir.VoidType(), value, place, _LANE(self.itemsize), mask)

    def _prefetch(self, start: Any, j: Any) -> None:
        """Ask early for memory that lies ahead: the processor's own guesses stop at the end of each page."""
        ahead = self.builder.gep(start, [self.builder.add(j, _INDEX(_PREFETCH_BYTES // self.itemsize))])
        fetch(self.builder, ahead, level=1)

    def _before(self, j: Any, end: Any) -> Any:
        """Which lanes of the vector at column j lie before column `end`."""
        b, kind = self.builder, ir.VectorType(_LANE, self.lanes)
        return b.icmp_signed("<", kind(list(range(self.lanes))), broadcast(b, b.trunc(b.sub(end, j), _LANE), kind))

    def _modulo(self, offset: int, size: Any) -> Any:
        """Python's offset % size, worked out before the loops."""
        b = self.builder
        with b.goto_entry_block():
            return b.srem(b.add(b.srem(_INDEX(offset), size), size), size)

    def _call(self, intrinsic: str, result: ir.Type, *arguments: Any, **options: Any) -> Any:
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(self.builder.module, kind, f"llvm.{intrinsic}")
        return self.builder.call(function, arguments, **options)
