"""Score one method's restorations of one image, and cut the views that the report shows."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from restore.arrays import Array
from restore.metrics.error import psnr, relative_error, snr
from restore.study import store

VIEW = 256  # the report shows at most this many pixels of each side, from the middle


def _view(image: Array) -> bytes:
    top, left = (max(size - VIEW, 0) // 2 for size in image.shape[:2])
    levels = np.rint(255 * image[top : top + VIEW, left : left + VIEW].clip(0, 1)).astype(np.uint8)
    buffer = io.BytesIO()
    Image.fromarray(levels).save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()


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


def run(task: store.Task, output: Path) -> None:
    restored, degraded, scale = store.Store(task["restored"]), store.Store(task["degraded"]), task["scale"]

    def score(key: str) -> store.Record:
        case = task["cases"][key]
        record, image = restored.record(key), restored.array(key)
        true = scale * store.Store(task["image"]).array(store.WHOLE)
        values = {name: float(_measure(metric, true, image, scale)) for name, metric in task["metrics"].items()}
        scored = {**degraded.record(case["observation"]), **record, "values": values}
        if trace := scored.pop("trace", None):
            curves = {name: _curve(task["metrics"][name]["kind"], value, trace) for name, value in values.items()}
            scored |= {"iterations": trace["iteration"][-1], "seconds": trace["seconds"][-1]}
            scored["curves"] = {"iteration": trace["iteration"], "seconds": trace["seconds"]} | curves
        if case["view"]:
            scored["after.png"] = _view(image / scale)
            scored["before.png"] = _view(degraded.array(case["observation"]) / scale)
        return scored

    store.write(task, output, task["cases"], score)
