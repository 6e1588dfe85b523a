"""Isotropic TV deblurring at 512² in float32: time to come within 1e-3 of the optimal objective, on one core."""

import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from skimage import data, io

import restore
from benchmarks.measuring import HERE, image_folder, run_peer
from benchmarks.tv_peers import CLOSE, MU, centred, iterating, objective, one_core, race
from restore.noises.mixture import add_noise
from restore.operators.blurring import blur
from restore.report.formats.figure import canvas, save

PLOT = HERE.parent / "docs" / "race.png"


class _FinishedError(Exception):
    pass


def ours(observed: np.ndarray, kernel: np.ndarray, penalty: float, finished: Callable[[Any], bool]) -> None:
    def watch(_: int, image: np.ndarray) -> None:
        if finished(image):
            raise _FinishedError

    with suppress(_FinishedError):
        restore.solve("ftvd", observed, kernel, mu=MU, beta=penalty, tol=0, callback=watch)


def plot(records: dict[str, Any]) -> None:
    figure = canvas(5.2, 3)
    axis = figure.subplots()
    for name, record in records.items():
        axis.loglog(record["seconds"], record["gaps"], label=name, marker="o", markevery=[-1])
    axis.axhline(CLOSE, color="black", linewidth=0.6)
    axis.set(xlabel="seconds on one core, set-up included", ylabel="objective / optimum − 1")
    axis.legend()
    save(figure, PLOT)


def main() -> None:
    folder = image_folder(__doc__)
    one_core()
    clean, kernel = (io.imread(folder / "boat512.png") if folder else data.camera()) / 255, restore.psf("average:9")
    observed = add_noise(blur(clean, kernel), np.random.default_rng(0), sigma=3 / 255).astype(np.float32)
    converged = restore.solve("ftvd", observed.astype(np.float64), kernel, mu=MU, beta=60, tol=0, max_iter=2000).image
    optimum = objective(converged, observed, np.fft.rfft2(centred(kernel, observed.shape)))
    problem: dict[str, Any] = {"observed": observed, "kernel": kernel, "optimum": optimum}
    records = {"restore": race(ours, problem)}
    with tempfile.TemporaryDirectory() as scratch:
        source, target = Path(scratch, "problem.npz"), Path(scratch, "result.npz")
        np.savez(source, **problem)
        for peer in ("SCICO", "SPORCO"):
            run_peer("tv_peers.py", peer, source, target)
            records[peer] = dict(np.load(target))
    print("| solver | best β | iterations | RMS from the optimum | ms in all | ms iterating | speed-ups |")
    print("|---" * 7 + "|")
    own = np.array([records["restore"]["seconds"][-1], iterating(records["restore"])])
    for name, record in records.items():
        distance = np.sqrt(np.mean((record["image"] - converged) ** 2))
        if not 0 <= record["gaps"][-1] <= CLOSE or distance > 0.005:
            sys.exit(f"{name} did not reach the same optimum")
        seconds = np.array([record["seconds"][-1], iterating(record)])
        ratios = ", ".join(f"{ratio:.1f}" for ratio in seconds / own if name != "restore")
        print(
            f"| {name} | {record['penalty']:g} | {len(record['gaps'])} | {distance:.4f} "
            f"| {1000 * seconds[0]:.0f} | {1000 * seconds[1]:.0f} | {ratios} |"
        )
    plot(records)


if __name__ == "__main__":
    main()
