"""The problem that a method gets when the operator is no blur.

Most methods see one channel at a time, but an operator may mix the channels, so their linear steps are one system. A
channel that asks for its step therefore first lets the later channels run up to theirs. The last one solves for all.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np

from restore.arrays import Array, to_planes
from restore.errors import NotApplicableError, RestoreError, about
from restore.methods.base import Problem
from restore.operators.base import Operator
from restore.operators.bases import basis
from restore.operators.fourier_filter import Filter
from restore.operators.linear_map import LinearMap
from restore.operators.linear_step import linear_step

Part = int | slice  # one channel, or all

_KEPT_STEPS = 4  # a method may prepare a new step for each iteration


@dataclass
class _JointStep:
    """One linear step of all the channels: the last right-hand side of each, and the solution for those."""

    solve: Filter
    rights: Array
    has_asked: Array
    solution: Array | None = None


class Channels:
    """What the channels of one observation share. The loop sets `catch_up`, which runs those after a given one."""

    def __init__(self, operator: Operator, observed: Array, boundary: str) -> None:
        with about("the operator"):
            self.map = LinearMap(operator, operator.adjoint(observed).shape)
        self.observed = to_planes(observed)
        if self.observed.shape != self.map.observed_shape:
            raise RestoreError(f"the operator gives no observation of shape {observed.shape}")
        self.basis, self.guess = basis(boundary, self.map.shape), self.map.guess(self.observed).astype(observed.dtype)
        self.catch_up: Callable[[int], None] = lambda _: None
        self._steps: dict[tuple[float, bytes], _JointStep] = {}

    def step(self, data: float, prior: Array | float) -> _JointStep:
        if (key := (data, np.asarray(prior).tobytes())) not in self._steps:
            tolerance = 1e-6 if self.observed.dtype == np.float32 else 1e-9
            solve = linear_step(self.map, self.observed.astype(float), self.basis, data, prior, tolerance)
            step = _JointStep(solve, np.zeros(self.map.shape), np.zeros(len(self.guess), bool))
            self._steps = dict([*self._steps.items(), (key, step)][-_KEPT_STEPS:])
        return self._steps[key]


@dataclass(frozen=True, kw_only=True)
class OperatorProblem(Problem):
    """The problem of a `part` of the `channels`."""

    psf: Array = field(init=False, repr=False, compare=False)
    channels: Channels
    part: Part

    def __getattr__(self, name: str) -> NoReturn:
        if name == "psf":
            raise NotApplicableError("it needs a PSF, and this operator is not a blur")
        raise AttributeError(f"a problem has no attribute {name!r}")

    @property
    def _start(self) -> Array:
        return self.channels.guess[self.part]

    def forward(self, u: Array) -> Array:
        return self._acting().forward(u).astype(u.dtype, copy=False)

    def adjoint(self, observed: Array) -> Array:
        return self._acting().adjoint(observed).astype(observed.dtype, copy=False)

    def _acting(self) -> Any:
        if isinstance(self.part, slice):
            return self.channels.map
        self._check_channelwise("it applies the operator to one channel at a time")
        return self.channels.map.operator

    def _check_channelwise(self, because: str) -> None:
        if not self.channels.map.is_channelwise:
            raise NotApplicableError(f"{because}, and this operator needs all the channels together")

    def linear_step(self, data: float, prior: Array | float, scale: float = 1.0, overwrite: bool = False) -> Filter:
        if not data:
            return self.filter(scale / (prior + np.zeros_like(self.laplacian)), overwrite=overwrite)
        step = self.channels.step(data, prior)

        def solve(right: Array) -> Array:
            step.rights[self.part], step.has_asked[self.part], step.solution = scale * right, True, None
            if isinstance(self.part, int):
                self.channels.catch_up(self.part)
            if not step.has_asked.all():
                self._check_channelwise("its linear step differs between the channels")
            if step.solution is None:
                step.solution = step.solve(step.rights)
            u = self.zeros()
            u[...] = step.solution[self.part]
            return u

        return solve
