"""Denoise each channel of an image's observations with BM3D, once for all the methods that begin with that step."""

from pathlib import Path
from time import perf_counter

from restore.bm3d.denoising import denoise_channels
from restore.study import store


def run(task: store.Task, output: Path) -> None:
    degraded = store.Store(task["degraded"])

    def prefilter(key: str) -> store.Record:
        sigma = degraded.record(key)["sigma"]
        observed = (store.Store(task["detected"]) if task["cases"][key] else degraded).array(key)
        denoise_channels(observed[:16, :16], sigma, task["scale"])  # compile, off the clock
        started = perf_counter()
        return {"image": denoise_channels(observed, sigma, task["scale"]), "seconds": perf_counter() - started}

    store.write(task, output, task["cases"], prefilter)
