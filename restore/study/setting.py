"""One method set to work on one stored observation, as the tuner and the solver both need it."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from time import perf_counter
from typing import Any, Self

import numpy as np

from restore.arrays import Array, Mask
from restore.methods import registry
from restore.methods.loop import Callback, Result, run
from restore.operators.kernels import psf
from restore.study.cases import NOISE, STRENGTH
from restore.study.job import Job
from restore.study.store import WHOLE, Record


@dataclass(frozen=True)
class Observation:
    """What a method is given, and the true image on the same scale. `head_start` is the prefilter's time."""

    true: Array
    observed: Array
    sigma: float
    mask: Mask | None = None
    head_start: float = 0.0

    @classmethod
    def stored(cls, job: Job, case: Record, index: int = 0) -> Self:
        """From a job's inputs. With impulses, a method gets the detector's mask or else its repaired image."""
        spec, name = job.spec, case["name"]
        source, mask, head_start = job.open("degraded", index), None, 0.0
        sigma = source.record(name)["sigma"]
        if spec["prefilter"]:
            source = job.open("prefiltered", index)
            head_start = source.record(name)["seconds"]
        elif case["impulses"] and not spec["automatic"]:
            if registry.find(spec["method"]).takes_mask:
                mask = job.open("detected", index).array(name, "mask")
            else:
                source = job.open("detected", index)
        true = (spec["scale"] * job.open("image", index).array(WHOLE)).astype(spec["precision"])
        return cls(true, source.array(name), sigma, mask, head_start)


class Setting:
    """`task` names the method and the conventions; `case` has the blur and the fixed parameters."""

    def __init__(self, task: Record, case: Record, given: Observation) -> None:
        self.task, self.fixed, self.kernel = task, case["parameters"], psf(case["blur"])
        self.kind = registry.find(task["method"])
        self.true, self.observed, self.sigma, self.mask = given.true, given.observed, given.sigma, given.mask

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
