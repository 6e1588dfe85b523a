"""`restore score`."""

from pathlib import Path
from typing import Annotated

import typer

from restore.cli import messages
from restore.cli.options import Json


def score(
    reference: Annotated[Path, typer.Argument(metavar="REFERENCE", readable=False, help="The true image.")],
    image: Annotated[Path, typer.Argument(metavar="IMAGE", readable=False, help="The image to score.")],
    ssim: Annotated[
        str, typer.Option(metavar="VARIANT", help="The form of SSIM: valid, downsampled or matlab.")
    ] = "valid",
    as_json: Json = False,
) -> None:
    """Compare an image with its reference: PSNR, SNR, ReErr and SSIM."""
    from restore.cli.pictures.scoring import score_files

    reports = score_files(reference, image, ssim)
    if as_json:
        messages.print_json(messages.record(reports, reference=reference, image=image))
        return
    for name, report in messages.by_page(image, reports):
        messages.say(
            f"{name}: PSNR {report['psnr']:.2f} dB, SNR {report['snr']:.2f} dB, ReErr {report['reerr']:.4f}, "
            f"SSIM {report['ssim']:.4f} ({ssim}); white is {report['reference_scale']:g} in the reference, "
            f"{report['image_scale']:g} in the image"
        )
