"""Find the impulses in one image's observations: AMF for salt and pepper, ACWMF for random values."""

from pathlib import Path

import numpy as np

from restore.arrays import from_planes, to_planes
from restore.detectors.acwmf import acwmf
from restore.detectors.amf import amf
from restore.study import store


def run(task: store.Task, output: Path) -> None:
    degraded, scale = store.Store(task["degraded"]), task["scale"]

    def detect(key: str) -> store.Record:
        observed = degraded.array(key)
        found = [
            amf(plane, task["window"], 0.0, scale) if task["cases"][key] == "salt-pepper" else acwmf(plane, scale)
            for plane in to_planes(observed)
        ]
        filtered, flagged = (from_planes(np.stack(planes), observed.ndim) for planes in zip(*found, strict=True))
        return {"image": filtered, "mask": ~flagged}

    store.write(task, output, task["cases"], detect)
