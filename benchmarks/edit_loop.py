"""The author's loop on a study of one cell: a run after an edit, and `evaluate`, against a run with nothing to do."""

import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from benchmarks.measuring import image_folder

SPEC = """
version: 1
title: One cell
images: {camera: {picture: camera}}
methods: {mine: {method: mine}}
tables: {1: {cases: [{images: [camera], blurs: ["disk:3"], noises: [sigma=0.01]}], metrics: [psnr]}}
"""
METHOD = """
import restore
class Mine(restore.Method):
    name = "mine"
    def iterate(self, problem):
        yield problem.linear_step(1, {weight} * problem.laplacian)(problem.zeros())
"""
RUN, EVALUATE = ["-m", "restore", "reproduce", "one"], ["-c", "import restore; restore.Study('one').evaluate('mine')"]


def seconds(folder: Path, words: list[str], weight: float) -> float:
    (folder / "methods" / "mine.py").write_text(METHOD.format(weight=weight))
    started = perf_counter()
    subprocess.run(
        [sys.executable, *words], cwd=folder, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    return perf_counter() - started


def main() -> None:
    image_folder(__doc__)
    with tempfile.TemporaryDirectory() as name:
        for part in ("methods", "studies"):
            (Path(name) / part).mkdir()
        (Path(name) / "studies" / "one.yaml").write_text(SPEC)
        rounds = [[seconds(Path(name), words, 0.01 * n) for words in (RUN, EVALUATE, RUN)] for n in range(1, 5)]
    edited, evaluated, idle = map(min, zip(*rounds, strict=True))
    print(f"A run with nothing to do takes {idle:.1f} s.")
    print(f"After an edit it takes {edited / idle:.2f} times as long, and `evaluate` {evaluated / idle:.2f} times.")


if __name__ == "__main__":
    main()
