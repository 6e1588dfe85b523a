"""The one iteration loop: timing, history, callback, stopping and divergence."""

import math
from collections.abc import Callable, Mapping, Sequence
from time import perf_counter
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from restore.arrays import Array, Mask, from_planes, to_planes
from restore.errors import DivergenceError, RestoreError
from restore.methods.base import Method, Problem
from restore.methods.channel import Channel
from restore.methods.recording import Asked, at_the_end, joined
from restore.methods.result import Result
from restore.operators.base import Operator
from restore.operators.bases import basis
from restore.plugins import is_built_in, running

if TYPE_CHECKING:
    from restore.methods.operator_problem import Channels

Callback: TypeAlias = Callable[[int, Array], Mapping[str, float] | None]

_CACHED_BYTES = 1 << 22  # the variables of a larger plane fit in no cache


def run(
    method: Method,
    observed: Array,
    operator: Array | Operator,
    boundary: str = "periodic",
    mask: Mask | None = None,
    callback: Callback | None = None,
    asked: Asked | None = None,
) -> Result:
    """Iterate a method on a checked problem, under a PSF or another operator. The channels stop together.

    `callback(iteration, image)` runs with the clock stopped. Its image is a view that the next iteration overwrites.
    """
    if not is_built_in(method):  # the arrays that it is given are its own
        observed, operator, mask = (x.copy() if isinstance(x, np.ndarray) else x for x in (observed, operator, mask))  # type: ignore[assignment]
    with running(method):
        return _run(method, observed, operator, boundary, mask, callback, asked or Asked())


def _run(
    method: Method,
    observed: Array,
    operator: Array | Operator,
    boundary: str,
    mask: Mask | None,
    callback: Callback | None,
    asked: Asked,
) -> Result:
    started = perf_counter()
    planes, masks = to_planes(prepared := method.prepare(observed)), None if mask is None else to_planes(mask)
    if not isinstance(operator, Operator):
        space = basis(boundary, planes.shape)
        problems = [Problem(planes[n], operator, space, _of(masks, n)) for n in _parts(method, planes)]
        return _iterate(method, problems, planes, observed.ndim, callback, asked, started)

    from restore.methods.operator_problem import Channels, OperatorProblem

    shared = Channels(operator, prepared, boundary)
    parts = _parts(method, shared.guess)
    problems = [OperatorProblem(_of(planes, n), shared.basis, _of(masks, n), channels=shared, part=n) for n in parts]
    return _iterate(method, problems, shared.guess, shared.map.ndim, callback, asked, started, shared)


def _parts(method: Method, planes: Array) -> list[Any]:
    return [slice(None)] if method.joint_colour else list(range(len(planes)))


def _of(planes: Any, part: Any) -> Any:
    """A part of some planes, if there are any. One plane serves every channel, as a mosaic does."""
    return None if planes is None else planes[part if isinstance(part, slice) else part % len(planes)]


def _iterate(
    method: Method,
    problems: Sequence[Problem],
    planes: Array,
    ndim: int,
    callback: Callback | None,
    asked: Asked,
    started: float,
    shared: "Channels | None" = None,
) -> Result:
    """The loop itself. The first change is measured from `planes`."""
    parts = _parts(method, planes)
    runs_ahead = len(parts) > 1 and planes[0].nbytes <= _CACHED_BYTES and not (asked.names or shared)
    current = planes.copy()

    def is_needed(n: int, moved: float) -> bool:
        """Whether a channel's iterate may be shown or be the last. The others add to `moved`, and may have any size."""
        least_change = method.change(math.sqrt(moved), math.inf, planes.size)
        return n == method.max_iter or method.stops(least_change) or (callback is not None and asked.shown(n))

    channels = [
        Channel(method, each, current[n], runs_ahead, is_needed) for each, n in zip(problems, parts, strict=True)
    ]

    def catch_up(part: int) -> None:
        for channel in channels[part + 1 :]:
            channel.get_ready(iteration)

    if shared:
        shared.catch_up = catch_up
    rows: list[dict[str, float]] = []
    converged = False
    for iteration in range(1, method.max_iter + 1):
        for problem in problems:
            problem.progress.wanted = asked.names if asked.when(iteration) else ()
        steps = [channel.step(iteration) for channel in channels]
        if all(step.has_ended for step in steps):
            if not rows:
                raise RestoreError(f"{method.name} ended before it had yielded an image: yield at least one")
            converged = True
            break
        moved, size = sum(step.moved for step in steps), sum(step.size for step in steps)
        if not math.isfinite(size):
            raise DivergenceError(
                f"{method.name} diverged at iteration {iteration}: check that its parameters ({method}) "
                "suit the image's intensity scale"
            )
        change = method.change(math.sqrt(moved), math.sqrt(size), planes.size)
        paused = perf_counter()
        seconds = paused - started - sum(channel.uncounted for channel in channels)
        rows.append({"iteration": iteration, "seconds": seconds, "change": change})
        rows[-1].update(joined([step.values for step in steps]) if asked.names else {})
        if callback is not None and asked.shown(iteration):
            for channel in channels:
                channel.show()
            view = current[0] if ndim == 2 else np.moveaxis(current, 0, -1)
            view.flags.writeable = False
            rows[-1].update(callback(iteration, view) or {})
            started += perf_counter() - paused
        if iteration > 1 and method.stops(change):  # a method's first iterate may simply equal its start
            converged = True
            break
    for channel in channels:
        channel.show()
    for last in rows[-1:]:
        last.update(
            at_the_end(method, asked.names, [(each, current[n]) for each, n in zip(problems, parts, strict=True)])
        )
    return Result(from_planes(current, ndim), method.model_dump(), converged, rows)
