"""One degraded, restored or true picture as a target."""

from dataclasses import dataclass

from restore.errors import RestoreError
from restore.study.cases import Run
from restore.study.tasks.score import Score
from restore.study.tasks.task import Failure, Notes, Task


@dataclass(frozen=True, eq=False)
class PngFile(Task):
    """The task that scores its `run` has written the file, unless the case failed."""

    writes = False

    scores: Score
    run: Run

    def compute(self, notes: Notes) -> None:
        if not self.output.exists():
            found = self.scores.read(self.run)
            raise RestoreError(
                f"{self.output} was not made: {found.error if isinstance(found, Failure) else 'run again'}"
            )
        self.output.touch()
