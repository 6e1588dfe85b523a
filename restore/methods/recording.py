"""The named values of an iteration, such as its objective: which are asked for, and how the channels' are joined."""

import math
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from restore.arrays import Array
from restore.methods.base import Method, Problem
from restore.plugins import is_built_in

OBJECTIVE = "objective"
USUAL = (OBJECTIVE, "primal", "dual")


class Asked(NamedTuple):
    """The names of the values that are wanted, at which iterations, and which iterates the callback is shown."""

    names: Collection[str] = ()
    when: Callable[[int], bool] = lambda _: True
    shown: Callable[[int], bool] = lambda _: True


def computed(method: Method, name: str, problem: Problem, u: Array) -> dict[str, float]:
    """The value of the method's own function `name(problem, u)`, under that name, if it has one."""
    function = getattr(method, name, None)
    return {name: float(function(problem, u if is_built_in(method) else u.copy()))} if callable(function) else {}


def joined(channels: Sequence[dict[str, float]]) -> dict[str, float]:
    """The objective is the channels' sum. Any other value is taken for a norm, and gets the root of their squares."""
    names = dict.fromkeys(name for values in channels for name in values)
    found = {name: [values[name] for values in channels if name in values] for name in names}
    return {
        name: sum(some) if name == OBJECTIVE or len(some) == 1 else math.hypot(*some) for name, some in found.items()
    }


def at_the_end(method: Method, names: Collection[str], results: Sequence[tuple[Problem, Array]]) -> dict[str, float]:
    """The method's other functions, such as the conditions of a theorem. Each is the least over the channels."""
    channels = [[computed(method, name, *result) for result in results] for name in names if name != OBJECTIVE]
    return {name: min(values[name] for values in some) for some in channels for name in some[0]}
