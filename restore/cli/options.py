"""The options that more than one command takes."""

import math
from typing import Annotated

import typer


def finite(value: float | None) -> float | None:
    """Refuse "nan" and "inf", which pass for numbers and slip through a range."""
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter("give a finite number.")
    return value


# A string, since a Path would lose the final slash that marks a folder.
Output = Annotated[
    str,
    typer.Option(
        "--output", "-o", metavar="PATH", help="The image to write, its format named by its suffix, or a folder."
    ),
]
Psf = Annotated[
    str,
    typer.Option(
        "--psf",
        metavar="SPEC|FILE",
        help="The blur: gaussian:9,5, average:9, disk:3, motion:20,60, none, or an image, .npy, .mat or text matrix.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON, and nothing else on stdout.")]
