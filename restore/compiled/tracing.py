"""What a NumPy function does to one pixel, found by running it on stand-ins for its arrays."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from restore.arrays import Array

# When a term can be had: at any time, from the arguments, or only once the neighbouring rows have been computed.
ALWAYS, EARLY, LATE = range(3)
_ARITHMETIC = {"add", "subtract", "multiply", "divide", "negative", "absolute", "sqrt", "copysign"}
_CHOICES = {"maximum", "minimum", "less", "less_equal", "greater", "greater_equal"}


class Term:
    """A value at one pixel: an operation on other terms, or on plain numbers. Equal formulas are equal terms.

    Most operations are NumPy's, by name. The others are `constant(value)`, `number(index)`, `last(axis)`,
    `pixel(plane, down, along)`, `row` for the same in a plane one column wide, and `neighbour(term, down, along)`.
    """

    def __init__(self, operation: str, *operands: Any) -> None:
        self.operation, self.operands = operation, operands
        self.digest = hashlib.sha256(repr((operation, operands)).encode()).hexdigest()[:32]
        own = {"pixel": EARLY, "row": EARLY, "neighbour": LATE}.get(operation, ALWAYS)
        self.stage: int = max([own, *(term.stage for term in operands if isinstance(term, Term))])

    def __repr__(self) -> str:
        return self.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self.digest == other.digest

    def moved(self, down: int, along: int) -> "Term":
        """The same value at the pixel so many rows down and columns along, with periodic borders."""
        if not down and not along:
            return self
        if self.operation in ("pixel", "row", "neighbour"):
            source, i, j = self.operands
            return Term(self.operation, source, i + down, j + along)
        if self.stage == LATE:
            raise TypeError("a fused function cannot roll what it has computed from a rolled result: split it in two")
        return Term("neighbour", self, down, along)


@dataclass(frozen=True)
class Total:
    """The sum of a term over all pixels. It is known last, so a fused function can only return it."""

    term: Term


class Traced(NDArrayOperatorsMixin):
    """Stands in for a number or an array. It holds an array of terms, whose two image axes have length 1."""

    def __init__(self, terms: Any) -> None:
        self.terms = np.asarray(terms, object)
        if self.terms.shape[-2:] not in ((), (1, 1)):
            raise TypeError("a fused function must keep the last two axes of its arrays as they are")

    @property
    def ndim(self) -> int:
        return self.terms.ndim

    def __len__(self) -> int:
        return len(self.terms) if self.ndim > 2 else _refuse("the number of rows")

    def __bool__(self) -> bool:
        return _refuse("`if` on an array or a float, for which there is np.where")

    def __getitem__(self, key: Any) -> "Traced":
        self._check(key)
        return Traced(self.terms[key])

    def __setitem__(self, key: Any, value: Any) -> None:
        for axis, edge in enumerate([(..., -1, slice(None)), (..., -1)]):
            if key == edge:
                self.terms[...] = _apply("where", Traced(Term("last", axis)), value, self).terms
                return
        self._check(key)
        self.terms[key] = _terms(value)

    def _check(self, key: Any) -> None:
        if np.empty((*self.terms.shape[:-2], 7, 7))[key].shape[-2:] != (7, 7):
            _refuse("an index into the rows or columns")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, out: Any = None, **options: Any) -> Any:
        name = ufunc.__name__
        if name == "power" and isinstance(inputs[1], int) and inputs[1] == 2:
            name, inputs = "multiply", (inputs[0], inputs[0])
        if method != "__call__" or options or name not in _ARITHMETIC | _CHOICES:
            _refuse(f"np.{name} in this form")
        result = _apply(name, *inputs)
        if out is None:
            return result
        out[0][...] = result
        return out[0]

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        return (_FUNCTIONS.get(function) or _refuse(f"np.{function.__name__}"))(*arguments, **options)


def _refuse(what: str) -> Any:
    raise TypeError(f"a fused function cannot use {what}")


def _terms(value: Any) -> Array:
    return value.terms if isinstance(value, Traced) else np.asarray(Term("constant", float(value)))


def _apply(operation: str, *operands: Any) -> Traced:
    return Traced(np.frompyfunc(lambda *terms: Term(operation, *terms), len(operands), 1)(*map(_terms, operands)))


def _roll(x: Traced, shift: tuple[int, int], axis: tuple[int, int]) -> Traced:
    if axis != (-2, -1):
        _refuse("np.roll but with axis=(-2, -1)")
    return Traced(np.frompyfunc(lambda term: term.moved(-shift[0], -shift[1]), 1, 1)(x.terms))


def _sum(x: Traced, axis: int | None = None) -> Traced | Total:
    if axis is None:
        return Total(reduce(lambda a, b: Term("add", a, b), x.terms.flat))
    if axis % x.ndim >= x.ndim - 2:
        _refuse("a sum along the rows or columns alone")
    return reduce(lambda a, b: a + b, map(Traced, np.moveaxis(x.terms, axis, 0)))


_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.roll: _roll,
    np.sum: _sum,
    np.where: lambda condition, a, b: _apply("where", condition, a, b),
    np.clip: lambda x, low, high: np.minimum(np.maximum(x, low), high),
    np.stack: lambda parts, axis=0: Traced(np.stack([part.terms for part in parts], axis)),
    np.copy: lambda x: Traced(x.terms.copy()),
}
