"""What a method is given for one case, read back from a job's inputs."""

from dataclasses import dataclass, replace
from typing import Self

from restore.arrays import Array, Mask
from restore.methods import registry
from restore.study.job import Job
from restore.study.store import WHOLE, Record, truth_for


def takes_mask(task: Record) -> bool:
    """With impulses, such a method gets the detector's mask. Any other gets its repaired image."""
    return bool(task["method"]) and not task["prefilter"] and registry.find(task["method"]).takes_mask


@dataclass(frozen=True)
class Observation:
    """`true` is on the same scale, for the tuner and the plots. `head_start` is the prefilter's time."""

    true: Array
    observed: Array
    kernel: Array
    sigma: float
    mask: Mask | None = None
    head_start: float = 0.0

    @classmethod
    def stored(cls, job: Job, case: Record, index: int = 0) -> Self:
        spec, name = job.spec, case["name"]
        source, mask, head_start = job.open("degraded", index), None, 0.0
        record, kernel = source.record(name), source.array(name, "kernel")
        if spec["prefilter"]:
            source = job.open("prefiltered", index)
            head_start = source.record(name)["seconds"]
        elif case["impulses"] and spec["method"] and not spec["automatic"]:
            if takes_mask(spec):
                mask = job.open("detected", index).array(name, "mask")
            else:
                source = job.open("detected", index)
        true = spec["scale"] * truth_for(job.open("image", index).array(WHOLE), record)
        return cls(true.astype(spec["precision"]), source.array(name), kernel, record["sigma"], mask, head_start)

    def cropped(self, window: tuple[slice, slice]) -> Self:
        mask = None if self.mask is None else self.mask[window].copy()
        return replace(self, true=self.true[window].copy(), observed=self.observed[window].copy(), mask=mask)
