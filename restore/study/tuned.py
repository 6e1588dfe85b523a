"""Files of tuned parameters, format version 1: workflow/parameters/ as shipped, and ./parameters/, which wins."""

import json
from pathlib import Path

from restore.errors import RestoreError
from restore.files.atomic import write_text
from restore.locations import HOME
from restore.study.loading import read_yaml
from restore.study.store import Record

_HEADER = """\
# Written by the `tune` target. `search` is a digest of the case, the fixed parameters, the search space and the
# budget: a row serves only while those are unchanged.
version: 1
tuned:"""


def read_all() -> dict[str, Record]:
    """The values and edge flags of every stored search, by its digest."""
    known: dict[str, Record] = {}
    for folder in (HOME / "workflow" / "parameters", Path("parameters")):
        for path in sorted(folder.glob("[!.]*.yaml")):
            rows = read_yaml(path).get("tuned") or []
            try:
                known |= {row["search"]: {"values": dict(row["values"]), "at_edge": row["at_edge"]} for row in rows}
            except (KeyError, TypeError, ValueError):
                raise RestoreError(f"{path}: a row lacks search, values or at_edge: mend it, or tune again") from None
    return known


def write(path: Path, rows: list[Record]) -> None:
    """One search a line."""
    write_text(path, "\n".join([_HEADER, *(f"- {json.dumps(row, ensure_ascii=False)}" for row in rows)]) + "\n")
