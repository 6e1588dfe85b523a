"""The workflow's own overhead: 10 to 10,000 images of 32², restored by the Wiener filter on two cores."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
from PIL import Image

from benchmarks.measuring import image_folder

_SPEC = """
version: 1
title: Many small images
images:
  all: {file: pictures}
methods:
  wiener: {method: wiener}
tables:
  "1":
    cases: [{images: [all], blurs: ["gaussian:5,1"], noises: [sigma=0.02]}]
"""


def write_study(directory: Path, images: int) -> None:
    """The study `many`, on so many random pictures."""
    (folder := directory / "studies" / "pictures").mkdir(parents=True)
    for n in range(images):
        Image.fromarray(np.random.default_rng(n).integers(256, size=(32, 32), dtype=np.uint8)).save(folder / f"{n}.png")
    (directory / "studies" / "many.yaml").write_text(_SPEC, encoding="utf-8")


def reproduce(directory: Path) -> tuple[float, float]:
    """The seconds that a run takes, and the peak megabytes of its main process."""
    started, command = perf_counter(), ["restore", "reproduce", "many", "--cores", "2"]
    with subprocess.Popen([sys.executable, "-m", *command], cwd=directory, stdout=sys.stderr) as run:
        _, status, usage = os.wait4(run.pid, 0)
    if status:
        sys.exit("the run failed")
    return perf_counter() - started, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> None:
    image_folder(__doc__)
    print(f"| images | first run, s | MB | run with nothing to do, s |\n{'|---' * 4}|")
    for images in (10, 100, 1000, 10_000):
        with tempfile.TemporaryDirectory() as scratch:
            write_study(Path(scratch), images)
            (first, megabytes), (again, _) = reproduce(Path(scratch)), reproduce(Path(scratch))
        print(f"| {images} | {first:.1f} | {megabytes:.0f} | {again:.1f} |", flush=True)


if __name__ == "__main__":
    main()
