"""One channel's share of the iteration loop: it draws the method's iterates, and measures how far each has moved."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import NamedTuple

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError
from restore.methods.base import Method, Problem
from restore.methods.recording import OBJECTIVE, computed
from restore.operators.spectral import advance
from restore.plugins import is_built_in

_AHEAD = 12  # the most iterations that one channel takes in a row
_END = np.empty(0)  # in the place of an iterate, after the last


class Step(NamedTuple):
    """One iteration of one channel: u, ‖u − u_before‖², ‖u‖², its time, and the values that were asked for."""

    image: Array | None
    moved: float
    size: float
    seconds: float
    values: dict[str, float]
    has_ended: bool


class Channel:
    """The iterates of one channel, or of all if the method takes them jointly. `place` holds the start.

    One that `runs_ahead` takes several steps in a row, because its variables then stay in the processor's cache.
    For the same reason it lets go of each image unless `is_needed(iteration, moved)`.
    """

    def __init__(
        self, method: Method, problem: Problem, place: Array, runs_ahead: bool, is_needed: Callable[[int, float], bool]
    ) -> None:
        self._is_needed = is_needed
        self._method, self._problem, self._iterates = method, problem, method.iterate(problem)
        # A user's method may be slow or have side effects, so it is never asked for an iterate beyond the last.
        self._reach = _AHEAD if runs_ahead and is_built_in(method) else 1
        self._copies = not (is_built_in(method) and method._leaves_iterates)
        self._place = self._newest = place
        self._current: Array | None = place
        self._ahead: deque[Step] = deque()
        self._watched: Array | None = None
        if not isinstance(self._iterates, Iterator):
            raise RestoreError(f"{method.name}'s iterate returned its result: write `yield` in the place of `return`")

    @property
    def uncounted(self) -> float:
        """The seconds spent on values that were asked for, and on steps whose turn has not yet come."""
        return self._problem.progress.paused + sum(step.seconds for step in self._ahead)

    def step(self, iteration: int) -> Step:
        self.get_ready(iteration)
        self._current = self._ahead[0].image
        return self._ahead.popleft()

    def show(self) -> None:
        """Put the image of the last `step` in its place."""
        if self._current is not self._place:
            self._place[...] = self._current

    def get_ready(self, iteration: int) -> None:
        """Take this iteration's step, unless that has been done."""
        if not self._ahead:  # few steps at first, since those beyond the stop are wasted
            count = min(self._reach, 1 + iteration // 8, self._method.max_iter + 1 - iteration)
            for n in range(iteration, iteration + count):
                step = self._take()
                is_kept = count == 1 or step.has_ended or self._is_needed(n, step.moved)
                self._ahead.append(step if is_kept else step._replace(image=None))

    def _take(self) -> Step:
        started, method, problem, progress = perf_counter(), self._method, self._problem, self._problem.progress
        progress.values = {}
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):  # reported by the loop, as divergence
            image = next(self._iterates, _END)
        if image is _END:
            progress.moved = 0
        else:
            progress.moved, progress.size = self._keep(image)
            if progress.watched is not None:
                self._watched = problem._start.copy() if self._watched is None else self._watched
                progress.moved, progress.size = _advance(self._watched, progress.watched, self._watched)
        u = self._newest
        if OBJECTIVE in progress.wanted and OBJECTIVE not in progress.values and hasattr(method, OBJECTIVE):
            problem.record(objective=lambda: computed(method, OBJECTIVE, problem, u).get(OBJECTIVE, math.nan))
        return Step(u, progress.moved, progress.size, perf_counter() - started, progress.values, image is _END)

    def _keep(self, image: Array) -> tuple[float, float]:
        """Make this the newest iterate, and return its squared step and its squared norm."""
        before, name = self._newest, self._method.name
        if image is None:
            raise RestoreError(f"{name} yielded None: yield the image")
        if np.shape(image) != before.shape:
            raise RestoreError(f"{name} yielded shape {np.shape(image)}: give it that of problem.guess, {before.shape}")
        copy = None if not self._copies else before if self._reach == 1 else np.empty_like(before)
        self._newest = image if copy is None else copy
        return _advance(before, image, copy)


def _advance(before: Array, image: Array, copy: Array | None) -> tuple[float, float]:
    matrix = -1, before.shape[-1]
    image = np.ascontiguousarray(image, before.dtype)
    return advance(before.reshape(matrix), image.reshape(matrix), None if copy is None else copy.reshape(matrix))
