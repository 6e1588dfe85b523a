"""Files of tuned parameters, format version 1: workflow/parameters/ as shipped, and ./parameters/, which wins."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from restore.errors import RestoreError
from restore.files.atomic import write_text
from restore.locations import HOME
from restore.sources import content, is_ours, located
from restore.study.spec.model import Value
from restore.study.spec.yaml_files import read_yaml

_HEADER = """\
# Written by the `tune` target. `search` is a digest of the case, the fixed parameters, the search space and the
# budget: a row serves only while those, and your own files under `code`, are unchanged.
version: 1
tuned:"""
_SHIPPED = HOME / "workflow" / "parameters"


@dataclass(frozen=True)
class Tuned:
    """What a search found: the best values, those of them that lie at an end of their range, and whether on a crop.

    `code` has a digest of each of the method's files, and of the user's files that made the observations.
    """

    values: dict[str, Value] = field(default_factory=dict)
    at_edge: list[str] = field(default_factory=list)
    cropped: bool = False
    code: dict[str, str] = field(default_factory=dict, compare=False)
    inputs: str = field(default="", compare=False)  # a digest of all that a search in this folder was given

    def changed_files(self) -> list[str]:
        return [name for name, digest in self.code.items() if digest_of(name) != digest]

    def is_stale(self) -> bool:
        """Whether a file of the user's has changed. An upgrade of this package must not start every search again."""
        return any(digest_of(name) != digest for name, digest in self.code.items() if not is_ours(name))


def digest_of(name: str) -> str:
    """A short digest of the file with this portable name. In Python code, comments do not count."""
    return content(located(name))[:12]


def read(path: Path) -> dict[str, Tuned]:
    """The searches in a file, by their digests."""
    rows = read_yaml(path).get("tuned") or []
    try:
        return {
            row["search"]: Tuned(dict(row["values"]), row["at_edge"], code=dict(row.get("code", {}))) for row in rows
        }
    except (KeyError, TypeError, ValueError):
        raise RestoreError(f"{path}: a row lacks search, values or at_edge: mend it, or tune again") from None


def write(path: Path, rows: list[dict[str, object]]) -> None:
    """One search a line."""
    write_text(path, "\n".join([_HEADER, *(f"- {json.dumps(row, ensure_ascii=False)}" for row in rows)]) + "\n")


class StoredSearches:
    """Every stored search. A file that cannot be read stops only the study of its name."""

    def __init__(self) -> None:
        self._broken: dict[str, RestoreError] = {}
        self._shipped, self._users = self._read(_SHIPPED), self._read(Path("parameters"))

    def get(self, study: str, search: str) -> Tuned | None:
        if study in self._broken:
            raise self._broken[study]
        return self._shipped.get(search) if (own := self._users.get(search)) is None or own.is_stale() else own

    def stale(self, search: str) -> Tuned | None:
        """The user's stored search, if it no longer serves."""
        return own if (own := self._users.get(search)) and own.is_stale() else None

    def is_users(self, search: str) -> bool:
        """Whether the user's files give a search other values than the shipped ones."""
        return search in self._users and not self.stale(search) and self._users[search] != self._shipped.get(search)

    def _read(self, folder: Path) -> dict[str, Tuned]:
        found: dict[str, Tuned] = {}
        for path in sorted(folder.glob("[!.]*.yaml")):
            try:
                found |= read(path)
            except RestoreError as error:
                self._broken[path.stem] = error
        return found
