"""Denoise each channel of an image's observations with BM3D, once for all the methods that begin with that step."""

from time import perf_counter

from restore.bm3d.denoising import denoise_channels
from restore.study.job import Job
from restore.study.store import Record


def run(job: Job) -> None:
    degraded, scale = job.open("degraded"), job.spec["scale"]

    def prefilter(name: str) -> Record:
        sigma = degraded.record(name)["sigma"]
        observed = (job.open("detected") if job.spec["cases"][name] else degraded).array(name)
        denoise_channels(observed[:16, :16], sigma, scale)  # compile, off the clock
        started = perf_counter()
        return {"image": denoise_channels(observed, sigma, scale), "seconds": perf_counter() - started}

    job.store(job.spec["cases"], prefilter)
