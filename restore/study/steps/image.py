"""A test image on [0, 1]: a catalogued or built-in picture, or a user's file."""

from importlib import import_module
from pathlib import Path

import numpy as np
from PIL import Image

from restore.study.job import Job
from restore.study.stand_ins import built_in, fitted, shake
from restore.study.store import ABOUT, WHOLE, Record


def _listed(spec: Record, file: str | None) -> Record:
    whole, step, inner = tuple(spec["shape"]), spec["step"], spec["inner"]
    shape, resample = (inner, inner, *whole[2:]) if inner else whole, Image.Resampling[spec["resample"].upper()]
    image = fitted(Image.open(file), shape, resample) if file else built_in(spec["built_in"], shape, resample)
    margins = [((outer - size) // 2, (outer - size + 1) // 2) for outer, size in zip(whole, shape, strict=True)]
    return {"image": np.pad(1 - image if spec["invert"] else image, margins)[::step, ::step]}


def _loaded(spec: Record, origins: dict[str, Record | None]) -> Record:
    """The codecs are imported by name, so that only the images that need them depend on them."""
    sharp, kernel = origins["image"], origins.get("kernel")
    if all(origins.values()) and sharp and spec["from_files"]:
        return import_module("restore.study.steps.from_files").load(origins, spec["step"], spec["shrink"])
    if "built_in" not in spec:  # a user's file, whose catalogued kernel is missing
        return import_module("restore.study.steps.from_files").load({"image": sharp}, spec["step"], spec["shrink"]) | {
            "kernel": shake()
        }
    found = _listed(spec, sharp["file"] if sharp and not spec["from_files"] else None)
    if "kernel" in origins:
        found["kernel"] = import_module("restore.study.arrays").read_kernel(kernel) if kernel else shake()
    return found


def run(job: Job) -> None:
    spec = job.spec
    origins = {name: job.located(origin) for name, origin in spec["origins"].items()}
    sharp = origins.setdefault("image", None)
    if "built_in" not in spec and sharp:
        about = {"source": spec["source"], "origin": Path(sharp["file"]).name, "sha256": sharp["sha256"], "credit": ""}
    elif sharp:
        about = spec["listing"] | {"source": spec["source"]}
    else:
        about = {"source": spec["source"], "origin": spec["built_in"], "sha256": "", "credit": "built in"}
    if not all(origins[name] for name in spec["origins"]):
        about["source"] = "stand-in"
    job.store([ABOUT, WHOLE], lambda key: about if key == ABOUT else _loaded(spec, origins))
