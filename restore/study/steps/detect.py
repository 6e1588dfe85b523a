"""Find the impulses in one image's observations: AMF for salt and pepper, ACWMF for random values."""

import numpy as np

from restore.arrays import Array, from_planes, to_planes
from restore.detectors.acwmf import acwmf
from restore.detectors.amf import amf
from restore.study.job import Job
from restore.study.store import Record


def detected(observed: Array, kind: str, rules: Record) -> Record:
    """The repaired image, and the mask of the samples to trust."""
    scale, in_place = rules["scale"], rules.get("acwmf") != "at-once"
    found = [
        amf(plane, rules["amf_window"], 0.0, scale) if kind == "salt-pepper" else acwmf(plane, scale, in_place=in_place)
        for plane in to_planes(observed)
    ]
    filtered, flagged = (from_planes(np.stack(planes), observed.ndim) for planes in zip(*found, strict=True))
    return {"image": filtered, "mask": ~flagged}


def run(job: Job) -> None:
    degraded, kinds = job.open("degraded"), job.spec["cases"]
    job.store(filter(kinds.get, kinds), lambda name: detected(degraded.array(name), kinds[name], job.spec))
