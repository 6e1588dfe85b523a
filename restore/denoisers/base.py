"""What a denoiser is: a function of a noisy image and its noise level, with declared parameters."""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import AfterValidator

from restore.arrays import Array
from restore.errors import RestoreError, unknown
from restore.plugins import Plugin, Registry


class Denoiser(Plugin):
    """A prior. Subclasses set `name` and write `denoise`. As a method's parameter, `name:5` sets the fields."""

    _entries = ("denoise",)
    _weights: ClassVar[tuple[str, ...]] = ()  # the catalogued files that it needs

    def denoise(self, image: Array, sigma: float) -> Array:
        """The image, (rows, columns) or (rows, columns, channels), without noise of this level. Both are on [0, 1]."""
        raise NotImplementedError


DENOISERS = Registry(Denoiser, "denoiser")


def _known(given: Any) -> Any:
    """A name is looked up without running its file, which may take long."""
    if isinstance(given, str) and (name := given.partition(":")[0]) not in DENOISERS.names():
        raise unknown("denoiser", name, DENOISERS.names())
    if not (isinstance(given, str | Denoiser) or callable(given)):
        raise RestoreError("give a denoiser's name, a Denoiser, or a function of an image and sigma")
    return given


Prior = Annotated[Any, AfterValidator(_known)]


def on_planes(prior: Prior) -> Callable[[Array, float], Array]:
    """A denoiser as a function of (channels, rows, columns)."""
    if isinstance(prior, str):
        name, _, numbers = prior.partition(":")
        prior = DENOISERS.find(name).from_text(numbers)
    prior = prior() if isinstance(prior, type) else prior
    denoise = prior.denoise if isinstance(prior, Denoiser) else lambda image, sigma: prior(image.copy(), sigma)

    def denoised(planes: Array, sigma: float) -> Array:
        image = np.ascontiguousarray(planes[0] if len(planes) == 1 else np.moveaxis(planes, 0, -1))
        if (result := np.asarray(denoise(image, float(sigma)))).shape != image.shape:
            raise RestoreError(f"the denoiser gave shape {result.shape} for an image of shape {image.shape}")
        return np.ascontiguousarray(np.moveaxis(np.atleast_3d(result), -1, 0), planes.dtype)

    return denoised
