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
    case: Annotated[str | None, typer.Option(help="Recompute one case, by the name that the report gives.")] = None,
) -> None:
    """Regenerate every table and figure, our numbers beside the published ones."""
    from restore.study.launch import launch
    from restore.study.plan import Request

    # Snakemake's arguments begin with its first option, or with the `tune` target.
    words = studies or []
    split = next((n for n, word in enumerate(words) if word.startswith("-") or word == "tune"), len(words))
    request = Request(tuple(words[:split]), smoke, str(images.absolute()) if images else None, case)
    raise typer.Exit(launch(request, directory, cores, words[split:]))
