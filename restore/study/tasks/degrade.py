"""Put one image through the operator and the noise of each of its cases. Every method gets these same observations."""

import math
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from restore.arrays import Array, from_planes, to_planes
from restore.errors import NotApplicableError, RestoreError, about
from restore.isolation import seeded
from restore.metrics.protocol import to_8_bits
from restore.noises import mixture
from restore.noises.base import NOISES, Noise
from restore.noises.sigma import Gaussian
from restore.operators.base import Unknown
from restore.operators.blurring import blur
from restore.operators.chain import Chain, chain_of, steps_of
from restore.operators.kernels import for_channels
from restore.operators.linear_map import LinearMap, fitting_size
from restore.sources import File
from restore.study.cases import OWN, Case
from restore.study.spec.conventions import Conventions
from restore.study.tasks.archive import ArchiveTask
from restore.study.tasks.image import ReadImage, Sharp
from restore.study.tasks.origins import Located
from restore.study.tasks.task import Notes

Window = list[tuple[int, int]]  # the start and stop of its rows and columns, or nothing for the whole image


@dataclass(frozen=True)
class Degraded:
    """An observation on the solvers' scale, and how it was made.

    `sigma` is the noise level that a method may be told, and `noises` has each noise's parameters on this scale.
    `kernel` is None if the operator is no blur. An observation of another shape than the image's is also `enlarged`.
    """

    image: Array
    kernel: Array | None
    sigma: float
    seed: int
    noises: dict[str, dict[str, Any]]
    window: Window
    is_capture: bool = False
    has_stand_in_kernel: bool = False
    enlarged: Array | None = None
    remarks: list[str] = field(default_factory=list)

    @property
    def comparable(self) -> Array:
        """The observation in the image's shape."""
        return self.image if self.enlarged is None else self.enlarged


def within(true: Array, window: Window) -> Array:
    """The part of the true image that an observation shows."""
    return true[tuple(slice(*ends) for ends in window)]


@dataclass(frozen=True, eq=False)
class Degrade(ArchiveTask):
    """`seeds` has each case's seed. `own_sigma` is the noise level of the image's capture, on the solvers' scale.

    Without one it is estimated. `operator_paths` says where the files are that its operators name, or their parts.
    """

    image: ReadImage
    rules: Conventions
    seeds: dict[Case, int]
    kernels: dict[str, Located]
    own_sigma: float | None
    operator_paths: dict[Path, Path]
    operator_files: list[File]

    def read(self, case: Case) -> Degraded:
        return self._load(case, Degraded)

    def compute(self, notes: Notes) -> None:
        def degrade(case: Case) -> Degraded:
            with seeded(self.seeds[case]):
                return self._degrade(case)

        self._store(self.seeds, degrade, notes)

    def operator(self, case: Case, kernels: dict[str, Array] | None = None) -> Chain:
        """A case's operator. By default, it reads the kernels that it needs."""
        if case.blur == OWN and not self.image.kernel:
            return Chain(steps=(Unknown(),))
        if kernels is None:
            sharp = self.image.read()
            read = {OWN: sharp.kernel} if case.blur == OWN else {n: self.kernels[n].kernel() for n in self._named(case)}
            kernels = {name: for_channels(np.asarray(kernel), sharp.image.shape) for name, kernel in read.items()}
        chain = chain_of(case.blur, kernels, self.operator_paths, self._boundary, seed=self.seeds[case])
        return chain._for_any_size() if self.image.is_shrunk else chain

    def again(self, case: Case, crop: Array) -> Array:
        """A crop of the true image, degraded afresh with the noise levels that the whole image got."""
        whole = self.read(case)
        noises = [NOISES.find(name)(**parameters) for name, parameters in whole.noises.items()]
        seen = self.operator(case).forward(crop) if whole.kernel is None else blur(crop, whole.kernel, self._boundary)
        return self._noisy(self._rounded(seen), noises, whole.seed)

    @property
    def _boundary(self) -> str:
        return self.rules.boundary.replace("valid", "periodic")

    def _named(self, case: Case) -> list[str]:
        return [name for name in self.kernels if name in (case.blur, *steps_of(case.blur))]

    def _degrade(self, case: Case) -> Degraded:
        sharp, rules, noises = self.image.read(), self.rules, mixture.parse(case.noise)
        operator = self.operator(case)
        kernel, true, window = operator.kernel(self._boundary), rules.scale * sharp.image, Window()
        if is_capture := case.blur == OWN and sharp.blurred is not None:
            blurred = rules.scale * np.asarray(sharp.blurred)
        elif case.blur == OWN and kernel is None:
            raise NotApplicableError("the capture is missing, and has no kernel that could stand in for it")
        elif kernel is not None:
            _check_size(sharp, kernel, case.blur)
            blurred, window = _blurred(true, kernel, rules.boundary)
        else:
            if self.image.is_shrunk and (size := fitting_size(operator, true.shape)):
                window = [(0, n) for n in size]
            blurred = operator.forward(true := within(true, window))
        blurred = self._rounded(blurred)
        with about(sharp.file) if sharp.file else nullcontext():
            resolved = [noise.resolved(blurred, rules) for noise in noises]
        if case.blur == OWN and not (is_capture or noises):  # it stands in for a capture, and gets that one's noise
            resolved = [Gaussian(sigma=self.own_sigma or 0)]
        sigma = math.hypot(*(noise.deviation(blurred, rules.scale) for noise in resolved))
        image, stated = self._noisy(blurred, resolved, self.seeds[case]), {n.name: n.model_dump() for n in resolved}
        found = Degraded(image, kernel, sigma, self.seeds[case], stated, window)
        if is_capture:
            own = rules.scale * _noise_level(sharp) if self.own_sigma is None else self.own_sigma
            remarks = ["The noise level that methods are told was estimated from the capture"] * (
                self.own_sigma is None
            )
            return replace(found, sigma=math.hypot(sigma, own), is_capture=True, remarks=remarks)
        if kernel is None and image.shape != true.shape:
            guess = LinearMap(operator, true.shape).guess(to_planes(image))
            found = replace(found, enlarged=from_planes(guess, true.ndim).astype(image.dtype))
        return replace(found, has_stand_in_kernel=any(self.kernels[name].is_missing() for name in self._named(case)))

    def _rounded(self, blurred: Array) -> Array:
        return to_8_bits(blurred, self.rules.scale) if self.rules.observation == "8-bit-before-noise" else blurred

    def _noisy(self, blurred: Array, noises: list[Noise], seed: int) -> Array:
        observed = mixture.applied(noises, blurred, np.random.default_rng(seed), self.rules.scale)
        if self.rules.observation == "8-bit":
            observed = to_8_bits(observed, self.rules.scale)
        return observed.astype(self.rules.precision)


def _noise_level(sharp: Sharp) -> float:
    """That of a capture on [0, 1], without a look at its true image."""
    from restore.automatic import noise, picture

    planes, kernel = (
        to_planes(np.asarray(sharp.blurred, np.float32)),
        np.atleast_3d(1.0 if sharp.kernel is None else sharp.kernel).mean(axis=2),
    )
    return noise.estimate([picture.Window(planes, np.ones(planes.shape, bool))], kernel, (0, 1))


def _check_size(sharp: Sharp, kernel: Array, name: str) -> None:
    if sharp.file and (kernel.shape[0] > sharp.size[0] or kernel.shape[1] > sharp.size[1]):
        raise RestoreError(
            f"{sharp.file} ({sharp.size[1]}×{sharp.size[0]} pixels) is smaller than the blur {name} "
            f"({kernel.shape[1]}×{kernel.shape[0]}): use a larger picture"
        )


def _blurred(true: Array, kernel: Array, boundary: str) -> tuple[Array, Window]:
    """Valid convolution keeps only the pixels that saw nothing beyond the borders, and says which those are."""
    if boundary != "valid":
        return blur(true, kernel, boundary), []
    window = [((n - 1) // 2, size - n // 2) for n, size in zip(kernel.shape, true.shape, strict=False)]
    if any(start >= stop for start, stop in window):
        raise RestoreError(
            f"valid convolution with a {kernel.shape[1]}×{len(kernel)} kernel leaves nothing of the image"
        )
    return within(blur(true, kernel), window), window
