"""Tune one method for the best PSNR, or pass on the values that an earlier search found."""

import math

from restore.bm3d.denoising import denoise_channels
from restore.errors import DivergenceError
from restore.methods import registry
from restore.operators.kernels import psf
from restore.study.cropping import SIDE, is_large, typical_crop
from restore.study.job import Job
from restore.study.search import search
from restore.study.setting import Observation, Setting
from restore.study.steps.degrade import degraded
from restore.study.steps.detect import detected
from restore.study.store import WHOLE, Record


def _observation(job: Job, case: Record, index: int) -> tuple[Observation, bool]:
    """What the search sees of one image, and whether that is a crop.

    A crop is degraded afresh, with the whole image's noise level, so that its borders obey the boundary condition.
    """
    spec, true = job.spec, job.open("image", index).array(WHOLE)
    if not is_large(true.shape):
        return Observation.stored(job, case, index), False
    true = spec["scale"] * typical_crop(true, max(SIDE, 2 * max(psf(case["blur"]).shape)))
    sigma, mask = job.open("degraded", index).record(case["name"])["sigma"], None
    observed = degraded(true, case["observations"][index], spec, sigma)["image"]
    if case["impulses"] and (spec["prefilter"] or not spec["automatic"]):
        found = detected(observed, case["impulses"], spec)
        masked = registry.find(spec["method"]).takes_mask and not spec["prefilter"]
        observed, mask = (observed, found["mask"]) if masked else (found["image"], None)
    if spec["prefilter"]:
        observed = denoise_channels(observed, sigma, spec["scale"])
    return Observation(true.astype(observed.dtype), observed, sigma, mask), True


def run(job: Job) -> None:
    def tune(key: str) -> Record:
        case = job.spec["searches"][key]
        if "known" in case:
            return case["known"]
        seen = [_observation(job, case, index) for index in range(len(case["observations"]))]
        settings = [Setting(job.spec, case, observation) for observation, _ in seen]

        def loss(parameters: Record) -> float:
            try:
                return sum(math.log(s.squared_error(s.solve(parameters).image) + 1e-30) for s in settings)
            except DivergenceError:
                return math.inf

        values, at_edge = search(loss, case["space"], job.spec["budget"])
        cropped = {"cropped": True} if any(is_crop for _, is_crop in seen) else {}
        return case["about"] | {"values": values, "at_edge": at_edge} | cropped

    job.store(job.spec["searches"], tune)
