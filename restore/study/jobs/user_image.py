"""A user's own test image, on [0, 1]."""

from pathlib import Path

from restore.files.images import read_plain
from restore.study import store


def run(task: store.Task, output: Path) -> None:
    step = task["step"]
    store.write(task, output, [store.WHOLE], lambda _: {"image": read_plain(Path(task["path"]))[::step, ::step]})
