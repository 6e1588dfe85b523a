"""A test image on [0, 1]: a catalogued or built-in picture, or a user's file."""

from importlib import import_module
from pathlib import Path

import numpy as np
from PIL import Image

from restore.study.job import Job
from restore.study.stand_ins import built_in, fitted
from restore.study.store import ABOUT, WHOLE, Record


def _listed(spec: Record, file: str | None) -> Record:
    whole, step, inner = tuple(spec["shape"]), spec["step"], spec["inner"]
    shape, resample = (inner, inner, *whole[2:]) if inner else whole, Image.Resampling[spec["resample"].upper()]
    image = fitted(Image.open(file), shape, resample) if file else built_in(spec["built_in"], shape, resample)
    margins = [((outer - size) // 2, (outer - size + 1) // 2) for outer, size in zip(whole, shape, strict=True)]
    return {"image": np.pad(1 - image if spec["invert"] else image, margins)[::step, ::step]}


def run(job: Job) -> None:
    spec = job.spec
    original = job.open("original").record(WHOLE)["file"] if job.input["original"] else None
    if "file" in spec:
        about = {"source": "user", "origin": Path(spec["file"]).name, "sha256": spec["sha256"], "credit": ""}
    elif original:
        about = spec["listing"] | {"source": spec["source"]}
    else:
        source = "stand-in" if spec["listing"] else spec["source"]
        about = {"source": source, "origin": spec["built_in"], "sha256": "", "credit": "built in"}

    def load(key: str) -> Record:
        if key == ABOUT:
            return about
        if "file" in spec:  # by name: only a user's pictures depend on the codecs
            return import_module("restore.study.steps.user_image").load(spec)
        return _listed(spec, original)

    job.store([ABOUT, WHOLE], load)
