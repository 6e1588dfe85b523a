"""Blur one image and add noise, once for each of its cases. Every method gets these same observations."""

from pathlib import Path

import numpy as np

from restore.operators.degradation import add_noise, blur, sigma_for_bsnr
from restore.operators.kernels import psf
from restore.study import store


def run(task: store.Task, output: Path) -> None:
    scale = task["scale"]

    def degrade(key: str) -> store.Record:
        case = task["cases"][key]
        noise = case["noise"]
        true = scale * store.Store(task["image"]).array(store.WHOLE)
        blurred = blur(true, psf(case["blur"]), task["boundary"])
        sigma = noise.get("sigma", 0) * scale / task["noise_scale"]
        if "bsnr" in noise:
            sigma = sigma_for_bsnr(blurred, noise["bsnr"])
        observed = add_noise(
            blurred,
            np.random.default_rng(case["seed"]),
            sigma=sigma,
            salt_pepper=noise.get("salt-pepper", 0),
            random=noise.get("random", 0),
            peak=scale,
        )
        return {"image": observed.astype(task["precision"]), "sigma": sigma, "seed": case["seed"]}

    store.write(task, output, task["cases"], degrade)
