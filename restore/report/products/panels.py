"""A figure of restorations side by side, with their zooms, error maps, SSIM maps and profiles."""

from dataclasses import dataclass
from functools import cached_property
from textwrap import fill
from typing import Any

import numpy as np

from restore.arrays import Array
from restore.metrics.ssim import Ssim, ssim_map
from restore.noises.mixture import label_of
from restore.report.formats.escaping import plotted
from restore.report.formats.figure import COLOURS, Axis, Canvas
from restore.report.formats.grid import Number
from restore.report.formats.sheet import outline, per_line, sheet, show
from restore.report.formats.wording import MARKS, image_label
from restore.report.given import Given
from restore.report.products.base import SpecFigure
from restore.study.cases import CASE, DEGRADED, FILTERED, TRUE

_ASPECTS = {"zoom": 1, "profile": 0.55}


@dataclass
class _Scene:
    """One case, with the row of each of its pictures."""

    runs: dict[str, Any]

    def picture(self, method: str) -> Array | None:
        """The true image is cut to the part that the others show."""
        image = (run := self.runs[method]).pixels()
        return image[tuple(slice(*ends) for ends in run.window)] if method == TRUE and image is not None else image

    @cached_property
    def error_gain(self) -> int:
        """The power of two, shared by its maps, that brings the larger errors of its best result near to white."""
        true, images = self.picture(TRUE), (self.picture(method) for method in self.runs if method != TRUE)
        errors = (_error(x, true) for x in images if x is not None and true is not None and x.shape == true.shape)
        return 2 ** int(np.clip(-np.log2(min(np.quantile(error, 0.99) for error in errors) + 1e-9), 0, 12))


class Panels(SpecFigure):
    kind, shows_images = "panels", True

    def warning(self, given: Given) -> str:
        """That an image is not the paper's own, unless the title of one of its panels says so."""
        by_image = given.rows.noise.nunique() == 1 < given.rows.image.nunique() and DEGRADED in self.block.methods
        unnamed = given.rows[given.rows.source.isin(list(MARKS)) & (not by_image and TRUE not in self.block.methods)]
        return ". ".join(
            filter(None, [", ".join(dict.fromkeys(map(image_label, unnamed.itertuples()))), super().warning(given)])
        )

    def draw(self, given: Given) -> Canvas:
        """One case: its methods side by side. Several cases: side by side, a row for each method. Views go below."""
        runs, views = given.rows[given.rows.figure != ""].drop_duplicates([*CASE, "method"]), self.block.views
        scenes = [_Scene({run.method: run for run in its.itertuples()}) for _, its in runs.groupby(CASE, sort=False)]
        lines = [[(method, scene) for scene in scenes] for method in self.block.methods]
        if len(scenes) == 1:
            width = per_line(len(lines), self.inches)
            lines = [[line[0] for line in lines[n : n + width]] for n in range(0, len(lines), width)]
        true, varied = scenes[0].picture(TRUE), [name for name in ("noise", "image") if runs[name].nunique() > 1]
        aspect = 1 if true is None else min(max(true.shape[0] / true.shape[1], 0.2), 3)
        rows = [(line, view) for line in lines for view in views]
        figure, axes = sheet(len(lines[0]), [(_ASPECTS.get(v, aspect), v == views[0]) for _, v in rows], self.inches)
        for (line, view), row in zip(rows, axes, strict=True):
            for (method, scene), axis in zip(line, row, strict=False):
                title = self._title(scene.runs[method], varied) if view == views[0] else ""
                self._view(axis, view, scene, method, plotted(title, given.formulas))
        return figure

    def _title(self, run: Any, varied: list[str]) -> str:
        """The method and its scores. The first picture of a case says instead what sets the case apart."""
        if run.method in (TRUE, FILTERED):
            return f"True\n{image_label(run)}" if run.method == TRUE else "Median filtered"
        plain = [metric for name in run.scores if (metric := self.terms.metric(name)).name == name]
        scores = [f"{Number(run.scores[m.name], m.name)} {m.unit}".strip() for m in plain if m.better == "higher"]
        heading = run.label
        if run.role == "degraded" and varied:
            noise = label_of(run.noise).rpartition(", ")[2].capitalize()
            heading = noise if varied[0] == "noise" else f"{heading} {image_label(run)}"
        return f"{heading if '$' in heading else fill(heading, 34)}\n{' / '.join(scores)}"

    def _view(self, axis: Axis, view: str, scene: _Scene, method: str, title: str) -> None:
        image, true, block = scene.picture(method), scene.picture(TRUE), self.block
        if image is None or true is None or image.shape != true.shape:
            show(axis, None, title)
            return
        side = max(round(block.zoom[2] * min(true.shape[:2])), 1)
        top, left = (min(round(at * size), size - side) for at, size in zip(block.zoom[:2], true.shape, strict=False))
        row = round(block.row * (len(true) - 1))
        if view == "whole":
            show(axis, image, title)
            if "profile" in block.views:
                axis.axhline(row, color=COLOURS[5], linewidth=0.5)
            if "zoom" in block.views:
                outline(axis, left - 0.5, top - 0.5, side)
        elif view == "zoom":
            show(axis, image[top : top + side, left : left + side], title)
        elif view == "profile":
            _profile(axis, np.atleast_3d(true)[row].mean(axis=1), np.atleast_3d(image)[row].mean(axis=1), title)
        elif method == TRUE:
            legend = "Absolute errors" if view == "error" else "SSIM maps\n(white is 1)"
            axis.text(0.5, 0.5, legend, ha="center", va="center", transform=axis.transAxes, fontsize=7)
        elif view == "error":
            show(axis, scene.error_gain * _error(image, true), title)
            _colour_bar(axis, self.terms.conventions.scale / scene.error_gain)
        else:
            metric, scale = self.terms.metric(Ssim.name), self.terms.conventions.scale
            metric = metric if isinstance(metric, Ssim) else Ssim()
            similarity = ssim_map(true, image, (metric.range or scale) / scale, metric.variant)
            show(axis, np.atleast_3d(similarity).mean(axis=2), title)


def _error(image: Array, true: Array) -> Array:
    return np.atleast_3d(np.abs(image - true)).mean(axis=2)


def _colour_bar(axis: Axis, top: float) -> None:
    """In the corner of an error map."""
    bar = axis.inset_axes((0.03, 0.03, 0.3, 0.05), xticks=[], yticks=[])
    bar.imshow(np.linspace(0, 1, 64)[None], cmap="gray", aspect="auto")
    ground = {"facecolor": "black", "linewidth": 0, "pad": 1}
    axis.text(0.37, 0.03, f"0 to {top:.2g}", color="white", size=6.5, transform=axis.transAxes, bbox=ground)


def _profile(axis: Axis, true: Array, result: Array, title: str) -> None:
    """One row of a result over the true one, in grey. All methods share the true row's range."""
    axis.plot(true, "-", color="#aaa", linewidth=0.9)
    axis.plot(result, "-", color=COLOURS[0], linewidth=0.5)
    axis.set(xlim=(0, len(true) - 1), ylim=(true.min() - 0.08, true.max() + 0.08))
    outline(axis)
    axis.set_title(title, fontsize=6.5, pad=2.5)
