"""The time and memory of `restore.deblur` with `auto`, each size in a fresh process, start-up included."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.measuring import verdict
from restore.arrays import Array

# Label, shape, and the targets in seconds and gigabytes.
SIZES = (("512² grey", (512, 512), 3, None), ("512² colour", (512, 512, 3), 3, None))
PHOTOGRAPH = ("12 MP colour", (3000, 4000, 3), 60, 2)
HUGE = ("120 MP grey", (10_000, 12_000), None, 2 * 0.12 + 0.5)


def write_case(folder: Path, images: Path | None, shape: tuple[int, ...]) -> None:
    """An 8-bit picture of this shape, with noise of 2 grey levels: a blurred scene, mirrored to fill it."""
    from benchmarks.deblur_scenes import kernels, photograph, scenes

    psf = kernels()["disc r 4"]
    scene = next(scene for scene in scenes(images, 512).values() if scene.ndim == len(shape))
    _, blurred = photograph(scene, psf, 0)
    strip = np.pad(blurred, [(0, 0), (0, shape[1]), (0, 0)][: len(shape)], "symmetric")[:, : shape[1]]
    strip = 255 * np.concatenate([strip, strip[::-1]])
    rng, image = np.random.default_rng(0), np.empty(shape, np.uint8)
    for top in range(0, shape[0], len(strip)):
        part: Array = image[top : top + len(strip)]
        part[...] = np.rint(strip[: len(part)] + rng.normal(0, 2, part.shape)).clip(0, 255)
    np.save(folder / "image.npy", image)
    np.save(folder / "psf.npy", psf)


def restore_case(folder: Path) -> None:
    """Restore the picture in this process, and print the processor seconds and the peak memory in gigabytes."""
    import restore

    restore.deblur(np.load(folder / "image.npy"), np.load(folder / "psf.npy"), dtype=np.uint8)
    status = Path("/proc/self/status")  # on Linux, ru_maxrss starts from the parent's peak
    if status.exists():
        peak = 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    else:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps([time.process_time(), peak / 1e9]))


def measure(images: Path | None, shape: tuple[int, ...]) -> tuple[float, float, float]:
    """Elapsed seconds, processor seconds and peak gigabytes."""
    with tempfile.TemporaryDirectory() as folder:
        write_case(Path(folder), images, shape)
        command = [sys.executable, "-m", "benchmarks.deblur_speed", "--case", folder]
        started = time.perf_counter()
        processor, memory = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        return time.perf_counter() - started, processor, memory


def main() -> None:
    """Print one row for each size."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--images", type=Path, help="a folder with a grey and a colour picture")
    parser.add_argument("--huge", action="store_true", help="add 120 megapixels, which takes minutes")
    parser.add_argument("--case", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.case:
        restore_case(options.case)
        return
    measure(options.images, (64, 64))  # compiles, if this is the first run
    print("| picture | elapsed | processor | peak memory | target | |\n|---|---:|---:|---:|---|---|")
    for label, shape, seconds, gigabytes in (*SIZES, PHOTOGRAPH, *[HUGE] * options.huge):
        elapsed, processor, memory = measure(options.images, shape)
        target = ", ".join(f"under {limit:g} {unit}" for limit, unit in ((seconds, "s"), (gigabytes, "GB")) if limit)
        met = verdict(elapsed < (seconds or np.inf) and memory < (gigabytes or np.inf))
        print(f"| {label} | {elapsed:.1f} s | {processor:.1f} s | {memory:.2f} GB | {target} | {met} |", flush=True)


if __name__ == "__main__":
    main()
