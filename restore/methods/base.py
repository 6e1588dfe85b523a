"""What a method is: declared parameters, and a generator of iterates for a problem."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from time import perf_counter
from typing import Any, ClassVar

import numpy as np
from pydantic import NonNegativeFloat, PositiveInt

from restore.arrays import Array, Mask, aligned
from restore.errors import NotApplicableError
from restore.operators.bases import Basis
from restore.operators.fourier_filter import Filter, prepared
from restore.plugins import Plugin


@dataclass
class Progress:
    """What a method and the loop tell each other.

    `moved` and `size` are ‖u − u_before‖² and ‖u‖² for the last iterate, or for the variable `watched` in its place.
    The next iterate gets the `values` that are recorded under a `wanted` name, which took `paused` seconds.
    """

    moved: float = math.inf
    size: float = 0.0
    watched: Array | None = None
    wanted: Collection[str] = ()
    values: dict[str, float] = field(default_factory=dict)
    paused: float = 0.0


@dataclass(frozen=True)
class Problem:
    """Find u from `observed` = Hu + noise. `mask`, if there is one, is True at the samples to trust.

    H is a blur by `psf`, or else another operator. Asking for `psf` or `otf` then makes the method not applicable.
    """

    observed: Array
    psf: Array
    basis: Basis
    mask: Mask | None = None
    progress: Progress = field(default_factory=Progress)

    @property
    def boundary(self) -> str:
        """The borders that are in use: "periodic" or "reflexive"."""
        return "periodic" if self.basis.wraps else "reflexive"

    @cached_property
    def guess(self) -> Array:
        """An image to start from, which under a blur is the observation. It is the method's to change."""
        own = self.zeros()
        own[...] = self._start
        return own

    @property
    def _start(self) -> Array:
        return self.observed

    def forward(self, u: Array) -> Array:
        """Hu."""
        return self.basis.apply(self.otf, u)

    def adjoint(self, observed: Array) -> Array:
        """Hᵀ of an array that has the observation's shape."""
        return self.basis.apply(np.conj(self.otf), observed)

    def record(self, **values: float | Callable[[], float]) -> None:
        """Attach named numbers to the next iterate. A function is called only if asked for, and off the clock."""
        for name in self.progress.wanted:
            if (value := values.get(name)) is not None:
                started = perf_counter()
                with suppress(NotApplicableError):
                    self.progress.values[name] = float(value() if callable(value) else value)
                self.progress.paused += perf_counter() - started

    @cached_property
    def otf(self) -> Array:
        """The symbol of the blur H."""
        return self.basis.symbol(self.psf)

    @cached_property
    def laplacian(self) -> Array:
        """The symbol of DᵀD."""
        return self.basis.laplacian()

    def cast(self, symbol: Array) -> Array:
        """A symbol or spectrum in the problem's own precision."""
        real = self.observed.dtype
        return np.ascontiguousarray(symbol, np.result_type(real, np.complex64) if np.iscomplexobj(symbol) else real)

    def zeros(self, *leading: int) -> Array:
        """A zero image, or with `leading` sizes a stack of them."""
        stack = aligned((*leading, *self._start.shape), self.observed.dtype)
        stack.fill(0)
        return stack

    def linear_step(self, data: float, prior: Array | float, scale: float = 1.0, overwrite: bool = False) -> Filter:
        """The map from r to the solution u of (data·HᵀH + prior) u = data·Hᵀg + scale·r, where `prior` is a symbol.

        With `overwrite`, u may take the place of r, which leaves one image fewer in the processor's cache.
        """
        matrix = data * np.abs(self.otf) ** 2 + prior
        offset = self.cast(data * np.conj(self.otf) / matrix * self.basis.forward(self.observed)) if data else None
        return self.filter(scale / matrix, offset, overwrite)

    def filter(self, symbol: Array, offset: Array | None = None, overwrite: bool = False) -> Filter:
        """The operator with this symbol, plus the image whose spectrum is `offset`, prepared for many calls."""
        return prepared(self.basis, self.cast(symbol), offset, overwrite)


def tv_weight(sigma: float) -> float:
    """A good w in ½‖Hu − g‖² + w·TV(u), for a blurred photograph on [0, 1] with noise level `sigma`."""
    return sigma**1.5 / 1.5


class Method(Plugin):
    """A restoration method. Subclasses set `name`, declare their parameters as fields, and write `iterate`.

    One that minimises something may also define `objective(problem, u)`.
    """

    boundaries: ClassVar[tuple[str, ...]] = ("periodic", "reflexive")
    takes_mask: ClassVar[bool] = False
    # False: `iterate` sees one channel, as (rows, columns). True: all of them, as (channels, rows, columns).
    joint_colour: ClassVar[bool] = False
    # Files, folders or patterns that it reads or runs. The workflow computes its results again when one changes.
    depends_on: ClassVar[Sequence[str | Path]] = ()
    # True in a built-in method that never changes an image that it has yielded, so that the loop need not copy it.
    _leaves_iterates: ClassVar[bool] = False

    tol: NonNegativeFloat = 1e-4
    max_iter: PositiveInt = 500

    @classmethod
    def for_noise(cls, sigma: float) -> dict[str, Any]:
        """Good parameters for an image on [0, 1] with noise level `sigma`; a larger `sigma` must smooth more."""
        return {}

    def prepare(self, observed: Array) -> Array:
        """A pre-step on the whole observation, channels last."""
        return observed

    def iterate(self, problem: Problem) -> Iterator[Array]:
        """Set up, then yield the image after each iteration. A generator that ends has converged."""
        raise NotImplementedError

    def change(self, step: float, norm: float, samples: int) -> float:
        """What is compared with `tol`, from ‖u_new − u_old‖, ‖u_new‖ and the number of samples."""
        if norm == 0:
            return math.inf if step else 0.0
        return step / norm

    def stops(self, change: float) -> bool:
        """The stopping rule."""
        return change < self.tol
