"""`restore.deblur`: restore a picture from itself and, if that is known, its PSF."""

import itertools
import warnings
from collections.abc import Callable
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from restore.arrays import Array, Mask
from restore.automatic import tiles, voids
from restore.automatic.channels import one_by_one
from restore.automatic.job import Job, Options
from restore.automatic.judgement import SLIGHT_BLUR
from restore.automatic.output import Output
from restore.automatic.picture import Picture
from restore.automatic.psf_repair import repaired
from restore.automatic.scale import full_scale
from restore.errors import RestoreError, RestoreWarning
from restore.methods.result import Result
from restore.methods.solve import as_image, layout_warnings
from restore.operators import kernels

Progress = Callable[[int, int], object]


def deblur(
    image: ArrayLike,
    psf: str | ArrayLike = "auto",
    *,
    method: str = "auto",
    sigma: float | None = None,
    strength: float = 1.0,
    boundary: str = "open",
    impulse: str = "auto",
    light: str = "auto",
    max_blur: int | None = None,
    mask: ArrayLike | None = None,
    progress: Progress | None = None,
    dtype: DTypeLike | None = None,
) -> Result:
    """Undo a blur and remove noise, choosing every parameter from the image.

    `image` is (rows, columns) or (rows, columns, channels), of any real type and scale. `psf` is an array or a spec
    such as "gaussian:9,2", and an array may have a plane for each channel. "auto" estimates it, up to `max_blur` pixels
    across, and "none" only denoises. `sigma` is the noise level in the image's own grey levels, estimated if not given.
    `strength` above 1 smooths more. `boundary` is "open" (the scene goes on unseen), "periodic" or "reflexive".
    `impulse` is "auto", "none", "salt-pepper" or "random". `light` is "linear" to decode sRGB before deblurring,
    "stored" to take the values as they are, or "auto". `mask` is True at the samples to trust; the others, and any that
    are NaN or infinite, are filled in. `progress(done, total)` is called after each tile.

    The result's image is floating point and on the input's scale. It is not negative unless the input is. If `dtype`
    is an integer type, it is rounded and clipped. Its `psf` is the one that was used. Its `parameters` say what was
    chosen, with `notes` and `warnings` in sentences. The latter are also issued as Python warnings.
    """
    options, given = Options(method, sigma, strength, boundary, impulse, light, max_blur), as_image(image)
    stated = None if is_blind(psf, max_blur) else kernels.for_channels(kernels.psf(psf), given.shape)
    restore = _by_channel if stated is not None and stated.ndim == 3 else _as_a_whole
    result = restore(given, stated, _as_mask(mask, given), options, progress or (lambda *_: None), dtype)
    for caution in result.parameters["warnings"]:
        warnings.warn(caution, RestoreWarning, stacklevel=2)
    return result


def _by_channel(
    image: Array, kernel: Any, mask: Mask | None, options: Options, progress: Progress, dtype: DTypeLike | None
) -> Result:
    """Each channel has its own plane of the PSF."""
    done = itertools.count()

    def channel(n: int, light: str) -> Result:
        own, before = None if mask is None else mask[..., n % mask.shape[2], None], next(done)

        def shown(count: int, total: int) -> None:
            progress(before * total + count, image.shape[2] * total)

        return _as_a_whole(image[..., n], kernels.psf(kernel[..., n]), own, replace(options, light=light), shown, dtype)

    return one_by_one(channel, kernel, options.light)


def _as_a_whole(
    image: Array, stated: Array | None, mask: Mask | None, options: Options, progress: Progress, dtype: DTypeLike | None
) -> Result:
    """Mend the PSF, choose a recipe for the whole picture, and restore each tile by it."""
    kernel, notes = (None, []) if stated is None else repaired(stated)
    if kernel is not None:
        kernels.check_fits(kernel, image.shape)
    output = Output(image, dtype)
    job = Job.chosen(_as_picture(image, mask, kernel), kernel, options)
    results = []
    for result in tiles.each(lambda rows, columns: job.restore(rows, columns, output), job.pieces):
        results.append(result)
        progress(len(results), len(job.pieces))
    converged = all(result.converged for result in results)
    cautions = layout_warnings(image) + job.choice.warnings + output.warnings()
    told: dict[str, Any] = {"notes": notes + job.notes(converged), "warnings": cautions}
    told |= {"clipped": output.clipped} if output.image.dtype.kind in "iu" else {}
    return Result(output.image, job.parameters(told), converged, _history(results), job.recipe.kernel)


def is_blind(psf: str | ArrayLike, max_blur: int | None) -> bool:
    """Whether the blur is to be estimated. A bound on its size that makes no sense is an error."""
    blind = isinstance(psf, str) and psf.strip().lower() == "auto"
    if max_blur is not None and not blind:
        raise RestoreError("a bound on the blur's size is for a blur that is estimated: leave out the bound or the PSF")
    if max_blur is not None and not (isinstance(max_blur, Integral) and max_blur >= 3):
        raise RestoreError(f"the bound on the blur's size is {max_blur!r}: give a whole number of pixels, 3 or more")
    return blind


def _as_picture(image: Array, mask: Mask | None, kernel: Array | None) -> Picture:
    """What lies under the mask has no say in the white level or the fill."""
    planes = np.atleast_3d(image)
    white = full_scale(planes if mask is None else np.where(mask, planes, planes.dtype.type(0)))
    # Without blur every edge is abrupt, as those of fill are.
    fill = voids.fill_value(planes, mask) if kernel is None or kernel.max() <= SLIGHT_BLUR else None
    picture = Picture(planes, mask, white, fill)
    if picture.census.missing == image.size:
        raise RestoreError("every sample is NaN, infinite or masked: give an image with something to restore")
    return picture


def _as_mask(mask: ArrayLike | None, image: Array) -> Mask | None:
    if mask is None:
        return None
    trusted = np.asarray(mask, bool)
    if trusted.shape not in (image.shape, image.shape[:2]):
        raise RestoreError(f"the mask has shape {trusted.shape}: give it the image's shape, {image.shape}")
    return np.atleast_3d(trusted)


def _history(results: list[Result]) -> list[dict[str, float]]:
    """Per iteration: the seconds that all tiles together have taken so far, and the largest change among them."""
    histories = [result._rows for result in results if result._rows]
    return [
        {
            "iteration": n + 1,
            "seconds": sum((row or history[-1])["seconds"] for row, history in zip(rows, histories, strict=True)),
            "change": max(row["change"] for row in rows if row),
        }
        for n, rows in enumerate(itertools.zip_longest(*histories))
    ]
