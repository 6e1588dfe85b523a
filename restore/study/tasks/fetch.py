"""Get one catalogued image: from the user's folder, from the cache, or by a verified download."""

import json
import shutil
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from restore.catalogue import Listing, at_hand
from restore.downloads import UnavailableError, download
from restore.files.atomic import atomic, write_text
from restore.sources import sha256
from restore.study.tasks.task import Notes, Task


class Outcome(NamedTuple):
    """Why the file is `missing`, if it is, and whether another attempt would likely fail too."""

    missing: str = ""
    is_lasting: bool = False


@dataclass(frozen=True, eq=False)
class Fetch(Task):
    """Get a catalogued file, or note why it is missing.

    The key covers only whether a copy is expected, so a failure that repeats itself changes nothing downstream.
    `offline` is the reason, if any, why nothing may be downloaded. The run's own copy goes into `kept`.
    """

    listing: Listing
    is_expected: bool
    folder: str | None = field(compare=False)
    offline: str = field(compare=False)
    kept: Path = field(compare=False)

    @classmethod
    def planned(cls, output: Path, listing: Listing, folder: str | None, offline: str, kept: Path) -> "Fetch":
        """A download is expected to end as it did last time, unless that trouble was of a passing kind."""
        is_lost = offline or cls(output, listing, False, folder, offline, kept).outcome().is_lasting
        return cls(output, listing, bool(at_hand(listing, folder)) or not is_lost, folder, offline, kept)

    @cached_property
    def is_current(self) -> bool:
        """A missing file is tried again whenever that is allowed, and a copy that is gone or damaged is renewed."""
        if self.is_expected and self.output.exists() and sha256(self.kept / self.listing.file) != self.listing.sha256:
            return False
        return super().is_current and (self.is_expected or bool(self.offline))

    def outcome(self) -> Outcome:
        with suppress(OSError, ValueError, TypeError):
            return Outcome(**json.loads(self.output.read_bytes()))
        return Outcome()

    def read(self) -> Path | None:
        """The run's own copy of the file, if it could be had."""
        return None if self.outcome().missing else self.kept / self.listing.file

    def compute(self, notes: Notes) -> None:
        found, outcome, copy = at_hand(self.listing, self.folder), Outcome(), self.kept / self.listing.file
        if not found and self.offline:
            outcome = Outcome(self.offline)
        elif not found:
            try:
                found = download(self.listing)
            except UnavailableError as error:
                outcome = Outcome(str(error), is_lasting=error.pause is None)
        if found and found != copy:
            with atomic(copy) as partial:
                shutil.copyfile(found, partial)
        write_text(self.output, json.dumps(outcome._asdict()))
        notes.became = replace(self, is_expected=bool(found))
