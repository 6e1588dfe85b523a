"""Score one method's restorations of one image, and save each as an ordinary picture."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np

from restore.arrays import Array
from restore.files.atomic import atomic
from restore.metrics.error import psnr, relative_error, snr
from restore.metrics.protocol import Protocol
from restore.study.job import Job
from restore.study.store import WHOLE, Record, truth_for

_COUNTED = {"iterations": "iteration", "seconds": "seconds"}


def _measure(metric: dict[str, Any], pair: tuple[Array, Array], scale: float) -> float:
    """A metric of a pair that the protocol has prepared. An ISNR is first a PSNR."""
    true, image = pair
    if metric["kind"] == "ssim":
        from restore.metrics.ssim import ssim

        return ssim(true, image, metric["range"] or scale, metric["variant"])
    if metric["kind"] in ("psnr", "isnr"):
        return psnr(true, image, true.max() if metric["peak"] == "max" else metric["peak"] or scale)
    return (snr if metric["kind"] == "snr" else relative_error)(true, image)


def _values(metrics: Record, true: Array, image: Array, observed: Callable[[], Array], scale: float) -> Record:
    pair, values = cache(lambda protocol: protocol.pair(true, image, scale)), {}
    for name, metric in metrics.items():
        protocol = Protocol(**metric["scoring"])
        values[name] = float(_measure(metric, pair(protocol), scale))
        if metric["kind"] == "isnr":  # the observation is taken as it is, neither clipped nor rounded
            values[name] -= _measure(metric, replace(protocol, result="exact").pair(true, observed(), scale), scale)
    return values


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
        case = spec["runs"][name]
        record, image, true = restored.record(name), restored.array(name), scale * original.array(WHOLE)
        true = truth_for(true, degraded.record(case))
        values = _values(spec["metrics"], true, image, lambda: degraded.array(case), scale)
        scored = {**degraded.record(case), **record, "values": values}
        trace = scored.pop("trace", {})
        scored |= {key: trace[column][-1] for key, column in _COUNTED.items() if trace.get(column)}
        if "iteration" in trace:
            curves = {key: _curve(spec["metrics"][key]["kind"], value, trace) for key, value in values.items()}
            scored["curves"] = {"iteration": trace["iteration"], "seconds": trace["seconds"]} | curves
        _save(job, folder / f"{name}.png", image / scale, deep)
        return scored

    job.store(spec["runs"], score)
