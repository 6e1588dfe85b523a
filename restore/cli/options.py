"""The options that more than one command takes."""

import math
from typing import Annotated

import typer


def finite(value: float | None) -> float | None:
    """Refuse "nan" and "inf", which pass for numbers and slip through a range."""
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter("give a finite number.")
    return value


PSF_FORMS = (
    "gaussian:SIZE,SIGMA, average:SIZE, disk:RADIUS, motion:LENGTH,DEGREES, none, or a file (an image, FITS, .npy, "
    ".mat or text). Motion angles run counterclockwise from the horizontal: 45 is from lower left to upper right."
)
# A string, since a Path would lose the final slash that marks a folder.
Output = Annotated[
    str,
    typer.Option(
        "--output", "-o", metavar="PATH", help="The image to write, its format named by its suffix, or a folder."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON, and nothing else on stdout.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace files of the same names in the output folder.")]
