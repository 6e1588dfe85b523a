"""Tune one column's parameters for the best PSNR."""

import json
import math
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from restore.errors import DivergenceError
from restore.files.atomic import write_text
from restore.isolation import seeded
from restore.metrics.protocol import Protocol
from restore.study.cases import Case
from restore.study.data.cropping import is_large
from restore.study.spec.model import Value
from restore.study.tasks.archive import ArchiveTask
from restore.study.tasks.columns.base import Column
from restore.study.tasks.observation import Observation, Observations
from restore.study.tasks.search import search
from restore.study.tasks.stamps import Code
from restore.study.tasks.task import Failure, Notes, described
from restore.study.tuned import Tuned


@dataclass(frozen=True)
class Search:
    """The `space` in which to tune under one blur and noise, beside the `fixed` parameters. `whole` names integers."""

    blur: str
    noise: str
    fixed: dict[str, Value]
    space: dict[str, Any]
    whole: list[str]


@dataclass(frozen=True, eq=False)
class Tune(ArchiveTask):
    """Each search, by its digest, is made on all the `images` together, with `budget` solves of each."""

    column: Column
    images: dict[str, Observations]
    searches: dict[str, Search]
    budget: int
    protocol: Protocol
    large_images: list[str] = field(compare=False)  # those that will likely be cropped, for a notice

    def read(self, digest: str) -> Tuned:
        return self._load(digest, Tuned)

    def applicable(self) -> list[str]:
        """The digests of the searches to which the method applies."""
        found = {digest: self._load_or_failure(digest, Tuned) for digest in self.searches}
        return [digest for digest, each in found.items() if not isinstance(each, Failure) or each.is_applicable]

    @property
    def plug_ins(self) -> tuple[Path, ...]:
        return getattr(self.column, "homes", ())

    @property
    def _memory(self) -> Path:
        """Its images get other cases with each new table or draw. A search whose own are the same is not repeated."""
        return self.output.with_suffix(".memory")

    def remember(self, code: Code) -> None:
        found = {
            record["inputs"]: record for record in json.loads(self.output.read_bytes()).values() if "inputs" in record
        }
        write_text(self._memory, json.dumps([code, code.digest(), found]))

    def _recalled(self, notes: Notes) -> dict[str, Tuned]:
        with suppress(OSError, ValueError, TypeError):
            parts, digest, found = json.loads(self._memory.read_bytes())
            if (code := Code(*map(tuple, parts))).digest() == digest:
                notes.reused.append(code)
                return {inputs: Tuned(**record) for inputs, record in found.items()}
        return {}

    def compute(self, notes: Notes) -> None:
        recalled = self._recalled(notes)
        self._store(self.searches, lambda digest: self._tune(self.searches[digest], recalled), notes)

    def _tune(self, wanted: Search, recalled: dict[str, Tuned]) -> Tuned:
        seen, is_cropped = [], False
        for image, observations in self.images.items():
            given = observations.read(Case(image, wanted.blur, wanted.noise))
            if is_large(given.true.shape):
                with seeded(given.seed):
                    given, whole = observations.crop_of(given), given
                is_cropped |= given is not whole
            seen.append(given)

        def loss(values: dict[str, Any]) -> float:
            try:
                return sum(math.log(self._error(given, values | wanted.fixed) + 1e-30) for given in seen)
            except DivergenceError:
                return math.inf

        inputs = described(self.column, wanted, self.budget, self.protocol, [given.digest() for given in seen])
        return recalled.get(inputs) or Tuned(
            *search(loss, wanted.space, self.budget, wanted.whole), is_cropped, inputs=inputs
        )

    def _error(self, given: Observation, parameters: dict[str, Any]) -> float:
        had_torch = "torch" in sys.modules
        with seeded(given.seed):
            image = self.column.solve(given, parameters).image
        if "torch" in sys.modules and not had_torch:  # it was imported too late to be seeded
            return self._error(given, parameters)
        return given.squared_error(image, self.protocol)
