"""One picture as a target. The `score` rule has written it with the others of its folder, unless its case failed."""

from restore.errors import RestoreError
from restore.study.job import Job


def run(job: Job) -> None:
    (path,) = job.output
    if not path.exists():
        record = job.open("scores").peek(job.spec["run"])
        raise RestoreError(f"{path} was not made: {record.get('error', 'run again')}")
    path.touch()
