"""One method set to work on one stored observation, as the tuner and the solver both need it."""

from collections.abc import Mapping
from importlib import import_module
from time import perf_counter
from typing import Any

import numpy as np

from restore.arrays import Array
from restore.methods import registry
from restore.methods.loop import Callback, Result, run
from restore.operators.kernels import psf
from restore.study.store import WHOLE, Store, Task

NOISE = "noise"  # as a parameter's value: the case's true noise level
STRENGTH = "strength"  # as a parameter: the method's own choice for that many times the true noise level


class Setting:
    """`files` names the stores of one image; `case` has its key, blur, impulses and fixed parameters."""

    def __init__(self, task: Task, files: Mapping[str, str], case: Mapping[str, Any]) -> None:
        self.task, self.fixed, self.kernel = task, case["parameters"], psf(case["blur"])
        self.kind = registry.find(task["method"])
        key, degraded = case["key"], Store(files["degraded"])
        self.sigma = degraded.record(key)["sigma"]
        self.observed, self.mask, self.head_start = degraded.array(key), None, 0.0
        self.true = (task["scale"] * Store(files["image"]).array(WHOLE)).astype(self.observed.dtype)
        if "prefiltered" in files:
            prefiltered = Store(files["prefiltered"])
            self.observed, self.head_start = prefiltered.array(key), prefiltered.record(key)["seconds"]
        elif case["impulses"] and not task["automatic"]:
            detected = Store(files["detected"])
            if self.kind.takes_mask:
                self.mask = detected.array(key, "mask")
            else:
                self.observed = detected.array(key)

    def squared_error(self, image: Array) -> float:
        """The mean squared error of an iterate."""
        error = (image - self.true).ravel()
        return float(np.dot(error, error)) / error.size

    def warm_up(self, tuned: Mapping[str, Any]) -> None:
        """Compile the method on a corner of the image, so that no clock counts that."""
        started, corner = perf_counter(), np.s_[:48, :48]
        mask = None if self.mask is None else self.mask[corner]
        if self.task["automatic"]:
            self._deblur(self.observed, tuned)
        else:
            method = self.kind.checked(self._parameters(tuned) | {"max_iter": 3})
            run(method, self.observed[corner], self.kernel, self.task["boundary"], mask)
        print(f"Compiled or loaded in {perf_counter() - started:.3f} s")

    def solve(self, tuned: Mapping[str, Any], callback: Callback | None = None) -> Result:
        if self.task["automatic"]:
            return self._deblur(self.observed, tuned)
        method = self.kind.checked(self._parameters(tuned))
        return run(method, self.observed, self.kernel, self.task["boundary"], self.mask, callback)

    def _given(self, tuned: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.sigma if value == NOISE else value for name, value in {**tuned, **self.fixed}.items()}

    def _parameters(self, tuned: Mapping[str, Any]) -> dict[str, Any]:
        given = self._given(tuned)
        if STRENGTH in given:
            return self.kind.for_noise(given.pop(STRENGTH) * max(self.sigma, 1e-4)) | given
        return given

    def _deblur(self, observed: Array, tuned: Mapping[str, Any]) -> Result:
        """As a user runs it. Its last row's time includes all that it estimates."""
        deblur = import_module("restore.automatic.deblur").deblur  # by name: only these jobs depend on that code
        started = perf_counter()
        options = self._given(tuned) | {"method": self.kind.name, "boundary": self.task["boundary"]}
        result = deblur(observed, self.kernel, **options)
        seconds = perf_counter() - started
        rows = [*result._rows[:-1], {**result._rows[-1], "seconds": seconds}]
        return Result(result.image, result.parameters, result.converged, rows)
