"""Gather the results of one study's searches into a file of tuned parameters."""

from dataclasses import dataclass
from typing import NamedTuple

from restore.errors import RestoreError
from restore.methods import registry
from restore.sources import is_ours, portable
from restore.study import tuned
from restore.study.tasks.archive import UpstreamError
from restore.study.tasks.image import ReadImage
from restore.study.tasks.stamps import Stamp
from restore.study.tasks.task import Notes, Task, upstream
from restore.study.tasks.tune import Tune

_METHODS = {f"{name.replace('-', '_')}.py" for name in registry.BUILT_IN}


class Tuner(NamedTuple):
    """A task that tunes, and what for. No image stands for a search that all images share."""

    task: Tune
    study: str
    method: str
    image: str | None


@dataclass(frozen=True, eq=False)
class GatherParameters(Task):
    """Values found on stand-ins must not pass for those of the real images, and so go to a folder of their own."""

    tuners: list[Tuner]
    images: list[ReadImage]
    allows_stand_ins: bool

    def compute(self, notes: Notes) -> None:
        if not self.allows_stand_ins and any(i.is_shrunk or i.credit().source == "stand-in" for i in self.images):
            raise RestoreError(f"{self.output} is for values tuned on the real images: give them with --images DIR")
        try:
            rows = [_row(tuner, digest) for tuner in self.tuners for digest in tuner.task.applicable()]
        except UpstreamError as error:
            raise RestoreError(f"tuning failed: {error} (see {error.failure.log})") from None
        tuned.write(self.output, sorted(rows, key=lambda row: [str(value) for value in row.values()]))


def _row(tuner: Tuner, digest: str) -> dict[str, object]:
    search, found = tuner.task.searches[digest], tuner.task.read(digest)
    row: dict[str, object] = {"study": tuner.study, "method": tuner.method, "image": tuner.image}
    row |= {"blur": search.blur, "noise": search.noise, "values": found.values, "at_edge": found.at_edge}
    return row | ({"cropped": True} if found.cropped else {}) | {"search": digest, "code": _code(tuner.task)}


def _code(task: Tune) -> dict[str, str]:
    """The user's files that a search and its observations ran or read, and the files of the built-in methods it ran."""
    stamps = filter(None, (Stamp.read(each.output) for each in upstream(task)))
    used = (name for stamp in stamps for name in (*stamp.code.files, *stamp.code.data))
    own = (name for name in used if not is_ours(name) or name.removeprefix("restore:methods/") in _METHODS)
    declared = (portable(file.path) for file in getattr(task.column, "files", ()))
    return {name: tuned.digest_of(name) for name in sorted({*own, *declared})}
