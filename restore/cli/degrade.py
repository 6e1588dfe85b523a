"""`restore degrade`."""

from pathlib import Path
from typing import Annotated

import typer

from restore.cli import messages
from restore.cli.options import Output, Psf, finite


def degrade(
    source: Annotated[Path, typer.Argument(metavar="INPUT", dir_okay=False, readable=False, help="A sharp image.")],
    output: Output,
    psf: Psf,
    sigma: Annotated[
        float | None,
        typer.Option(min=0, callback=finite, metavar="S", help="Gaussian noise, in the file's own grey levels."),
    ] = None,
    bsnr: Annotated[
        float | None,
        typer.Option(
            min=-100, callback=finite, metavar="DB", help="Gaussian noise, as the blurred signal-to-noise ratio."
        ),
    ] = None,
    salt_pepper: Annotated[
        float | None,
        typer.Option(min=0, max=1, callback=finite, metavar="P", help="The share of samples set to black or white."),
    ] = None,
    random: Annotated[
        float | None,
        typer.Option(min=0, max=1, callback=finite, metavar="P", help="The share of samples set to random values."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same noise.")] = 0,
) -> None:
    """Make a test picture: blur with periodic borders, then add noise."""
    for first, second, flags in (
        (sigma, bsnr, "--sigma and --bsnr"),
        (salt_pepper, random, "--salt-pepper and --random"),
    ):
        if first is not None and second is not None:
            raise typer.BadParameter("give only one of them.", param_hint=flags)

    from restore.cli.pictures.degrading import degrade_file
    from restore.cli.pictures.destinations import destinations
    from restore.files.psf.reading import read_psf

    kernel, warnings = read_psf(psf)
    [(source, target)] = destinations([source], output, psf).pairs
    messages.warn(warnings)
    impulses = {"salt_pepper": salt_pepper or 0, "random": random or 0}
    reports = degrade_file(source, target, kernel, sigma=sigma or 0, bsnr=bsnr, seed=seed, **impulses)
    hits = "".join(f", {name.replace('_', '-')} {share:g}" for name, share in impulses.items() if share)
    for name, report in messages.by_page(f"{source} -> {target}", reports):
        noise = f"sigma {report['sigma']:.4g} of {report['scale']:g}{hits}, seed {seed}"
        messages.say(f"{name}: PSF {len(kernel)}×{kernel.shape[1]}, boundary periodic, {noise}")
    messages.warn_about(source, reports)
