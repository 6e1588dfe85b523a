"""A user's own test image, on [0, 1]."""

from pathlib import Path

from restore.errors import RestoreError
from restore.files.images import read_plain
from restore.study import store
from restore.study.catalogue import sha256


def run(task: store.Task, output: Path) -> None:
    def load(_: str) -> store.Record:
        path, step = Path(task["path"]), task["step"]
        image = read_plain(path)
        if sha256(path) != task["sha256"]:
            raise RestoreError(f"{path} was replaced during the run: run again")
        return {"image": image[::step, ::step]}

    store.write(task, output, [store.WHOLE], load)
