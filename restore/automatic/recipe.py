"""Restoring one window: pad it, screen its impulses, and run the method."""

from dataclasses import dataclass, replace

import numpy as np

from restore.arrays import Array, Mask, from_planes, to_planes
from restore.automatic.impulses import Impulses
from restore.automatic.picture import Window
from restore.automatic.tiles import padded_length
from restore.methods.auto import Auto
from restore.methods.base import Method
from restore.methods.loop import Result, run
from restore.operators.bases import Periodic
from restore.operators.channels import mix, opponent

SELF_SUFFICIENT = ("auto", "best")  # made for open borders: they take the whole mask, and the image's contrast
_FIRST_DOUBT = 0.03  # of the range: the size of the impulses that the median filter may miss
_ROUNDS = 3


@dataclass(frozen=True)
class Recipe:
    """What was chosen for the whole image, on [0, 1]. `wraps`: a window is periodic as it stands."""

    kernel: Array
    impulses: Impulses
    sigma: float
    contrast: float
    mean: float
    wraps: bool = False

    def restore(self, window: Window, method: Method) -> Result:
        """The restored window, as planes."""
        trusted = self.trusted(window)
        planes, known = self._padded(window.planes), self._padded(trusted)
        if not known.any():
            return Result(np.full_like(window.planes, self.mean), {}, True)
        if method.name in SELF_SUFFICIENT:
            result = self._run(method, planes, known)
        else:
            completed = planes if known.all() else np.where(known, planes, self._predicted(planes, known, self.sigma))
            # A method that takes a mask is spared the padding, where plain ADMM would need hundreds of iterations.
            holes = self._padded(~trusted) if method.takes_mask else np.zeros_like(known)
            if len(planes) == 3 and treats_channels_alone(method) and not holes.any():
                rotation = opponent(3)
                result = self._run(method, mix(rotation, completed), ~holes)
                result = replace(result, image=mix(rotation.T, result.image))
            else:
                result = self._run(method, completed, ~holes)
        return replace(result, image=self._cropped(result.image, window))

    def trusted(self, window: Window) -> Mask:
        """The samples that are neither missing nor impulses.

        A random value close to the true one passes a median filter, and would be amplified with the detail. So the
        image is restored a few times, ever more sharply, each time trusting the samples that the last one explains.
        """
        trusted = self.impulses.screen(window).known
        if self.impulses.kind == "random":
            first = max(_FIRST_DOUBT * (self.impulses.high - self.impulses.low), self.sigma)
            for doubt in np.geomspace(first, self.sigma, _ROUNDS + 1)[:-1]:
                if trusted.any():
                    predicted = self._predicted(self._padded(window.planes), self._padded(trusted), doubt)
                    misfit = np.abs(window.planes - self._cropped(predicted, window))
                    trusted = window.known & (misfit < max(3.5 * self.sigma, 1.5 * doubt))
        return trusted

    def _predicted(self, planes: Array, known: Mask, sigma: float) -> Array:
        """The blur of `auto`'s solution: what every sample should have been."""
        basis = Periodic(planes.shape)
        scene = self._run(Auto(sigma=sigma, contrast=self.contrast), planes, known).image
        return basis.apply(basis.symbol(self.kernel), scene)

    def _run(self, method: Method, planes: Array, known: Mask) -> Result:
        ndim = 2 if len(planes) == 1 else 3
        mask = None if known.all() else from_planes(known, ndim)
        result = run(method, from_planes(planes, ndim), self.kernel, "periodic", mask)
        return replace(result, image=to_planes(result.image))

    def _padded(self, planes: Array) -> Array:
        """With zeros after the last row and column."""
        if self.wraps:
            return planes
        sizes = zip(planes.shape[1:], self.kernel.shape, strict=True)
        return np.pad(planes, [(0, 0), *((0, padded_length(n, k) - n) for n, k in sizes)])

    @staticmethod
    def _cropped(planes: Array, window: Window) -> Array:
        return planes[:, : window.planes.shape[1], : window.planes.shape[2]]


def treats_channels_alone(method: Method) -> bool:
    """Whether the method knows nothing of colour, and so does better on one brightness and two colour planes."""
    return not method.joint_colour and type(method).prepare is Method.prepare
