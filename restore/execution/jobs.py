"""Making tasks' files, and stamping them. This needs no Snakemake."""

from pathlib import Path

from restore.errors import RestoreError, cause_of
from restore.execution import ownership, process
from restore.execution.batches import Batch
from restore.execution.notices import say
from restore.files.atomic import write_text
from restore.sources import sha256
from restore.study.config import Config
from restore.study.tasks.stamps import Stamp
from restore.study.tasks.task import Failure, Task


def log_of(task: Task, config: Config) -> str:
    """The log of a task that computes, as its rule names it."""
    folder = task.output.parent.as_posix().removeprefix(f"{config.work}/").removeprefix(f"{config.pictures}/")
    return f"{config.work}/_logs/{folder}/{task.step}.log"


def make(logs: dict[Task, str]) -> list[Stamp]:
    """Compute tasks whose inputs are finished, each with its log."""
    try:
        for task, log in logs.items():
            ownership.clear(task)
            Path(log).parent.mkdir(parents=True, exist_ok=True)
        return [_stamp(task, ending) for task, ending in zip(logs, process.compute(logs), strict=True)]
    except OSError as error:
        raise RestoreError(f"{task.output} cannot be written: {error.strerror or cause_of(error)}") from None
    finally:
        say(sentence for task in logs for sentence in ownership.moved(task))


def make_batch(batch: Batch, log: str, config: Config, is_forced: bool) -> list[Stamp]:
    """Compute a batch's members, or unless it is forced only those that are unfinished."""
    logs = {task: log_of(task, config) for task in (batch.members if is_forced else batch.unfinished())}
    write_text(Path(log), "".join(f"See {path}\n" for path in logs.values()))
    made = make(logs)
    write_text(batch.output, "".join(f"{task.output.as_posix()}\n" for task in batch.members))
    return made


def _stamp(task: Task, ending: process.Ending) -> Stamp:
    """A failure is stamped too, with a key that no plan can match."""
    input_keys = [stamp.key if (stamp := Stamp.read(each.output)) else "" for each in task.inputs]
    notes, failures, code = ending.notes, ending.notes.failures, ending.code.joined(*ending.notes.reused)
    if ending.crash:
        task.record_crash(Failure(ending.crash, notes.log))
        failures.append(ending.crash)
    edited = [file.path for file in task.files if sha256(file.path) != file.sha256]
    failures += [f"{path} was edited during the run: run again" for path in edited[:1]]
    stamp = Stamp(
        key="failed" if failures else (notes.became or task).key_with(input_keys, code),
        code=code,
        source=code.digest()[0],
        files={file.as_posix(): sha256(file) for file in (*task.outputs, *notes.files)},
        failures=list(dict.fromkeys(failures)),
        again=notes.again,
        log=notes.log,
        kind=task.size.kind,
        kilosamples=task.size.kilosamples,
        seconds=ending.seconds,
        megabytes=ending.megabytes,
    )
    stamp.write(task.output)
    if not failures:
        task.remember(code)
    return stamp
