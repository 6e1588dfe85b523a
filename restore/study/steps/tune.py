"""Tune one method for the best PSNR, or pass on the values that an earlier search found."""

import math
from dataclasses import replace

from restore.bm3d.denoising import denoise_channels
from restore.errors import DivergenceError
from restore.metrics.protocol import Protocol
from restore.operators.degradation import blur
from restore.study.cropping import SIDE, is_large, typical_crop
from restore.study.job import Job
from restore.study.observation import Observation, takes_mask
from restore.study.search import search
from restore.study.setting import Setting
from restore.study.steps.degrade import noisy
from restore.study.steps.detect import detected
from restore.study.store import Record


def _observation(job: Job, case: Record, index: int) -> tuple[Observation, bool]:
    """What the search sees of one image, and whether that is a crop.

    A crop is degraded afresh, with the whole image's noise level, so that its borders obey the boundary condition.
    """
    spec, whole = job.spec, Observation.stored(job, case, index)
    if not is_large(whole.true.shape):
        return whole, False
    crop = whole.cropped(typical_crop(whole.true, max(SIDE, 2 * max(whole.kernel.shape))))
    record = job.open("degraded", index).record(case["name"])
    if spec["boundary"] == "valid" or record.get("real"):
        return crop, True
    blurred, mask = blur(crop.true, crop.kernel, spec["boundary"]), None
    observed = noisy(blurred, case["observations"][index], spec, record["gaussian"])["image"]
    if case["impulses"] and (spec["prefilter"] or (spec["method"] and not spec["automatic"])):
        found = detected(observed, case["impulses"], spec)
        observed, mask = (observed, found["mask"]) if takes_mask(spec) else (found["image"], None)
    if spec["prefilter"]:
        observed = denoise_channels(observed, crop.sigma, spec["scale"])
    return replace(crop, observed=observed, mask=mask), True


def _error(setting: Setting, parameters: Record, scoring: Record | None) -> float:
    """The mean squared error, as the study scores it."""
    image = setting.solve(parameters).image
    if not scoring:
        return setting.squared_error(image)
    true, image = Protocol(**scoring).pair(setting.given.true, image, setting.task["scale"])
    return float(((image - true) ** 2).mean())


def run(job: Job) -> None:
    def tune(key: str) -> Record:
        case = job.spec["searches"][key]
        if "known" in case:
            return case["known"]
        seen = [_observation(job, case, index) for index in range(len(case["observations"]))]
        settings = [Setting(job.spec, case, observation) for observation, _ in seen]

        def loss(parameters: Record) -> float:
            try:
                return sum(math.log(_error(setting, parameters, case.get("scoring")) + 1e-30) for setting in settings)
            except DivergenceError:
                return math.inf

        values, at_edge = search(loss, case["space"], job.spec["budget"], case["whole"])
        cropped = {"cropped": True} if any(is_crop for _, is_crop in seen) else {}
        return case["about"] | {"values": values, "at_edge": at_edge} | cropped

    job.store(job.spec["searches"], tune)
