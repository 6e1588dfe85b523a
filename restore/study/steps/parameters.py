"""Gather the results of one study's searches into a file of tuned parameters."""

from restore.errors import RestoreError
from restore.study import tuned
from restore.study.job import Job
from restore.study.store import ABOUT, Store


def run(job: Job) -> None:
    on_stand_ins = any(Store(path).peek(ABOUT).get("source") == "stand-in" for path in job.input["images"])
    if (on_stand_ins or job.spec["smoke"]) and not job.spec["stand_ins"]:
        raise RestoreError(f"{job.output[0]} is for values tuned on the real images: give them with --images DIR")
    rows = []
    for path in job.input["searches"]:
        for key, record in Store(path).records.items():
            if "error" in record:
                raise RestoreError(f"tuning failed: {record['error']} (see {record['log']})")
            rows.append(record | {"search": key})
    tuned.write(job.output[0], sorted(rows, key=lambda row: [str(value) for value in row.values()]))
