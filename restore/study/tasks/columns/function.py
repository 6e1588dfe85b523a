"""A column that calls a plain function, in the caller's own process."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from restore.methods.function import call
from restore.methods.result import Result
from restore.operators.base import Blur
from restore.operators.chain import Chain
from restore.study.tasks.columns.base import Column, Watch, with_noise_level
from restore.study.tasks.observation import Observation


@dataclass(frozen=True)
class FunctionColumn(Column):
    """The `function` gets the noise level if it has a parameter `sigma`."""

    function: Callable[..., Any] = field(compare=False)
    boundary: str

    def solve(self, given: Observation, parameters: Mapping[str, Any], watch: Watch | None = None) -> Result:
        values = with_noise_level(parameters, given)
        with suppress(ValueError):  # a compiled function may have no signature
            values = ({"sigma": given.sigma} if "sigma" in inspect.signature(self.function).parameters else {}) | values
        return call(self.function, given.observed, chain_for(given, self.boundary), values, given.true.shape)


def chain_for(given: Observation, boundary: str) -> Chain:
    """The operator of a case, even if it is a blur."""
    if isinstance(given.operator, Chain):
        return given.operator
    return Chain(steps=(Blur(kernel=given.operator.copy(), boundary=boundary.replace("valid", "periodic")),))
