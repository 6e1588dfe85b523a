"""One iteration of each method, as a multiple of the bare transforms that it needs, in the same precision."""

from functools import partial
from typing import Any

import numpy as np
from scipy import fft, ndimage

import restore
from benchmarks.measuring import image_folder, least_seconds
from restore.arrays import Array, to_planes
from restore.methods import registry
from restore.noises.mixture import add_noise
from restore.operators.blurring import blur
from restore.operators.framelets import FILTERS
from restore.study.data.built_in import built_in

# The pairs of forward and inverse transforms in one iteration, where that is not one.
PAIRS = {"hybrid-tv": 3, "htv": 2, "adm3": 3, "admgb": 4.5}
REFLEXIVE = ("adm2", "adm3", "admgb")
WITH_FRAMELETS = ("frame", "firm-frame-tv")
_OTHERS = ("auto", "best", "bicubic", "bm3d", "idbp", "pnp", "richardson-lucy", "wiener")
ITERATIVE = [name for name in registry.BUILT_IN if name not in _OTHERS]


def observation(shape: tuple[int, ...], precision: type) -> Array:
    blurred = blur(built_in("astronaut" if shape[2:] else "camera", shape), restore.psf("average:9"))
    return add_noise(blurred, np.random.default_rng(0), sigma=3 / 255).astype(precision)


def iteration(name: str, image: Array, **options: Any) -> float:
    """The mean time of the last 24 of 120 iterations, or of 30 for a large image."""
    count = 30 if image.shape[0] > 1000 else 120
    parameters: dict[str, Any] = registry.find(name).for_noise(3 / 255) | {"tol": 0, "max_iter": count} | options
    parameters.pop("sigma", None)  # SP-ADMM's BM3D step is not an iteration
    return float(np.diff(restore.solve(name, image, "average:9", **parameters).history["seconds"])[-24:].mean())


def framelets(image: Array) -> None:
    """Two levels of analysis, and as much again for the synthesis."""
    for _ in range(4):
        for down in [ndimage.correlate1d(image, taps, 0, mode="wrap") for taps in FILTERS]:
            for taps in FILTERS:
                ndimage.correlate1d(down, taps, 1, mode="wrap")


def row(name: str, shape: tuple[int, ...], precision: type) -> None:
    image, reflexive = observation(shape, precision), name in REFLEXIVE
    planes = to_planes(image)

    def pair() -> None:
        for plane in planes:
            fft.idctn(fft.dctn(plane)) if reflexive else fft.irfft2(fft.rfft2(plane), plane.shape)

    # The two sides take turns, so that a busy spell of the machine does not fall on one of them alone.
    boundary, rounds = "reflexive" if reflexive else "periodic", 2 if image.size > 2e6 else 4
    times = [(iteration(name, image, boundary=boundary), least_seconds(pair, 20)) for _ in range(rounds)]
    ours, transforms = np.min(times, axis=0) * (1, PAIRS.get(name, 1))
    needs = f"{PAIRS.get(name, 1)} {'DCT' if reflexive else 'FFT'}"
    remark = ""
    if name in WITH_FRAMELETS:
        needs, remark = needs + " + framelets", f" ({ours / transforms:.2f} of the FFT alone)"
        transforms += least_seconds(partial(framelets, image))
    size, ratio = f"{shape[1]}×{shape[0]}{', colour' if shape[2:] else ''}, {np.dtype(precision)}", ours / transforms
    print(f"| {name} | {size} | {needs} | {1000 * ours:.2f} | {ratio:.2f}{remark} |")


def main() -> None:
    image_folder(__doc__)
    print(f"| method | image | pairs of transforms | ms | ratio |\n{'|---' * 5}|")
    for name in ("ftvd", "sp-admm"):
        for shape in ((256, 256), (512, 512), (2048, 2048), (321, 481), (512, 768, 3)):
            row(name, shape, np.float32)
        row(name, (512, 512), np.float64)
    for name in ITERATIVE:
        if name not in ("ftvd", "sp-admm"):
            row(name, (512, 512), np.float64 if name == "hybrid-tv" else np.float32)


if __name__ == "__main__":
    main()
