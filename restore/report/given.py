"""What a product is given: the rows that it needs, and the analyses of them that several products share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd

from restore.report.analysis import causes, diagnoses
from restore.report.analysis.cells import cells
from restore.report.analysis.diagnoses import Trial
from restore.report.formats import cells_file


@dataclass(frozen=True, eq=False)
class Given:
    """`mark` is a warning for every file, and `formulas` are the parts of the study's labels that are mathematics.

    The `trials` are the study's diagnoses, whose causes come from the `reference` run if they were not tried.
    A product of the whole run gets each study's own in `studies`, and can ask what the run has `used`.
    Its outputs are relative to `root`. A paper's page gets the `audit`'s rows too, if the run makes that.
    """

    measured: pd.DataFrame
    published: pd.DataFrame
    mark: str = ""
    formulas: list[str] = field(default_factory=list)
    trials: list[Trial] | None = None
    reference: Path | None = None
    studies: dict[str, "Given"] = field(default_factory=dict)
    used: Callable[[], tuple[set[str], set[Path]]] = lambda: (set(), set())  # libraries, and files
    root: Path = Path()
    audit: "Given | None" = None

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The measurements of the study itself."""
        return self.rows_for("")

    def rows_for(self, purpose: str) -> pd.DataFrame:
        """Those of one experiment that is derived from the study, such as "diagnoses"."""
        return self.measured[self.measured.purpose == purpose]

    def cells_for(self, purpose: str) -> pd.DataFrame:
        return cells(self.rows_for(purpose), self.published)

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The study's own cells. With `trials`, even if there are none, each miss has its cause."""
        if self.studies:
            every = [study.cells for study in self.studies.values()]
            return pd.concat([some for some in every if len(some)] or every[:1], ignore_index=True)
        if self.trials is None:
            return self._plain
        found = causes.plain(self._plain)
        if not self.trials:
            return found
        if len(self.rows_for("diagnoses")):
            return causes.diagnosed(found, pd.concat(diagnoses.explained(each) for _, _, each in self.tested))
        stored = cells_file.read(self.reference) if self.reference else cells_file.parsed()
        return causes.undiagnosed(found, [trial.diagnosis for trial in self.trials], stored)

    @cached_property
    def tested(self) -> list[tuple[Trial, float | None, pd.DataFrame]]:
        """Each trial, with the value that was fitted and the cells that it was tested on."""
        tried, trials = self.cells_for("diagnoses"), self.trials or []
        values = [diagnoses.fitted(trial, tried, self.published) for trial in trials]
        return [
            (t, value, diagnoses.tested(t, self._plain, tried, value)) for t, value in zip(trials, values, strict=True)
        ]

    @cached_property
    def _plain(self) -> pd.DataFrame:
        return self.cells_for("")
