"""One column's method set to work on one observation, as the tuner and the solver both need it."""

from collections.abc import Mapping
from functools import cached_property
from importlib import import_module
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from scipy.fft import next_fast_len

from restore.arrays import Array, from_planes, to_planes
from restore.methods import registry
from restore.methods.loop import Callback, Result, run
from restore.operators.filling import fill
from restore.study.cases import NOISE, STRENGTH
from restore.study.observation import Observation
from restore.study.store import Record


def _continued(image: Array, kernel: Array) -> Array:
    """The image with a margin below and to the right that leads smoothly back to the opposite borders."""
    planes = to_planes(image)
    sizes = zip(image.shape, kernel.shape, strict=False)
    margins = [(0, 0), *((0, next_fast_len(size + 3 * n, real=True) - size) for size, n in sizes)]
    return from_planes(fill(np.pad(planes, margins), np.pad(np.ones(planes.shape, bool), margins)), image.ndim)


class Setting:
    """`task` names the method and the conventions; `case` has the fixed parameters.

    What only some columns need is imported by name, so that only their jobs depend on that code.
    """

    def __init__(self, task: Record, case: Record, given: Observation) -> None:
        self.task, self.case, self.given = task, case, given

    @cached_property
    def _true_planes(self) -> Array:
        """Laid out as the iterates are in memory, which halves the time of comparing them."""
        return to_planes(self.given.true)

    def squared_error(self, image: Array) -> float:
        """The mean squared error of an iterate."""
        error = (to_planes(image) - self._true_planes).ravel()
        return float(np.dot(error, error)) / error.size

    def warm_up(self, tuned: Mapping[str, Any]) -> None:
        """Compile one of our methods on a corner of the image, so that no clock counts that."""
        if not self.task["method"]:
            return
        started, parameters = perf_counter(), self._given(tuned)
        if self.task["automatic"]:
            self._deblur(self.given.cropped(np.s_[:512, :512]), parameters)
        else:
            side = max(48, *self.given.kernel.shape)
            self._iterate(self.given.cropped(np.s_[:side, :side]), parameters | {"max_iter": 3})
        print(f"Compiled or loaded in {perf_counter() - started:.3f} s")

    def solve(self, tuned: Mapping[str, Any], callback: Callback | None = None) -> Result:
        parameters, task = self._given(tuned), self.task
        if task["method"]:
            return (
                self._deblur(self.given, parameters)
                if task["automatic"]
                else self._iterate(self.given, parameters, callback)
            )
        external = import_module("restore.study.external")
        if "command" in task:
            image, seconds = external.run_command(task, self.given, parameters)
            return Result(image, parameters, True, [{"seconds": seconds}])
        return Result(
            external.read_result(Path(self.case["result"]["file"]), self.given, task["scale"]), {}, True, [{}]
        )

    def _given(self, tuned: Mapping[str, Any]) -> dict[str, Any]:
        given = {**tuned, **self.case["parameters"]}
        return {name: self.given.sigma if value == NOISE else value for name, value in given.items()}

    def _iterate(self, given: Observation, parameters: dict[str, Any], callback: Callback | None = None) -> Result:
        """After a valid convolution, the image is continued and solved as a periodic one."""
        kind, boundary = registry.find(self.task["method"]), self.task["boundary"]
        if STRENGTH in parameters:
            parameters = kind.for_noise(parameters.pop(STRENGTH) * max(given.sigma, 1e-4)) | parameters
        method = kind.checked(parameters)
        if boundary != "valid":
            return run(method, given.observed, given.kernel, boundary, given.mask, callback)
        seen, observed = (
            np.s_[: len(given.observed), : given.observed.shape[1]],
            _continued(given.observed, given.kernel),
        )
        mask = None
        if given.mask is not None:
            mask = np.zeros(observed.shape, bool)
            mask[seen] = given.mask
        watch = callback and (lambda n, image: callback(n, image[seen]))
        result = run(method, observed, given.kernel, "periodic", mask, watch)
        return Result(result.image[seen], result.parameters, result.converged, result._rows)

    def _deblur(self, given: Observation, options: dict[str, Any]) -> Result:
        """As a user runs it. Its last row's time includes all that it estimates."""
        deblur, started = import_module("restore.automatic.deblur").deblur, perf_counter()
        boundary = self.task["boundary"].replace("valid", "open")
        result = deblur(
            given.observed, **({"psf": given.kernel} | options), method=self.task["method"], boundary=boundary
        )
        rows = [*result._rows[:-1], {**result._rows[-1], "seconds": perf_counter() - started}]
        return Result(result.image, result.parameters, result.converged, rows)
