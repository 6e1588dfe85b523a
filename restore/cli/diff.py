"""`restore diff`."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from restore.cli import messages
from restore.cli.options import Json
from restore.errors import RestoreError

_A_RUN = "A working folder, a cells.csv, or a file from --accept."


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", readable=False, help=_A_RUN)],
    new: Annotated[Path, typer.Argument(metavar="NEW", readable=False, help=_A_RUN)],
    as_json: Json = False,
    as_markdown: Annotated[bool, typer.Option("--markdown", help="Print Markdown.")] = False,
) -> None:
    """Compare the numbers of two runs. The exit status is 0 if they are the same, 1 if not, and 2 on an error."""
    if as_json and as_markdown:
        raise typer.BadParameter("give either --json or --markdown.")
    try:
        differs = _print_comparison(old, new, as_json, as_markdown)
    except messages.EXPECTED as error:
        messages.complain(messages.explained(error))
        raise typer.Exit(2) from None
    raise typer.Exit(int(differs))


def _files(run: Path) -> tuple[Path, Path | None]:
    """A run's numbers, and for a folder the record of how they were made."""
    if not run.is_dir():
        return run, None
    for folder in (run / "results", run):
        if (folder / "cells.csv").is_file():
            return folder / "cells.csv", folder / "run.json"
    raise RestoreError(f"{run} holds no results/cells.csv: run `restore reproduce` there first")


def _print_comparison(old: Path, new: Path, as_json: bool, as_markdown: bool) -> bool:
    from restore.metrics.base import METRICS, Metric
    from restore.report import circumstances
    from restore.report.analysis import drift
    from restore.report.formats import cells_file
    from restore.report.formats.comparison import Comparison, counted

    runs = [
        (drift.repeatable(cells_file.read(file)).assign(brought=""), record) for file, record in map(_files, (old, new))
    ]
    (before, old_tolerances), (after, new_tolerances) = (circumstances.read(*run) for run in runs)
    outcomes = drift.compare(runs[0][0], runs[1][0], {**old_tolerances, **new_tolerances})
    changed, differences = drift.changed(outcomes), circumstances.differences(before, after)
    if changed.empty and drift.compared(outcomes).empty:
        raise RestoreError(f"{old} and {new} hold no cell that can be compared")
    headline = f"The runs {'agree' if changed.empty else 'differ'}: {counted(outcomes)}."
    notes = list(circumstances.in_words(differences))
    if foreign := sorted(kind for kind in set(runs[1][0].kind) if kind not in METRICS):
        notes.append(
            f"This folder does not define {', '.join(foreign)}. Unless the spec sets a tolerance, such a metric may "
            f"move by {Metric.drift:.1%}. To use its own limit, run diff in the folder that has its file."
        )
    shown = Comparison.of(headline, outcomes, notes)
    if as_json:
        groups = outcomes.groupby(["paper", "method"], sort=False).state
        methods = [{"study": study, "method": method, **Counter(states)} for (study, method), states in groups]
        cells = changed.drop(columns=["excess", "reason"]).rename(columns={"paper": "study"}).to_dict("records")
        found = {"version": 1, "same": changed.empty, "counts": Counter(outcomes.state)}
        messages.print_json(found | {"methods": methods, "cells": cells, "differences": differences})
    else:
        for line in (shown.as_markdown() if as_markdown else shown.as_text()).splitlines():
            messages.say(line)
    return not changed.empty
