"""`restore reproduce`."""

from pathlib import Path
from typing import Annotated

import typer


def reproduce(
    studies: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PAPER]... [-- SNAKEMAKE ARGS]",
            help="Papers, 'audit', 'arena', or your own studies. Default: every paper, and every study in ./studies/.",
            show_default=False,
        ),
    ] = None,
    smoke: Annotated[bool, typer.Option("--smoke", help="Run everything on small built-in images, offline.")] = False,
    images: Annotated[Path | None, typer.Option(help="A folder that holds the papers' test images.")] = None,
    directory: Annotated[Path, typer.Option(help="The folder to work in; results/ and figures/ go there.")] = Path(),
    cores: Annotated[int | None, typer.Option(min=1, help="How many jobs to run at once. Default: all cores.")] = None,
) -> None:
    """Regenerate every table and figure, our numbers beside the published ones."""
    from restore.study.launch import launch

    raise typer.Exit(launch(studies or [], smoke=smoke, images=images, directory=directory, cores=cores))
