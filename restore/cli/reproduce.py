"""`restore reproduce`."""

import gc
import os
from pathlib import Path
from typing import Annotated

import typer

_TARGETS = ("all", "tune", "report")


def reproduce(
    studies: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PAPER]... [-- TARGETS AND SNAKEMAKE ARGS]",
            help="Papers, 'audit', 'arena', or your own studies. Default: every paper, and every study in ./studies/.",
            show_default=False,
        ),
    ] = None,
    smoke: Annotated[bool, typer.Option("--smoke", help="Run everything on small built-in images, offline.")] = False,
    evidence: Annotated[
        bool, typer.Option("--evidence", help="Also test the departures, the diagnoses and the theorems.")
    ] = False,
    draws: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Draw the noise N times, and show each cell's median.")
    ] = None,
    images: Annotated[Path | None, typer.Option(help="A folder that holds the papers' test images.")] = None,
    directory: Annotated[Path, typer.Option(help="The folder to work in; results/ and figures/ go there.")] = Path(),
    cores: Annotated[int | None, typer.Option(min=1, help="How many jobs to run at once. Default: all cores.")] = None,
    case: Annotated[str | None, typer.Option(help="Recompute one method on one case, named as in the report.")] = None,
    check: Annotated[
        bool | None,
        typer.Option(
            "--check/--no-check",
            help="Exit with 1 if a cell no longer has its stored value. Default: only in a smoke run.",
            show_default=False,
        ),
    ] = None,
    accept: Annotated[bool, typer.Option("--accept", help="Store this run's numbers in expected/.")] = False,
) -> None:
    """Regenerate every table and figure, our numbers beside the published ones."""
    gc.set_threshold(100_000)  # by default, the collector goes through the libraries again and again as they load
    from restore.execution.server import start_server

    words = studies or []
    split = next((n for n, word in enumerate(words) if _is_snakemakes(word)), len(words))
    if not words[split:] and (os.cpu_count() or 1) > 1:
        start_server()
    from restore.cli.launch import launch

    given: dict[str, object] = {
        "studies": words[:split],
        "smoke": smoke,
        "images": images and str(images.absolute()),
        "case": case,
    }
    given |= {"evidence": evidence, "draws": draws, "accept": accept}
    config = {key: value for key, value in given.items() if value} | ({} if check is None else {"check": check})
    raise typer.Exit(launch(config, directory, cores, words[split:]))


def _is_snakemakes(word: str) -> bool:
    """Snakemake's arguments begin with its first option or target: a rule's name, or a path other than a spec's."""
    path = Path(word)
    if len(path.parts) > 1:
        return path.suffix.lower() not in (".yaml", ".yml") or "parameters" in path.parts
    return word.startswith("-") or (word in _TARGETS and not any(Path("studies").glob(f"{word}.y*ml")))
