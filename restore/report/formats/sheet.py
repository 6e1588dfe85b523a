"""A figure in which pictures stand side by side."""

import math

from restore.arrays import Array
from restore.report.formats.figure import WIDTH, Axis, Canvas, canvas

_NARROWEST, _LONGEST = 1.05, 1024  # inches and pixels of a panel
_GAP, _TITLE = 0.05, 0.32  # inches between panels, and above a panel that has a title


def _reduced(image: Array) -> Array:
    """Averaged over blocks, until it has no more pixels than a printed panel can show."""
    n = math.ceil(max(image.shape[:2]) / _LONGEST)
    rows, columns = (max(size // n, 1) for size in image.shape[:2])
    down, across = (min(n, size) for size in image.shape[:2])
    blocks = image[: rows * down, : columns * across].reshape(rows, down, columns, across, *image.shape[2:])
    return blocks.mean(axis=(1, 3))


def per_line(count: int, width: float | None) -> int:
    """How many of so many panels stand side by side, so that the lines are about equally full."""
    most = max(int((width or WIDTH) / _NARROWEST), 1)
    return math.ceil(count / math.ceil(count / most))


def sheet(columns: int, rows: list[tuple[float, bool]], wanted: float | None) -> tuple[Canvas, list[list[Axis]]]:
    """Panels in rows, each row with its height over a panel's width and whether it has titles."""
    side = ((wanted or WIDTH) - _GAP * (columns + 1)) / columns
    side = side if wanted else min(side, 2.2)
    width = columns * (side + _GAP) + _GAP
    height = sum(side * aspect + (_TITLE if titled else _GAP) for aspect, titled in rows) + _GAP
    figure, top, axes = canvas(width, height, layout=None), height, []
    for aspect, titled in rows:
        top -= side * aspect + (_TITLE if titled else _GAP)
        boxes = [
            ((_GAP + n * (side + _GAP)) / width, top / height, side / width, side * aspect / height)
            for n in range(columns)
        ]
        axes.append([figure.add_axes(box) for box in boxes])
    for axis in figure.axes:
        axis.set_axis_off()
    return figure, axes


def show(axis: Axis, image: Array | None, title: str = "") -> None:
    if image is None:
        axis.text(0.5, 0.5, "no result", ha="center", va="center", transform=axis.transAxes)
    else:  # "none" puts the pixels themselves into the PDF
        extent = (-0.5, image.shape[1] - 0.5, image.shape[0] - 0.5, -0.5)
        axis.imshow(_reduced(image.clip(0, 1)), cmap="gray", vmin=0, vmax=1, interpolation="none", extent=extent)
        outline(axis)
    axis.set_title(title, fontsize=6.5, pad=2.5)


def outline(axis: Axis, left: float = 0, top: float = 0, side: float = 0) -> None:
    """A square in a picture's pixels, or by default the whole panel."""
    from matplotlib.patches import Rectangle

    square = Rectangle((left, top), side or 1, side or 1, fill=False, color="#ffb000", linewidth=0.8)
    axis.add_patch(square).set(**{} if side else {"color": "#888", "linewidth": 0.4, "transform": axis.transAxes})
