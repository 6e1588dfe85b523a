"""A column that runs a method, either as its paper states it or as `restore deblur` would."""

import sys
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from scipy.fft import next_fast_len

from restore.arrays import Array, from_planes, to_planes
from restore.downloads import providing
from restore.methods import registry
from restore.methods.loop import run
from restore.methods.recording import Asked
from restore.methods.result import Result
from restore.operators.chain import Chain
from restore.operators.filling import fill
from restore.operators.fourier_filter import suits
from restore.operators.panel_fft import plan
from restore.plugins import running, with_files_in
from restore.sources import File
from restore.study.cases import STRENGTH
from restore.study.tasks.columns.base import Column, Watch, with_noise_level
from restore.study.tasks.columns.time_limit import limited
from restore.study.tasks.fetch import Fetch
from restore.study.tasks.observation import Observation


@dataclass(frozen=True)
class MethodColumn(Column):
    """`homes` are the files of a method or denoiser that is not built in, and `files` those that are declared.

    Its parameters name files in the `folders` of the spec and its parents. A smoke run fetches no `weights`.
    """

    method: str
    boundary: str
    homes: tuple[Path, ...]
    files: tuple[File, ...]
    folders: tuple[Path, ...]
    time_limit: float | None
    weights: dict[str, Fetch | None]

    def solve(self, given: Observation, parameters: Mapping[str, Any], watch: Watch | None = None) -> Result:
        return self.follow(given, parameters, watch, Asked())

    def follow(self, given: Observation, parameters: Mapping[str, Any], watch: Watch | None, asked: Asked) -> Result:
        with limited(self.time_limit, self.method), self._with_weights():
            return self._restore(given, with_noise_level(parameters, given), watch, asked)

    def warm_up(self, given: Observation, parameters: Mapping[str, Any]) -> None:
        started = perf_counter()
        with limited(self.time_limit if self.homes else None, self.method), self._with_weights():
            self._restore(*self._rehearsal(given, with_noise_level(parameters, given)), None, Asked())
        if suits(shape := given.true.shape[:2]):  # each length has its own stages of the FFT
            for length in shape:
                plan(length, given.observed.dtype)
        print(f"Compiled or loaded in {perf_counter() - started:.3f} s")

    def _with_weights(self) -> AbstractContextManager[None]:
        found = {name: task and (task.read() or task.outcome().missing) for name, task in self.weights.items()}
        return providing({name: each or "this is a smoke run" for name, each in found.items()})

    def _rehearsal(self, given: Observation, parameters: dict[str, Any]) -> tuple[Observation, dict[str, Any]]:
        """A small problem that needs the same compiled code. A user's method may not take another size."""
        if self.homes or isinstance(given.operator, Chain):
            return given, parameters | {"max_iter": 2}
        side = max(48, *given.kernel.shape)
        return given.cropped(np.s_[:side, :side]), parameters | {"max_iter": 3}

    def _restore(self, given: Observation, parameters: dict[str, Any], watch: Watch | None, asked: Asked) -> Result:
        """After a valid convolution, the image is continued and solved as a periodic one."""
        if self.homes:
            sys.dont_write_bytecode = True  # a .pyc file can miss a quick edit of a helper
        given.check_known()
        kind = registry.find(self.method)
        if STRENGTH in parameters:
            with running(kind):
                parameters = kind.for_noise(parameters.pop(STRENGTH) * max(given.sigma, 1e-4)) | parameters
        method = kind.checked(with_files_in(self.folders, kind, parameters))
        if self.boundary != "valid":
            return run(method, given.observed, given.operator, self.boundary, given.mask, watch, asked)
        seen = np.s_[: len(given.observed), : given.observed.shape[1]]
        observed, mask = _continued(given.observed, given.kernel), None
        if given.mask is not None:
            mask = np.zeros(observed.shape, bool)
            mask[seen] = given.mask
        result = run(
            method, observed, given.kernel, "periodic", mask, watch and (lambda n, image: watch(n, image[seen])), asked
        )
        return replace(result, image=result.image[seen])


@dataclass(frozen=True)
class AutomaticColumn(MethodColumn):
    """The method as a user runs it, with the options of `deblur` as parameters. Its time includes what it estimates."""

    def _rehearsal(self, given: Observation, parameters: dict[str, Any]) -> tuple[Observation, dict[str, Any]]:
        return given if self.homes else given.cropped(np.s_[:512, :512]), parameters

    def _restore(self, given: Observation, parameters: dict[str, Any], watch: Watch | None, asked: Asked) -> Result:
        from restore.automatic.deblur import deblur

        options: dict[str, Any] = parameters if "psf" in parameters else parameters | {"psf": given.kernel}
        started = perf_counter()
        result = deblur(given.observed, **options, method=self.method, boundary=self.boundary.replace("valid", "open"))
        return replace(result, _rows=[*result._rows[:-1], {**result._rows[-1], "seconds": perf_counter() - started}])


def _continued(image: Array, kernel: Array) -> Array:
    """The image with a margin below and to the right that leads smoothly back to the opposite borders."""
    planes = to_planes(image)
    sizes = zip(image.shape, kernel.shape, strict=False)
    margins = [(0, 0), *((0, next_fast_len(size + 3 * n, real=True) - size) for size, n in sizes)]
    return from_planes(fill(np.pad(planes, margins), np.pad(np.ones(planes.shape, bool), margins)), image.ndim)
