"""The look of every plot: print-sized, and legible without colour. Planning a run does not wait for Matplotlib."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from restore.arrays import Array
from restore.files.atomic import atomic
from restore.report.analysis.intervals import interval
from restore.report.analysis.kinds import metric_of
from restore.report.formats.escaping import plotted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Canvas: TypeAlias = "Figure"
Axis: TypeAlias = "Axes"

WIDTH = 7.2  # inches: a journal page's text
NARROWEST = 1.6  # inches for one plot
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7F7F7F", "#882255"]
MARKERS = "os^vDP<>X" * 9
_STYLE: Any = {
    **{"font.size": 8, "axes.titlesize": 8, "legend.frameon": False, "pdf.fonttype": 42, "savefig.dpi": 220},
    **{"axes.spines.top": False, "axes.spines.right": False, "axes.grid": True, "axes.axisbelow": True},
    **{"grid.color": "#e4e4e4", "lines.linewidth": 1.3, "lines.markersize": 3.5},
}


def canvas(width: float, height: float, layout: Any = "constrained") -> Canvas:
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.rcsetup import cycler

    lines = cycler(color=COLOURS, linestyle=(["-", "--", "-.", ":"] * 3)[: len(COLOURS)])
    matplotlib.rcParams.update(_STYLE | {"axes.prop_cycle": lines})
    return Figure(figsize=(width, height), layout=layout)


def with_unit(label: str, kind: str, formulas: Sequence[str] = ()) -> str:
    return plotted(f"{label} ({unit})" if (unit := metric_of(kind).unit) else label, formulas)


def legend_below(figure: Canvas, labels: list[str]) -> Canvas:
    """The labels are those of the first plot's visible lines."""
    columns = min(len(labels), max(round(figure.get_figwidth() / 1.4), 1))
    figure.legend(
        [line for line in figure.axes[0].lines if line.get_visible()], labels, loc="outside lower center", ncols=columns
    )
    return figure


def mean_line(axis: Axis, x: Any, samples: Array, label: str, **style: Any) -> Array:
    """The mean of some curves, which it returns, in a band of Student's 95% interval if there are several."""
    mean, low, high = np.array([interval(column.tolist()) for column in samples.T]).reshape(-1, 3).T
    (line,) = axis.plot(x, mean, label=label, **style)
    if len(samples) > 1:
        axis.fill_between(x, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
        for name, ends in (("lowest", low), ("highest", high)):
            unseen(axis, x, ends, f"{label} {name}")
    return mean


def unseen(axis: Axis, x: Any, y: Any, label: str) -> None:
    """Numbers that a plot shows by other means than a line, for its CSV file."""
    from matplotlib.lines import Line2D

    axis.add_artist(Line2D(x, y, label=label, visible=False))


def data_of(figure: Canvas) -> Iterator[list[object]]:
    """A heading, and then every point of the labelled lines. A named row of a plot is given by its name."""
    yield ["plot", "title", "line", "x axis", "x", "y axis", "y"]
    for n, axis in enumerate(figure.axes, 1):
        title, rows = (
            axis.get_title() or axis.figure.get_suptitle(),
            [tick.get_text() for tick in axis.get_yticklabels()],
        )
        for line in (line for line in axis.lines if not str(line.get_label()).startswith("_")):
            for x, y in np.asarray(line.get_xydata()).tolist():
                y = rows[round(y)] if axis.yaxis_inverted() else y
                yield [n, " ".join(title.split()), line.get_label(), axis.get_xlabel(), x, axis.get_ylabel(), y]


def forest(groups: dict[str, list[str]], row_height: float) -> Canvas:
    """One panel under another, each with a label below it, a named row for each item, and a line at zero."""
    figure = canvas(WIDTH, row_height * sum(map(len, groups.values())) + 0.6 * len(groups) + 0.5)
    heights = [len(rows) + 0.5 for rows in groups.values()]
    axes = figure.subplots(len(groups), squeeze=False, height_ratios=heights)
    for (label, rows), (axis,) in zip(groups.items(), axes, strict=True):
        axis.axvline(0, color="black", linewidth=0.6, linestyle="-")
        axis.set_yticks(range(len(rows)), list(map(plotted, rows)), fontsize=6.5)
        axis.set(ylim=(len(rows) - 0.4, -0.6), xlabel=plotted(label))
    return figure


def legend_above(figure: Canvas) -> Canvas:
    """Each label that any of the plots has, once."""
    entries = {
        label: handle
        for axis in figure.axes
        for handle, label in zip(*axis.get_legend_handles_labels(), strict=True)
        if getattr(handle, "get_visible", lambda: True)()
    }
    figure.legend(entries.values(), entries, loc="outside upper right", ncols=3)
    return figure


def save(figure: Canvas, path: Path, mark: str = "") -> None:
    """Write a figure in the format of its suffix, without a date, so that equal figures are equal files.

    A `mark` is written in a strip above it.
    """
    from matplotlib.transforms import Bbox

    (width, height), options = figure.get_size_inches(), dict[str, Any]()
    label = figure.text(
        0.5, 1, plotted(mark), ha="center", va="bottom", color=COLOURS[1], weight="bold", in_layout=False
    )
    if mark:
        options["bbox_inches"] = Bbox([[0, 0], [width, height + 0.16]])
        for legend in figure.legends:  # or it would follow the upper edge into the strip
            legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    with atomic(path) as partial:
        figure.savefig(partial, metadata={"CreationDate": None} if path.suffix == ".pdf" else None, **options)
    label.remove()
