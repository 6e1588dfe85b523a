"""Vectors of complex numbers, whose arithmetic, loads and stores write LLVM instructions."""

import cmath
import math
from dataclasses import dataclass
from typing import Any

from llvmlite import ir

from restore.compiled.vectors import FUSABLE


@dataclass(frozen=True)
class Complex:
    """A vector of real parts and a vector of imaginary parts. In memory, one follows the other."""

    builder: Any
    real: Any
    imag: Any

    @classmethod
    def load(cls, builder: Any, pointer: Any) -> "Complex":
        return cls(builder, *(builder.load(part, align=4) for part in _parts(builder, pointer)))

    def store(self, pointer: Any) -> None:
        for value, part in zip((self.real, self.imag), _parts(self.builder, pointer), strict=True):
            self.builder.store(value, part, align=4)

    def _with(self, operation: str, real: Any, imag: Any) -> "Complex":
        write = getattr(self.builder, operation)
        return Complex(self.builder, write(self.real, real, flags=FUSABLE), write(self.imag, imag, flags=FUSABLE))

    def __add__(self, other: "Complex") -> "Complex":
        return self._with("fadd", other.real, other.imag)

    def __sub__(self, other: "Complex") -> "Complex":
        return self._with("fsub", other.real, other.imag)

    def __mul__(self, factor: Any) -> "Complex":
        """The product with a float, or with a real vector."""
        factor = self.real.type([factor] * self.real.type.count) if isinstance(factor, float) else factor
        return self._with("fmul", factor, factor)

    def swapped(self) -> "Complex":
        return Complex(self.builder, self.imag, self.real)

    def times_i(self) -> "Complex":
        return Complex(self.builder, self.builder.fneg(self.imag), self.real)

    def turned(self, k: int, n: int) -> "Complex":
        """The product with exp(−2πik/n)."""
        root = cmath.exp(-2j * math.pi * k / n)
        if 4 * k % n == 0:
            return self.turned(k + n // 4, n).times_i() if k % n and n % 4 == 0 else self * root.real
        return (self + self.times_i() * (root.imag / root.real)) * root.real  # the last factor joins the next sum


def _parts(builder: Any, pointer: Any) -> list[Any]:
    return [builder.gep(pointer, [ir.IntType(64)(n)]) for n in (0, 1)]
