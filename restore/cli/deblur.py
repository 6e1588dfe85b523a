"""`restore deblur`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from restore.cli import messages
from restore.cli.options import PSF_FORMS, Json, Output, Overwrite, finite
from restore.errors import RestoreError


def deblur(
    inputs: Annotated[
        list[Path], typer.Argument(metavar="INPUT...", readable=False, help="Images, or folders of them.")
    ],
    output: Output,
    psf: Annotated[
        str, typer.Option(metavar="SPEC|FILE", help=f"The blur: 'auto' estimates it. If you know it, give {PSF_FORMS}")
    ] = "auto",
    max_blur: Annotated[
        int | None,
        typer.Option(min=3, metavar="PIXELS", help="The most that an estimated blur may measure across. Default: 111."),
    ] = None,
    save_psf: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the PSF that was used, for --psf to read back.")
    ] = None,
    compare: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a sheet of before, after and the PSF.")
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="NAME", help="'auto' is fast, 'best' takes longer; 'restore methods' lists the rest.")
    ] = "auto",
    sigma: Annotated[
        float | None,
        typer.Option(
            min=0,
            callback=finite,
            metavar="S",
            help="The noise level, in the file's own grey levels. Default: estimated.",
        ),
    ] = None,
    strength: Annotated[
        float,
        typer.Option(min=0.001, max=1000, callback=finite, metavar="X", help="Above 1 smooths more, below 1 less."),
    ] = 1.0,
    boundary: Annotated[
        Literal["open", "periodic", "reflexive"],
        typer.Option(help="What lies beyond the edges; 'open' suits photographs."),
    ] = "open",
    impulse: Annotated[
        Literal["auto", "none", "salt-pepper", "random"], typer.Option(help="The impulse noise to remove.")
    ] = "auto",
    light: Annotated[
        Literal["auto", "linear", "stored"],
        typer.Option(help="'linear' decodes sRGB first, as suits a lens's blur; 'stored' takes values as they are."),
    ] = "auto",
    mask: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="An image that is white at the pixels to trust. The others are filled in."),
    ] = None,
    floating: Annotated[
        bool, typer.Option("--float", help="Write unrounded floating-point values, to a TIFF, FITS, .npy or .mat file.")
    ] = False,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Restore your own pictures, with everything that you do not give chosen from the picture itself."""
    from restore.automatic.deblur import is_blind
    from restore.cli.pictures.deblurring import Outputs, deblur_file
    from restore.cli.pictures.destinations import check_extras, destinations
    from restore.cli.progress import progress_bar
    from restore.files.masks import read_mask
    from restore.files.psf.reading import read_psf
    from restore.files.psf.writing import check_psf_target
    from restore.methods.registry import find

    find(method)  # a slip is reported once, not once per file
    blind = is_blind(psf, max_blur)
    kernel, warnings = ("auto", []) if blind else read_psf(psf)
    aids = [str(aid) for aid in (None if blind else psf, mask) if aid]
    work, outputs = destinations(inputs, output, *aids, overwrite=overwrite), Outputs(floating, save_psf, compare)
    if save_psf and not isinstance(kernel, str):
        check_psf_target(save_psf, kernel.ndim == 3)
    check_extras(outputs.extras, work, *aids)
    messages.warn(warnings)
    if work.skipped:
        names = ", ".join(path.name for path in work.skipped[:5]) + (", ..." if work.skipped[5:] else "")
        messages.warn([f"passed over {len(work.skipped)} folder(s) or file(s) of no known image format: {names}"])
    options = {
        "method": method,
        "sigma": sigma,
        "strength": strength,
        "boundary": boundary,
        "impulse": impulse,
        "light": light,
        "max_blur": max_blur,
        "mask": None if mask is None else read_mask(mask),
    }
    records = []
    with progress_bar(len(work.pairs)) as begin:
        for number, (source, target) in enumerate(work.pairs, 1):
            counter = f"[{number}/{len(work.pairs)}] " if work.batch else ""
            advance = begin(f"{counter}{source.name}")
            try:
                reports = deblur_file(source, target, kernel, advance, outputs, **options)
            except messages.EXPECTED as error:
                cause = ("" if isinstance(error, RestoreError) else f"{source}: ") + messages.explained(error)
                messages.complain(cause)
                records.append({"input": str(source), "error": cause})
                continue
            records.append(messages.record(reports, input=source, output=target))
            if not as_json:
                _say_chosen(f"{counter}{source} -> {target}", reports, "estimated" if sigma is None else "given")
            messages.warn_about(source, reports)
    failed = sum("error" in record for record in records)
    if as_json:
        messages.print_json(records if work.batch else records[0])
    elif work.batch:
        messages.say(f"{len(records) - failed} of {len(records)} restored")
    raise typer.Exit(1 if failed else 0)


def _say_chosen(files: str, reports: list[dict[str, Any]], origin: str) -> None:
    for name, report in messages.by_page(files, reports):
        messages.say(
            f"{name}: method {report['method']}, sigma {report['sigma']:.4g} of {report['scale']:g} ({origin}), "
            f"impulse {report['impulse']}, boundary {report['boundary']}, light {report['light']}"
        )
        for note in report["notes"]:
            messages.say(f"  {note}")
