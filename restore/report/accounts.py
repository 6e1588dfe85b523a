"""The tables that account for a paper's numbers: what each departure moves, and how each column agrees."""

from collections.abc import Callable

from restore.report import agreement
from restore.report.cells import Cell
from restore.report.layout import MARKS, Grid, metric_label, noise_label, number
from restore.report.published import Published
from restore.report.results import Results


def departures(names: list[str], pairs: list[tuple[Results, Results]], published: Published) -> Grid:
    """`pairs` holds, for each departure, one table's few cells as printed and as we do it."""
    note = (
        "Each departure is switched back alone, on the same draws of the noise. Where the paper's text is silent or "
        'ambiguous, "as printed" is its plainest reading. Whatever the paper tunes is tuned again.'
    )
    grid = Grid("What each departure moves", note, ["Departure", "Case", "Method", "Metric"])
    for name, (printed, ours) in zip(names, pairs, strict=True):
        (table,) = printed.spec.tables
        done = {cell.key: cell for cell in ours.cells(table, published)}
        for before in printed.cells(table, published):
            after = done[before.key]
            case = f"{after.image}{MARKS.get(after.source, '')}, {after.blur}, {noise_label(after.noise)}"
            row = (name, case, after.label, metric_label(ours.spec, after.metric))
            for column, cell in (("As printed", before), ("As we do it", after)):
                grid.put(row, (column,), "failed" if cell.status == "failed" else number(cell.value, cell.kind))
            grid.put(row, ("Published",), number(None if after.source == "stand-in" else after.published, after.kind))
    return grid


def by_column(cells: list[Cell]) -> Grid:
    """The scorecard of one study."""
    return _scorecard("Column", cells, lambda cell: cell.label)


def by_paper(cells: list[Cell]) -> Grid:
    """The scorecard of several."""
    return _scorecard("Paper", cells, lambda cell: cell.paper)


def _scorecard(heading: str, cells: list[Cell], name: Callable[[Cell], str]) -> Grid:
    note = (
        f"PSNR or SNR cells that have a published value. A cell agrees within {agreement.TOLERANCES['psnr']} dB. An "
        "image is called the paper's original because its numbers fit, so the cells on substitutes are counted too. A "
        "calibrated cell uses a value that was inferred from the paper's results, and is weaker evidence."
    )
    grid = Grid("Agreement", note, [heading])
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        if cell.kind in agreement.DECIBELS and cell.difference is not None:
            groups.setdefault(name(cell), []).append(cell)
    for label, some in [*groups.items(), ("In all", cells)]:
        card = agreement.scorecard(some)
        own = card["Originals"]
        texts = {
            "Agree on originals": own,
            "Median distance, dB": number(own.median, "psnr"),
            "Misses with a cause": own.explained,
            "Unexplained": own.unexplained,
            "Calibrated": own.calibrated,
            "Agree on substitutes": card["Substitutes"],
        }
        for column, text in texts.items():
            grid.put((label,), (column,), str(text))
    return grid
