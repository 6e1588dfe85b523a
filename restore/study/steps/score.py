"""Score one method's restorations of one image, and save each as an ordinary picture."""

from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np

from restore.arrays import Array
from restore.files.atomic import atomic
from restore.metrics.error import psnr, relative_error, snr
from restore.study.job import Job
from restore.study.store import WHOLE, Record


def _measure(metric: dict[str, Any], true: Array, image: Array, scale: float) -> float:
    if metric["kind"] == "ssim":
        from restore.metrics.ssim import ssim

        return ssim(true, image, metric["range"] or scale, metric["variant"])
    if metric["kind"] == "psnr":
        return psnr(true, image, true.max() if metric["peak"] == "max" else metric["peak"] or scale)
    return (snr if metric["kind"] == "snr" else relative_error)(true, image)


def _curve(kind: str, value: float, trace: dict[str, list[float]]) -> list[float] | None:
    """A metric along the trace. All but SSIM follow from its last value and the mean squared errors."""
    if kind == "ssim":
        return trace.get("ssim")
    ratios = (np.array(trace["mse"]) + 1e-30) / (trace["mse"][-1] + 1e-30)
    return list(value * np.sqrt(ratios) if kind == "reerr" else value - 10 * np.log10(ratios))


def _save(job: Job, path: Path, image: Array, deep: bool) -> None:
    """An image on [0, 1] as a PNG, clipped, with 8 bits or with 16."""
    kind = np.uint16 if deep else np.uint8
    levels = np.rint(np.iinfo(kind).max * image.clip(0, 1)).astype(kind, order="C")
    with atomic(path) as partial:  # run lengths alone pack a photograph nearly as well, and several times faster
        partial.write_bytes(imagecodecs.png_encode(levels, level=1, strategy=3, filter=imagecodecs.PNG.FILTER.UP))
    job.files.append(path)


def run(job: Job) -> None:
    spec, folder, scale = job.spec, job.output[0].parent, job.spec["scale"]
    original, degraded, restored = job.open("image"), job.open("degraded"), job.open("restored")
    deep = original.peek(WHOLE).get("deep", False)
    if spec["true"] and "error" not in original.peek(WHOLE):
        _save(job, folder.with_name("true.png"), original.array(WHOLE), deep)

    def score(name: str) -> Record:
        record, image, true = restored.record(name), restored.array(name), scale * original.array(WHOLE)
        values = {key: float(_measure(metric, true, image, scale)) for key, metric in spec["metrics"].items()}
        scored = {**degraded.record(spec["runs"][name]), **record, "values": values}
        if trace := scored.pop("trace", None):
            curves = {key: _curve(spec["metrics"][key]["kind"], value, trace) for key, value in values.items()}
            scored |= {"iterations": trace["iteration"][-1], "seconds": trace["seconds"][-1]}
            scored["curves"] = {"iteration": trace["iteration"], "seconds": trace["seconds"]} | curves
        _save(job, folder / f"{name}.png", image / scale, deep)
        return scored

    job.store(spec["runs"], score)
