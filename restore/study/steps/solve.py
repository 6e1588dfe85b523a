"""Run one method on every case of one image."""

from importlib import import_module
from typing import Any

from restore.arrays import Array
from restore.study.job import Job
from restore.study.observation import Observation
from restore.study.setting import Setting
from restore.study.store import WHOLE, Record


def _is_traced(iteration: int) -> bool:
    """Every iteration at first, then ever fewer: enough for a smooth curve at little cost."""
    return iteration % max(1 << iteration.bit_length() >> 5, 1) == 0


def run(job: Job) -> None:
    warm = set()

    def solve(name: str) -> Record:
        case = job.spec["runs"][name]
        if job.spec["fitted"] and (value := job.open("fitted").record(WHOLE)["value"]) is not None:
            case["parameters"][job.spec["fitted"]] = value
        observation = Observation.stored(job, case)
        setting = Setting(job.spec, case, observation)
        tuned = job.open("tuned").record(case["search"]) if case["search"] else {"values": {}, "at_edge": []}
        if case["impulses"] not in warm:  # a mask may call for other compiled code
            setting.warm_up(tuned["values"])
            warm.add(case["impulses"])

        def measure(image: Array) -> dict[str, Any]:
            measures = {"mse": setting.squared_error(image)}
            if case["ssim"]:  # imported by name: only the jobs that plot it depend on that code
                measures["ssim"] = import_module("restore.metrics.ssim").ssim(observation.true, image, *case["ssim"])
            return measures

        result = setting.solve(tuned["values"], lambda n, image: measure(image) if _is_traced(n) else None)
        rows = [row for row in result._rows[:-1] if "mse" in row] + [{**result._rows[-1], **measure(result.image)}]
        trace = {column: [row[column] for row in rows] for column in rows[-1] if all(column in row for row in rows)}
        trace["seconds"] = [observation.head_start + seconds for seconds in trace.get("seconds", ())]
        return {
            "image": result.image,
            "parameters": result.parameters,
            "tuned": tuned["values"],
            "at_edge": tuned["at_edge"],
            "cropped": tuned.get("cropped", False),
            "converged": result.converged,
            "trace": trace,
        }

    job.store(job.spec["runs"], solve)
