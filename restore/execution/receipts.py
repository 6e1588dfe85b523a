"""What each file was made from, kept among the results.

Snakemake's rerun triggers rest on .snakemake/, and trust any file that it has no record of. They also count a job
that recorded a failed case as done. A receipt settles both: a job whose receipt does not vouch for it is forced.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from restore.files.atomic import write_text
from restore.sources import sha256
from restore.study.cases import digest
from restore.study.job import Job
from restore.study.store import Record

FOLDER = Path("results/.receipts")


def _path(file: str | Path) -> Path:
    return FOLDER / f"{file}.json"


def read(file: str | Path) -> Record:
    """A file's receipt. It is empty for a file that no job has finished."""
    with suppress(OSError, ValueError):
        return {} if Path(file).is_absolute() else json.loads(_path(file).read_bytes())
    return {}


def recipe(params: Any, inputs: Iterable[str]) -> str:
    """A digest of a job's slice of the spec, its code, and the contents of its inputs."""
    return digest(params.spec, params.code, [read(file).get("content") for file in inputs])


def vouches(job: Any) -> bool:
    """Whether a job of Snakemake's is finished, without failures, from what it would be given now."""
    receipt = read(job.output[0])
    return is_current(job) and not (receipt["failures"] or receipt.get("again"))


def is_current(job: Any) -> bool:
    """Whether a job's receipt is for what it would be given now, and the files that it lists are all there."""
    receipt = read(job.output[0])
    return receipt.get("recipe") == recipe(job.params, job.input) and all(Path(f).exists() for f in receipt["files"])


def withdraw(outputs: Iterable[Path]) -> None:
    """Remove these files' receipts, and the further files that they list."""
    for output in outputs:
        for file in read(output).get("files", ()):
            if Path("results") in Path(file).parents and ".." not in Path(file).parts:
                Path(file).unlink(missing_ok=True)
        _path(output).unlink(missing_ok=True)


def add_failure(output: Path, cause: str) -> None:
    receipt = read(output)
    write_text(_path(output), json.dumps(receipt | {"failures": [*receipt["failures"], cause]}))


def write(job: Job, facts: Record) -> None:
    """Write a receipt for each of a job's outputs. The first output's, which counts as the job's, is written last."""
    receipt = facts | job.remarks | {"failures": job.failures, "files": [file.as_posix() for file in job.files]}
    for output in reversed(job.output):
        write_text(_path(output), json.dumps(receipt | {"content": sha256(output)}))
