"""A catalogued or built-in test image, on [0, 1]."""

from pathlib import Path

from PIL import Image

from restore.study import store
from restore.study.stand_ins import built_in, fitted


def run(task: store.Task, output: Path) -> None:
    def load(_: str) -> store.Record:
        shape, step = tuple(task["shape"]), task["step"]
        image = fitted(Image.open(task["path"]), shape) if task["path"] else built_in(task["built_in"], shape)
        return {"image": image[::step, ::step]}

    store.write(task, output, [store.WHOLE], load)
