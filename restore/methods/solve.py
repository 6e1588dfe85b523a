"""`restore.solve`: a method exactly as its paper states it."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from restore.arrays import Array, Mask
from restore.errors import NotApplicableError, RestoreError, RestoreWarning, unknown
from restore.methods import registry
from restore.methods.base import Method
from restore.methods.function import call, is_function
from restore.methods.loop import Callback, run
from restore.methods.recording import Asked
from restore.methods.result import Result
from restore.operators import kernels
from restore.operators.base import Operator
from restore.operators.chain import operator


def solve(
    method: str | type[Method] | Callable[..., ArrayLike],
    observed: ArrayLike,
    psf: str | ArrayLike | Operator,
    *,
    boundary: str = "periodic",
    mask: ArrayLike | None = None,
    callback: Callback | None = None,
    record: str | Sequence[str] | None = None,
    **parameters: Any,
) -> Result:
    """Run one method with the given parameters, which carry the paper's own symbols (`mu`, `beta`, `tau`).

    `psf` may be any operator, such as "gaussian:7,1.6 down:3". `observed` is (rows, columns) or (rows, columns,
    channels). It is never rescaled. float32 is solved in single precision, anything else in double. `boundary` is
    "periodic" or "reflexive". `mask` is True at the samples to trust. `callback(iteration, image)` runs after each
    iteration with the clock stopped, and may return a dict of further columns for the history. `record` lists values
    for the history too, such as "objective", "primal" and "dual". Every method also takes `tol` and `max_iter`.
    A plain `function(observed, operator, **parameters)` is called once.
    """
    for caution in layout_warnings(image := as_image(observed)):
        warnings.warn(caution, RestoreWarning, stacklevel=2)
    image = image.astype(np.float32 if image.dtype.kind == "f" and image.itemsize <= 4 else np.float64, copy=False)
    if is_function(method):
        if mask is not None or callback or record:
            raise RestoreError("a plain function takes no mask, callback or record: write a restore.Method")
        return call(cast(Callable[..., ArrayLike], method), image, operator(psf, boundary), parameters)
    kind = registry.find(method) if isinstance(method, str) else cast(type[Method], method)
    configured = kind.checked(parameters)
    if boundary not in kind.boundaries:
        raise unknown(f"boundary for {kind.name}", boundary, kind.boundaries)
    chain = operator(psf, boundary)
    if (kernel := chain.kernel(boundary)) is not None:
        kernels.check_fits(kernel, image.shape)
    trusted = None if mask is None else _as_mask(mask, image, kind)
    finite = np.isfinite(image)
    if not finite.all():
        if trusted is None or not finite[trusted].all():
            raise RestoreError("the image holds NaN or infinite samples: mask them, or use restore.deblur, which does")
        image = np.where(finite, image, 0)
    asked = Asked([record] if isinstance(record, str) else record or ())
    try:
        return run(configured, image, chain if kernel is None else kernel, boundary, trusted, callback, asked)
    except NotApplicableError as error:
        raise NotApplicableError(f"{kind.name} is not applicable: {error}") from None


def as_image(values: ArrayLike) -> Array:
    """The values as an array, if they are an image of real numbers."""
    image = np.asarray(values)
    if image.dtype.kind not in "buif":
        raise RestoreError(f"the image has type {image.dtype}: give an array of real numbers")
    if image.ndim not in (2, 3) or image.size == 0:
        raise RestoreError(f"the image has shape {image.shape}: give (rows, columns) or (rows, columns, channels)")
    return image


def layout_warnings(image: Array) -> list[str]:
    """A warning if the last axis is too long to be the channels."""
    if image.ndim == 2 or image.shape[2] <= 4 or 2 * image.shape[2] < min(image.shape[:2]):
        return []
    rows, columns, channels = image.shape
    return [
        f"The array was taken as {rows} rows and {columns} columns with {channels} channels. If it is a stack, "
        "restore each plane on its own. If its channels come first, give np.moveaxis(array, 0, -1)."
    ]


def _as_mask(mask: ArrayLike, image: Array, kind: type[Method]) -> Mask:
    if not kind.takes_mask:
        raise RestoreError(f"{kind.name} takes no mask: use adm2, adm3, admgb or fast-tv, or restore.deblur")
    trusted = np.asarray(mask, bool)
    if trusted.shape not in (image.shape, image.shape[:2]):
        raise RestoreError(f"the mask has shape {trusted.shape}: give it the image's shape, {image.shape}")
    if not trusted.any():
        raise RestoreError("the mask trusts no sample: it must be True where the image is to be believed")
    return np.broadcast_to(trusted if trusted.ndim == image.ndim else trusted[..., None], image.shape).copy()
