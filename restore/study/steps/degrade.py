"""Blur one image and add noise, once for each of its cases. Every method gets these same observations."""

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError
from restore.operators.degradation import add_noise, blur, sigma_for_bsnr
from restore.operators.kernels import psf
from restore.study.job import Job
from restore.study.store import WHOLE, Record


def degraded(true: Array, case: Record, rules: Record, sigma: float | None = None) -> Record:
    """The observation of an image that is on the solvers' scale. `sigma`, if given, replaces the case's level."""
    scale, noise = rules["scale"], case["noise"]
    blurred = blur(true, psf(case["blur"]), rules["boundary"])
    if sigma is None and "bsnr" in noise:
        by_norm = float(np.sqrt(np.mean(blurred**2))) * 10 ** (-noise["bsnr"] / 20)
        sigma = by_norm if rules.get("bsnr") == "norm" else sigma_for_bsnr(blurred, noise["bsnr"])
    elif sigma is None:
        stated = noise.get("sigma", 0)
        sigma = (stated**0.5 if rules.get("sigma") == "variance" else stated) * scale / (rules["noise_scale"] or scale)
    impulses = {"salt_pepper": noise.get("salt-pepper", 0), "random": noise.get("random", 0)}
    observed = add_noise(blurred, np.random.default_rng(case["seed"]), sigma=sigma, peak=scale, **impulses)
    return {"image": observed.astype(rules["precision"]), "sigma": sigma, "seed": case["seed"]}


def _check(about: Record, true: Array, case: Record) -> None:
    """Refuse a case that makes no sense for a user's picture."""
    (rows, columns), kernel = about["size"], psf(case["blur"])
    if kernel.shape[0] > rows or kernel.shape[1] > columns:
        raise RestoreError(
            f"{about['file']} ({columns}×{rows} pixels) is smaller than the blur {case['blur']} "
            f"({kernel.shape[1]}×{kernel.shape[0]}): use a larger picture"
        )
    if "bsnr" in case["noise"] and not np.ptp(true):
        raise RestoreError(f"{about['file']} is one flat shade, so a BSNR gives it no noise level: remove it")


def run(job: Job) -> None:
    image = job.open("image")

    def degrade(name: str) -> Record:
        true, case = job.spec["scale"] * image.array(WHOLE), job.spec["cases"][name]
        if "file" in image.record(WHOLE):
            _check(image.record(WHOLE), true, case)
        return degraded(true, case, job.spec)

    job.store(job.spec["cases"], degrade)
