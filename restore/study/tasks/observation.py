"""What a column is given for one case."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from restore.arrays import Array, Mask, to_planes
from restore.errors import NotApplicableError
from restore.metrics.error import mean_squared_error
from restore.metrics.protocol import Protocol
from restore.noises.mixture import impulses_in
from restore.operators.base import Unknown
from restore.operators.chain import Chain
from restore.operators.linear_map import fitting_size
from restore.operators.spectral import advance
from restore.study.cases import Case
from restore.study.data.cropping import SIDE, typical_crop
from restore.study.tasks.degrade import Degrade, within
from restore.study.tasks.detect import Detect, detected
from restore.study.tasks.image import ReadImage
from restore.study.tasks.prefilter import Prefilter, prefiltered


@dataclass(frozen=True)
class Observation:
    """`true` is on the same scale, for the tuner and the plots. `head_start` is the prefilter's time."""

    case: Case
    true: Array
    observed: Array
    operator: Array | Chain  # a PSF, if it is a blur
    sigma: float
    white: float
    seed: int
    scale: tuple[float, str, bool]  # of the image's own file
    mask: Mask | None = None
    head_start: float = 0.0

    @property
    def kernel(self) -> Array:
        self.check_known()
        if isinstance(self.operator, Chain):
            raise NotApplicableError("it needs a PSF, and this operator is not a blur")
        return self.operator

    def check_known(self) -> None:
        """A method that uses the operator is not applicable to a capture whose blur nobody knows."""
        if isinstance(self.operator, Chain) and isinstance(self.operator.steps[0], Unknown):
            self.operator.forward(self.observed)

    def digest(self) -> str:
        """It covers all that a method is given or is scored against, apart from an operator's code and files."""
        arrays = (self.true, self.observed, self.mask, None if isinstance(self.operator, Chain) else self.operator)
        data = b"".join(f"{x.shape}{x.dtype}".encode() + x.tobytes() for x in arrays if x is not None)
        return hashlib.sha256(repr((self.case, self.sigma, self.white, self.seed)).encode() + data).hexdigest()

    def cropped(self, window: tuple[slice, slice]) -> Self:
        mask = None if self.mask is None else self.mask[window].copy()
        return replace(self, true=self.true[window].copy(), observed=self.observed[window].copy(), mask=mask)

    def squared_error(self, image: Array, protocol: Protocol) -> float:
        """The mean squared error of an iterate, as a protocol scores it."""
        if protocol != Protocol():
            return mean_squared_error(*protocol.pair(self.true, image, self.white))
        precision = np.result_type(image, self.true)
        a, b = (np.asarray(x, precision).reshape(-1, x.shape[-1]) for x in (to_planes(image), self._true_planes))
        return advance(a, b, None)[0] / image.size

    @cached_property
    def _true_planes(self) -> Array:
        """Laid out as the iterates are in memory, which halves the time of comparing them."""
        return to_planes(self.true)


@dataclass(frozen=True)
class Observations:
    """The tasks behind one column's observations of one image. It has a detector or a prefilter only if it uses one.

    With a detector, a column that `takes_mask` gets the mask of the impulses, and any other the repaired image.
    """

    image: ReadImage
    degraded: Degrade
    detected: Detect | None = None
    prefiltered: Prefilter | None = None
    takes_mask: bool = False

    def read(self, case: Case) -> Observation:
        degraded, rules = self.degraded.read(case), self.degraded.rules
        true = (rules.scale * within(self.image.read().image, degraded.window)).astype(rules.precision)
        operator = self.degraded.operator(case) if degraded.kernel is None else degraded.kernel
        plain = Observation(
            case, true, degraded.image, operator, degraded.sigma, rules.scale, degraded.seed, self.image.read().scale
        )
        if self.prefiltered:
            denoised = self.prefiltered.read(case)
            return replace(plain, observed=denoised.image, head_start=denoised.seconds)
        if self.detected and case in self.detected.impulses:
            found = self.detected.read(case)
            return replace(plain, mask=found.mask) if self.takes_mask else replace(plain, observed=found.image)
        return plain

    def crop_of(self, whole: Observation) -> Observation:
        """A typical part of a large observation. It is degraded afresh, so that it obeys the boundary condition.

        An operator that takes no such part, as a mask from a file does not, gets the whole.
        """
        if not isinstance(whole.operator, Chain):
            crop = whole.cropped(typical_crop(whole.true, max(SIDE, 2 * max(whole.kernel.shape))))
        elif size := fitting_size(whole.operator, (part := whole.true[typical_crop(whole.true)]).shape):
            crop = replace(whole, true=part[: size[0], : size[1]].copy())
        else:
            return whole
        rules, case = self.degraded.rules, whole.case
        if rules.boundary == "valid" or self.degraded.read(case).is_capture:
            return crop
        observed, mask = self.degraded.again(case, crop.true), None
        if (impulses := impulses_in(case.noise)) and (self.detected or self.prefiltered):
            found = detected(observed, impulses, rules)
            observed, mask = (observed, found.mask) if self.takes_mask else (found.image, None)
        if self.prefiltered:
            observed = prefiltered(observed, crop.sigma, rules.scale).image
        return replace(crop, observed=observed, mask=mask)
