"""Restoring one window: take it to the right light, pad it, set its impulses and lamps aside, and run the method."""

import math
from dataclasses import dataclass, replace

import numpy as np

from restore.arrays import Array, Mask, from_planes, to_planes
from restore.automatic.highlights import find_lamps, without_undershoot
from restore.automatic.impulses import Impulses
from restore.automatic.picture import Window
from restore.automatic.tiles import padded_length
from restore.methods.auto import Auto
from restore.methods.base import Method
from restore.methods.loop import run
from restore.methods.result import Result
from restore.operators import light
from restore.operators.bases import Periodic
from restore.operators.channels import mix, opponent

SELF_SUFFICIENT = ("auto", "best")  # made for open borders: they take the whole mask, and the image's contrast
_FIRST_DOUBT = 0.03  # of the range: the size of the impulses that the median filter may miss
_ROUNDS = 3
_DEEP = 20  # noise levels: an undershoot that is ringing, not noise


@dataclass(frozen=True)
class Recipe:
    """What was chosen for the whole image, on [0, 1]. `sigma` and `contrast` are those of the stored values."""

    kernel: Array
    impulses: Impulses
    sigma: float
    contrast: float
    mean: float
    ceiling: float = math.inf  # samples from this value up were clipped
    counts: bool = False  # no sample is negative
    linear: bool = False  # the stored values are sRGB, and it was their light that was blurred
    wraps: bool = False  # a window is periodic as it stands

    def light(self, stored: Array) -> Array:
        """The values that were blurred."""
        return light.decode(stored) if self.linear else stored

    def stored(self, blurred: Array) -> Array:
        return light.encode(blurred) if self.linear else blurred

    def configured(self, kind: type[Method], strength: float = 1.0) -> Method:
        """The method with its parameters for this picture."""
        if kind.name in SELF_SUFFICIENT:
            ceiling = self._top if self.ceiling < math.inf else None
            shared = {"contrast": self.contrast, "ceiling": ceiling, "decoded": self.linear}
            return kind.checked(kind.for_noise(self.sigma * strength) | shared)
        unit = float(light.slope(self.light(np.array(self.mean)))) if self.linear else 1
        return kind.checked(kind.for_noise(self.sigma * strength * unit))

    def restore(self, window: Window, method: Method) -> Result:
        """The restored window, as planes."""
        planes, known = self._padded(self.light(window.planes)), self._padded(self.trusted(window))
        if not known.any():
            return Result(np.full_like(window.planes, self.mean), {}, True)
        lamps = find_lamps(planes, known, self.kernel, self._top)
        if lamps is not None and (known & ~lamps.glare).any():
            known = known & ~lamps.glare
        if method.name in SELF_SUFFICIENT:
            result = self._run(method, planes, known)
        else:
            result = self._run_completed(method, planes, known, self._padded(np.ones_like(window.known)))
        scene = result.image
        if self.counts:
            typical = float(np.median(planes[known][::7]))
            depth = math.inf if self.linear else max(_DEEP * self.sigma, typical)
            scene = without_undershoot(scene, planes, known, self.kernel, depth)
        if lamps is not None:
            scene = lamps.over(scene)
        return replace(result, image=self.stored(self._cropped(scene, window)))

    def rehearse(self, window: Window, kind: type[Auto] = Auto) -> tuple[Array, Array]:
        """`auto`'s solution for a window that needs no screening, and its blur: what each sample should have been."""
        scene, blurred = self._solved(self._padded(self.light(window.planes)), self._padded(window.known), kind)
        return self.stored(self._cropped(scene, window)), self.stored(self._cropped(blurred, window))

    def without_glare(self, window: Window) -> Window:
        """The window, no longer trusting the samples that lamps have spoilt."""
        planes, known = self._padded(self.light(window.planes)), self._padded(window.known)
        lamps = find_lamps(planes, known, self.kernel, self._top)
        return window if lamps is None else Window(window.planes, self._cropped(known & ~lamps.glare, window))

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
                    _, predicted = replace(self, sigma=doubt).rehearse(Window(window.planes, trusted))
                    misfit = self.misfit(window.planes, predicted)
                    trusted = window.known & (misfit < max(3.5 * self.sigma, 1.5 * doubt))
        return trusted

    def misfit(self, seen: Array, predicted: Array) -> Array:
        return np.abs(np.minimum(seen, self.ceiling) - np.minimum(predicted, self.ceiling))

    @property
    def _top(self) -> float:
        """The ceiling in the light that was blurred."""
        return float(self.light(np.array(self.ceiling)))

    def _solved(self, planes: Array, known: Mask, kind: type[Auto] = Auto) -> tuple[Array, Array]:
        basis, scene = Periodic(planes.shape), self._run(self.configured(kind), planes, known).image
        return scene, basis.apply(basis.symbol(self.kernel), scene)

    def _run_completed(self, method: Method, planes: Array, known: Mask, inside: Mask) -> Result:
        """Run a method that knows no open borders or ceiling, on planes that `auto` has completed."""
        exact = known & (planes < self._top)
        completed = planes if exact.all() else np.where(exact, planes, self._solved(planes, known)[1])
        # A method that takes a mask is spared the padding, where plain ADMM would need hundreds of iterations.
        holes = inside & ~known & method.takes_mask
        if len(planes) != 3 or not treats_channels_alone(method) or holes.any():
            return self._run(method, completed, ~holes)
        rotation = opponent(3)
        result = self._run(method, mix(rotation, completed), ~holes)
        return replace(result, image=mix(rotation.T, result.image))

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
