"""`restore score`."""

import math
from pathlib import Path
from typing import Annotated, Literal

import typer

from restore.cli import messages
from restore.cli.options import Json, finite


def _positive(value: float | None) -> float | None:
    if value is not None and value <= 0:
        raise typer.BadParameter("give the distance from black to white, such as 1, 2 or 255.")
    return finite(value)


def score(
    reference: Annotated[Path, typer.Argument(metavar="REFERENCE", readable=False, help="The true image.")],
    image: Annotated[Path, typer.Argument(metavar="IMAGE", readable=False, help="The image to score.")],
    ssim: Annotated[
        str, typer.Option(metavar="VARIANT", help="The form of SSIM: valid, downsampled, matlab or uniform.")
    ] = "valid",
    data_range: Annotated[
        float | None,
        typer.Option(
            "--range",
            "--data-range",
            callback=_positive,
            metavar="R",
            help="White minus black in the reference, for PSNR and SSIM: 2 for -1..1, 4095 for 12 bits in 16.",
        ),
    ] = None,
    image_white: Annotated[
        float | None,
        typer.Option(callback=_positive, metavar="W", help="White in the image, if its type and tags do not say it."),
    ] = None,
    border: Annotated[
        int | None, typer.Option(min=0, metavar="PIXELS", help="Leave out this much on each side. Default: the shift.")
    ] = None,
    channel: Annotated[Literal["all", "y"], typer.Option(help="'y' scores only the Y of MATLAB's rgb2ycbcr.")] = "all",
    shift: Annotated[
        float,
        typer.Option(
            min=0, callback=finite, metavar="PIXELS", help="Score at the best shift within this reach, in steps of 1/4."
        ),
    ] = 0,
    as_json: Json = False,
) -> None:
    """Compare an image with its reference: PSNR, SNR, ReErr and SSIM."""
    from restore.cli.pictures.scoring import score_files
    from restore.metrics.protocol import Protocol

    if border is not None and border < shift:
        raise typer.BadParameter("a shift needs a border at least as wide.", param_hint="--border")
    protocol = Protocol(channel=channel, border=math.ceil(shift) if border is None else border, shift=shift)
    reports = score_files(reference, image, ssim, data_range, image_white, protocol)
    if as_json:
        messages.print_json(messages.record(reports, reference=reference, image=image))
        return
    origin = "inferred" if data_range is None else "given"
    for name, report in messages.by_page(image, reports):
        messages.say(
            f"{name}: PSNR {report['psnr']:.2f} dB, SNR {report['snr']:.2f} dB, ReErr {report['reerr']:.4f}, "
            f"SSIM {report['ssim']:.4f} ({ssim}); range {report['data_range']:g} ({origin}); "
            f"white is {report['reference_scale']:g} in the reference, {report['image_scale']:g} in the image"
        )
