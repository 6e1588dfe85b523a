"""`restore new`."""

import json
import shlex
from pathlib import Path
from typing import Annotated

import typer

from restore.cli import messages
from restore.errors import RestoreError
from restore.files.atomic import write_text
from restore.locations import HOME

_TEMPLATE = HOME / "examples" / "project"
_UNKNOWN_SOURCE = "${{ vars.RESTORE_SOURCE }}"  # in the template's GitHub workflow


def new(folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where the project goes.")]) -> None:
    """Write a small project: a study, a method, published values, and a check for GitHub Actions."""
    from importlib.metadata import distribution

    from restore.report.provenance import source_of

    found = (path for path in sorted(_TEMPLATE.rglob("*")) if path.is_file() and "__pycache__" not in path.parts)
    files = {folder / path.relative_to(_TEMPLATE): path.read_text(encoding="utf-8") for path in found}
    for path in filter(Path.exists, files):
        raise RestoreError(f"{path} exists already, so nothing was written: choose another folder")
    source = source_of(distribution("restore"))
    for path, text in files.items():
        write_text(path, text.replace(_UNKNOWN_SOURCE, json.dumps(source)) if source else text)
        messages.say(f"Wrote {path}")
    messages.say("To run its study and store the numbers that later runs are checked against:")
    messages.say(f"  cd {shlex.quote(str(folder))}")
    messages.say("  restore reproduce mine --smoke --accept")
