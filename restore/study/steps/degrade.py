"""Blur one image and add noise, once for each of its cases. Every method gets these same observations."""

from importlib import import_module

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError
from restore.metrics.protocol import to_8_bits
from restore.operators.degradation import add_noise, blur, sigma_for_bsnr
from restore.operators.kernels import psf
from restore.study.cases import OWN
from restore.study.job import Job
from restore.study.stand_ins import shake
from restore.study.store import WHOLE, Record, Store


def _level(blurred: Array, noise: dict[str, float], rules: Record) -> float:
    """The standard deviation of the Gaussian noise."""
    if "bsnr" in noise and rules.get("bsnr") == "norm":
        return float(np.sqrt(np.mean(blurred**2))) * 10 ** (-noise["bsnr"] / 20)
    if "bsnr" in noise:
        return sigma_for_bsnr(blurred, noise["bsnr"])
    stated, scale = noise.get("sigma", 0), rules["scale"]
    return (stated**0.5 if rules.get("sigma") == "variance" else stated) * scale / (rules["noise_scale"] or scale)


def noisy(blurred: Array, case: Record, rules: Record, gaussian: float | None = None) -> Record:
    """The observation of a blurred image on the solvers' scale. `gaussian`, if given, replaces the case's level.

    Its `sigma` is what a method may be told: the Gaussian and the Poisson noise together, over the whole image.
    """
    scale, noise, rng = rules["scale"], case["noise"], np.random.default_rng(case["seed"])
    if rules.get("observation") == "8-bit-before-noise":
        blurred = to_8_bits(blurred, scale)
    sigma = gaussian = _level(blurred, noise, rules) if gaussian is None else gaussian
    if photons := noise.get("poisson", 0) / scale:
        sigma = float(np.sqrt(gaussian**2 + blurred.clip(0).mean() / photons))
        blurred = rng.poisson(photons * blurred.clip(0)) / photons
    impulses = {"salt_pepper": noise.get("salt-pepper", 0), "random": noise.get("random", 0)}
    observed = add_noise(blurred, rng, sigma=gaussian, peak=scale, **impulses)
    if rules.get("observation") == "8-bit":
        observed = to_8_bits(observed, scale)
    return {"image": observed.astype(rules["precision"]), "sigma": sigma, "gaussian": gaussian, "seed": case["seed"]}


def _check(about: Record, true: Array, kernel: Array, case: Record) -> None:
    """Refuse a case that makes no sense for a user's picture."""
    rows, columns = about["size"]
    if kernel.shape[0] > rows or kernel.shape[1] > columns:
        raise RestoreError(
            f"{about['file']} ({columns}×{rows} pixels) is smaller than the blur {case['blur']} "
            f"({kernel.shape[1]}×{kernel.shape[0]}): use a larger picture"
        )
    if "bsnr" in case["noise"] and not np.ptp(true):
        raise RestoreError(f"{about['file']} is one flat shade, so a BSNR gives it no noise level: remove it")


def _kernel(job: Job, image: Store, name: str) -> Record:
    if name in job.spec["kernels"]:  # the codecs are imported by name: only such cases depend on them
        origin = job.located(job.spec["kernels"][name])
        read = import_module("restore.study.arrays").read_kernel
        return {"kernel": read(origin)} if origin else {"kernel": shake(), "stand_in": True}
    return {"kernel": image.array(WHOLE, "kernel") if name == OWN else psf(name)}


def _blurred(true: Array, kernel: Array, boundary: str) -> tuple[Array, Record]:
    """Valid convolution keeps only the pixels that saw nothing beyond the borders, and says which those are."""
    if boundary != "valid":
        return blur(true, kernel, boundary), {}
    window = [((n - 1) // 2, size - n // 2) for n, size in zip(kernel.shape, true.shape, strict=False)]
    if any(start >= stop for start, stop in window):
        raise RestoreError(
            f"valid convolution with a {kernel.shape[1]}×{len(kernel)} kernel leaves nothing of the image"
        )
    return blur(true, kernel)[tuple(slice(*ends) for ends in window)], {"window": window}


def run(job: Job) -> None:
    image, rules = job.open("image"), job.spec

    def degrade(name: str) -> Record:
        true, case = rules["scale"] * image.array(WHOLE), rules["cases"][name]
        found = _kernel(job, image, case["blur"])
        if "file" in image.record(WHOLE):
            _check(image.record(WHOLE), true, found["kernel"], case)
        if case["blur"] == OWN and image.has(WHOLE, "blurred"):
            observed = noisy(rules["scale"] * image.array(WHOLE, "blurred"), case, rules)
            return found | observed | {"sigma": float(np.hypot(observed["sigma"], rules["own_sigma"])), "real": True}
        blurred, where = _blurred(true, found["kernel"], rules["boundary"])
        stands_in = case["blur"] == OWN and rules["own_sigma"] and not case["noise"]  # for a capture that is missing
        return found | where | noisy(blurred, case, rules, rules["own_sigma"] if stands_in else None)

    job.store(rules["cases"], degrade)
