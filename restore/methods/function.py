"""A plain function as a method."""

from collections.abc import Callable, Mapping
from time import perf_counter
from typing import Any

import numpy as np

from restore.arrays import Array
from restore.errors import DivergenceError, RestoreError
from restore.isolation import isolated
from restore.methods.base import Method
from restore.methods.result import Result
from restore.operators.chain import Chain


def is_function(method: object) -> bool:
    """False for a method's name or class. Anything else is refused."""
    if isinstance(method, str) or (isinstance(method, type) and issubclass(method, Method)):
        return False
    if isinstance(method, Method):
        raise RestoreError(f"give the class {type(method).__name__} itself, and its parameters by keyword")
    if isinstance(method, type) or not callable(method):
        raise RestoreError(
            f"{method!r} is no method: give a name, a subclass of restore.Method, or a function(observed, operator)"
        )
    return True


def name_of(function: Callable[..., Any]) -> str:
    return name if (name := getattr(function, "__name__", "")).isidentifier() else "yours"


def call(
    function: Callable[..., Any],
    observed: Array,
    operator: Chain,
    parameters: Mapping[str, Any],
    shape: tuple[int, ...] = (),
) -> Result:
    """It gets its own copy of the observation, and must return an image, of this `shape` if that is known."""
    shape, name, own = shape or operator.adjoint(observed).shape, name_of(function), observed.copy()
    with isolated(name, None):
        started = perf_counter()
        returned = function(own, operator, **parameters)
        seconds = perf_counter() - started
    if (image := np.asarray(returned)).shape != shape or image.dtype.kind not in "fiu":
        found = f"{image.dtype} of shape {image.shape}" if image.ndim else repr(returned)
        raise RestoreError(f"{name} returned {found}: return an array of real numbers, of shape {shape}")
    if not np.isfinite(image).all():
        raise DivergenceError(f"{name} returned NaN or infinite values")
    return Result(image.astype(observed.dtype), dict(parameters), True, [{"seconds": seconds}])
