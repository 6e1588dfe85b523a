"""The one task that renders any product. Its key covers all that the product is given."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd

from restore.report.analysis.diagnoses import Trial
from restore.report.formats.escaping import formulas_in
from restore.report.given import Given
from restore.report.products.base import Product
from restore.report.published import Published, as_table
from restore.sources import File, located
from restore.study.measurements import Selection, as_frame
from restore.study.tasks.stamps import Stamp
from restore.study.tasks.task import Notes, Task, upstream


@dataclass(frozen=True, eq=False)
class Render(Task):
    """Writes `products` in turn, from its `selections` and those of the `parts`, which render the products' parts.

    `words` may hold mathematics. Parts that are `finished` count by their keys alone, so that no job makes them again.
    """

    products: list[Product]
    mark: str
    root: Path
    selections: list[Selection] = field(default_factory=list)
    parts: list["Render"] = field(default_factory=list)
    published: Published = field(default_factory=dict)
    words: list[str] = field(default_factory=list)
    trials: list[Trial] | None = None
    reference: File | None = None
    audit: "Render | None" = None
    finished: list["Render"] = field(default_factory=list, compare=False)
    finished_keys: list[str] = field(default_factory=list)

    @property
    def outputs(self) -> tuple[Path, ...]:
        return tuple(self.root / path for product in self.products for path in product.outputs)

    @property
    def extras(self) -> list[Path]:
        return [self.root / path for product in self.products for path in product.extras]

    def compute(self, notes: Notes) -> None:
        for product in self.products:
            if written := product.write(self.given):
                notes.files += written.files
                notes.failures += filter(None, [written.failure])
                notes.again |= written.again

    @cached_property
    def given(self) -> Given:
        study, selections = self.products[0].study, {each.need: each for each in self._selections()}
        frames = [each.frame for each in selections.values() if each.runs]
        pages = sorted([*self.parts, *self.finished], key=lambda part: part.products[0].place) if not study else []
        return Given(
            pd.concat(frames, ignore_index=True) if frames else as_frame([]),
            as_table(study, self.published),
            self.mark,
            formulas_in(self.words),
            self.trials,
            self.reference.path if self.reference else None,
            {page.products[0].study: page.given for page in pages},
            self._used,
            self.root,
            self.audit.given if self.audit else None,
        )

    def _selections(self) -> list[Selection]:
        return [*(each for part in (*self.parts, *self.finished) for each in part._selections()), *self.selections]

    def _used(self) -> tuple[set[str], set[Path]]:
        """The libraries that the jobs before this one imported, and the files that they ran or read."""
        tasks = upstream(*self.inputs, *self.finished)
        codes = [stamp.code for task in tasks if (stamp := Stamp.read(task.output))]
        files = {located(name) for code in codes for name in (*code.files, *code.data)} | {
            f.path for task in tasks for f in task.files
        }
        return {library for code in codes for library in code.libraries}, files
