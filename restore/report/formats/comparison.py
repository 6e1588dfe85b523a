"""A comparison of two runs in words and short tables, for the terminal, for Markdown and for the report."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from textwrap import fill
from typing import Self

import pandas as pd

from restore.report.analysis import drift
from restore.report.formats.escaping import markdown
from restore.report.formats.grid import Grid, Number
from restore.report.formats.plain import markdown_table, to_lines

WIDTH = 110  # of the terminal's lines
_CHANGES = ("moved", "failed", "vanished", "new")
_CELLS_SHOWN = 10


@dataclass(frozen=True)
class Comparison:
    headline: str
    notes: list[str]
    grids: list[Grid]

    @classmethod
    def of(cls, headline: str, outcomes: pd.DataFrame, notes: Iterable[str] = ()) -> Self:
        reasons, changed = Counter(filter(None, outcomes.reason)), drift.changed(outcomes)
        skipped = [f"{count} not compared: {reason}." for reason, count in reasons.most_common()]
        return cls(headline, [*skipped, *notes], [_methods(outcomes), _cells(changed)] if len(changed) else [])

    def as_text(self) -> str:
        lines = [fill(sentence, WIDTH, break_on_hyphens=False) for sentence in (self.headline, *self.notes)]
        return "\n".join([*lines, *(line for grid in self.grids for line in (f"{grid.title}:", *to_lines(grid)))])

    def as_markdown(self) -> str:
        tables = (f"{grid.title}:\n\n{markdown_table(grid)}" for grid in self.grids)
        return "\n\n".join([f"**{markdown(self.headline)}**", *map(markdown, self.notes), *tables]) + "\n"


def counted(outcomes: pd.DataFrame) -> str:
    """A clause such as "of 52 cells, 40 repeated, 10 moved and 2 appeared"."""
    counts = Counter(outcomes.state[outcomes.state != drift.SKIPPED])
    if counts.keys() == {"same"}:
        return (
            f"all {counts['same']} compared cells are unchanged" if counts["same"] > 1 else "the one cell is unchanged"
        )
    verbs = {"same": "repeated", "new": "appeared"}
    parts = [f"{counts[state]} {verbs.get(state, state)}" for state in ("same", *_CHANGES) if counts[state]]
    return f"of {counts.total()} cells, {' and '.join(filter(None, [', '.join(parts[:-1]), *parts[-1:]]))}"


def _methods(outcomes: pd.DataFrame) -> Grid:
    """A study that only one side has takes a single row."""
    grid = Grid("Methods that changed", "", ["study", "method"], repeats=True)
    is_shared = outcomes.paper.isin(outcomes.paper[~outcomes.state.isin(["new", "vanished"])])
    for names, states in outcomes.state.groupby(
        [outcomes.paper, outcomes.method.where(is_shared, "(all)")], sort=False
    ):
        if (counts := Counter(states)).keys() & _CHANGES:
            grid.put_row(names, {"cells": len(states), **{state: counts[state] or "-" for state in _CHANGES}})
    return grid


def _cells(changed: pd.DataFrame) -> Grid:
    """The worst cell of each method comes first, so that one broken method does not hide another."""
    chosen = [*dict.fromkeys([*changed.drop_duplicates(["paper", "method"]).index, *changed.index])][:_CELLS_SHOWN]
    title = "The cells" if len(chosen) == len(changed) else f"The worst {len(chosen)} of these cells"
    grid = Grid(title, "", ["study", "table", "method", "case", "metric"], repeats=True)
    for cell in changed[changed.index.isin(chosen)].itertuples():
        words = {"was": "failed" if cell.state == "moved" else "-", "now": cell.state, "difference": "-"}
        row = cell.paper, cell.table, cell.method, f"{cell.image}, {cell.blur}, {cell.noise}", cell.metric
        for (name, word), style in zip(words.items(), (".5g", ".5g", "+.3g"), strict=True):
            grid.put(row, (name,), word if math.isnan(value := getattr(cell, name)) else Number(value, style=style))
    return grid
