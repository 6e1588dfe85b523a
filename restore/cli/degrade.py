"""`restore degrade`."""

from pathlib import Path
from typing import Annotated

import typer

from restore.cli import messages
from restore.cli.options import PSF_FORMS, Output, Overwrite, finite


def degrade(
    source: Annotated[Path, typer.Argument(metavar="INPUT", dir_okay=False, readable=False, help="A sharp image.")],
    output: Output,
    psf: Annotated[
        str,
        typer.Option(
            "--psf",
            "--operator",
            metavar="SPEC|FILE",
            help=f"The blur: {PSF_FORMS} Or any operators of a spec, such as 'gaussian:7,1.6 down:3' or missing:0.5.",
        ),
    ],
    noise: Annotated[
        str,
        typer.Option(metavar="SPEC", help="Any noises of a spec, such as 'speckle=10 sigma=2', in the file's levels."),
    ] = "",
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
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same noise and mask.")] = 0,
    overwrite: Overwrite = False,
) -> None:
    """Make a test picture: blur with periodic borders, mask or shrink, then add noise."""
    for first, second, flags in (
        (sigma, bsnr, "--sigma and --bsnr"),
        (salt_pepper, random, "--salt-pepper and --random"),
        (
            noise or None,
            next((each for each in (sigma, bsnr, salt_pepper, random) if each), None),
            "--noise and the others",
        ),
    ):
        if first is not None and second is not None:
            raise typer.BadParameter("give only one of them.", param_hint=flags)

    from restore.cli.pictures.degrading import degrade_file, read_operator
    from restore.cli.pictures.destinations import destinations
    from restore.noises.mixture import parse

    operator, files, warnings = read_operator(psf, seed)
    [(source, target)] = destinations([source], output, *files, overwrite=overwrite).pairs
    messages.warn(warnings)
    impulses, noises = {"salt_pepper": salt_pepper or 0, "random": random or 0}, parse(noise) if noise else ()
    reports = degrade_file(source, target, operator, noises, sigma=sigma or 0, bsnr=bsnr, seed=seed, **impulses)
    hits = "".join(f", {name.replace('_', '-')} {share:g}" for name, share in impulses.items() if share)
    what = psf if (kernel := operator.kernel("periodic")) is None else f"PSF {len(kernel)}×{kernel.shape[1]}"
    for name, report in messages.by_page(f"{source} -> {target}", reports):
        added = f"{noise or format(report['sigma'], '.4g')} of {report['scale']:g}{hits}, seed {seed}"
        messages.say(f"{name}: {what}, boundary periodic, {'' if noise else 'sigma '}{added}")
    messages.warn_about(source, reports)
