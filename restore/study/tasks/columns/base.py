"""What all kinds of column share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from restore.arrays import Array
from restore.methods.recording import Asked
from restore.methods.result import Result
from restore.study.cases import NOISE
from restore.study.tasks.observation import Observation

Watch = Callable[[int, Array], None]  # is shown each iterate, with the clock stopped


@dataclass(frozen=True)
class Column:
    """How a column of a table restores an observation."""

    def solve(self, given: Observation, parameters: Mapping[str, Any], watch: Watch | None = None) -> Result:
        raise NotImplementedError

    def follow(self, given: Observation, parameters: Mapping[str, Any], watch: Watch, asked: Asked) -> Result:
        """`solve`, with the values that are asked for in its history, as far as the column can give them."""
        return self.solve(given, parameters, watch)

    def warm_up(self, given: Observation, parameters: Mapping[str, Any]) -> None:
        """Compile whatever `solve` will need, so that no clock counts that."""


def with_noise_level(parameters: Mapping[str, Any], given: Observation) -> dict[str, Any]:
    """The parameters, with the case's noise level wherever the spec writes `noise`."""
    return {
        name: given.sigma if isinstance(value, str) and value == NOISE else value for name, value in parameters.items()
    }
