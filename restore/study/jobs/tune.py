"""Tune one method for the best PSNR, or pass on the values that an earlier search found."""

import math
from pathlib import Path

from restore.errors import DivergenceError
from restore.study import store
from restore.study.search import search


def run(task: store.Task, output: Path) -> None:
    def tune(key: str) -> store.Record:
        case = task["cases"][key]
        if "known" in case:
            return case["known"]
        from restore.study.setting import Setting

        settings = [Setting(task, files, case) for files in task["files"]]

        def loss(parameters: store.Record) -> float:
            try:
                return sum(math.log(s.squared_error(s.solve(parameters).image) + 1e-30) for s in settings)
            except DivergenceError:
                return math.inf

        values, at_edge = search(loss, case["space"], task["budget"])
        return {"values": values, "at_edge": at_edge}

    store.write(task, output, task["cases"], tune)
