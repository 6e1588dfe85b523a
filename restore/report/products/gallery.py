"""A figure of the test images."""

import math

from restore.report.formats.escaping import plotted
from restore.report.formats.figure import Canvas
from restore.report.formats.sheet import per_line, sheet, show
from restore.report.formats.wording import image_label
from restore.report.given import Given
from restore.report.products.base import SpecFigure


class Gallery(SpecFigure):
    kind, shows_images = "images", True

    def draw(self, given: Given) -> Canvas:
        images = given.rows[given.rows.figure != ""].drop_duplicates("image")
        columns = per_line(len(images), self.inches)
        figure, _ = sheet(columns, [(1, True)] * math.ceil(len(images) / columns), self.inches)
        for row, axis in zip(images.itertuples(), figure.axes, strict=False):
            size = "" if (image := row.pixels()) is None else f"\n{image.shape[1]}×{image.shape[0]}"
            show(axis, image, plotted(image_label(row)) + size)
        return figure
