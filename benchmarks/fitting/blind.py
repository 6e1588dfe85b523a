"""Fit the constants of the blind estimate on generated shakes of the training pictures, and print them."""

from collections.abc import Callable
from dataclasses import replace
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal
from skimage.registration import phase_cross_correlation

from benchmarks.fitting.search import maximise
from benchmarks.fitting.training import crop, photographs
from benchmarks.measuring import image_folder
from benchmarks.situations import Shot, plain, shake
from restore.arrays import Array
from restore.automatic.blind.pyramid import free_kernel, refined
from restore.automatic.blind.views import View
from restore.automatic.impulses import Impulses
from restore.automatic.picture import Window
from restore.automatic.recipe import Recipe
from restore.methods.adaptive.fitted import BlindConstants

SIGMA, CLEAN_SIGMA = 3 / 255, 1 / 255  # of the restoration that is scored, for a noisy shot and a clean one


class Task(NamedTuple):
    """How many pictures, their side, the least and most that a shake measures, the kernel's frame, and a start."""

    pictures: int
    side: int
    shakes: tuple[int, int]
    frame: int
    start: dict[str, float]


SHORT = Task(34, 280, (11, 27), 55, {"sparsity": 1.5, "softest": 0.02, "ridge": 0.05, "faint": 0.05, "stray": 0.05})
LONG = Task(12, 512, (25, 55), 75, {"sparsity": 4.0, "softest": 0.03, "ridge": 0.05, "faint": 0.02, "stray": 0.01})
FINISH = {"sparsity": 1.5, "softest": 0.02, "ridge": 0.1, "faint": 0.02, "stray": 0.02}


def shots(pictures: dict[str, Array], task: Task, clean: bool = False) -> list[Shot]:
    """Every second shake is softened, as by a lens. With `clean`, half come from a camera with little noise."""
    rng, found = np.random.default_rng(2), []
    large = [picture for picture in pictures.values() if min(picture.shape[:2]) >= task.side / 2 + 100]
    for n, picture in enumerate(islice(cycle(large), task.pictures)):
        psf = ndimage.gaussian_filter(np.pad(shake(rng.uniform(*task.shakes), rng), 2), 0.6 * (n % 2))
        scene = np.atleast_3d(crop(picture, task.side, rng)).mean(axis=2)
        shot = plain(scene, psf, rng)
        if clean and n % 4 < 2:
            seen = 255 * signal.fftconvolve(scene, psf, "valid") + rng.normal(0, 0.5, shot.seen.shape)
            shot = replace(shot, seen=seen.clip(0, 255))
        found.append(shot)
    return found


def views(shot: Shot) -> list[View]:
    planes = (shot.seen[None] / 255).astype(np.float32)
    return [View.of(Window(planes, np.ones(planes.shape, bool)), planes >= 1)]


def score(shot: Shot, kernel: Array) -> float:
    """The PSNR of the restoration once it is aligned with the truth, and no less than the input's."""
    grey, known = (shot.seen / 255).astype(np.float32), np.ones(shot.seen.shape, bool)
    sigma = SIGMA if shot.seen.dtype == np.uint8 else CLEAN_SIGMA
    recipe = Recipe(kernel, Impulses("none", 0, 1), sigma, float(grey.std()), float(grey.mean()))
    restored = 255 * recipe.rehearse(Window(grey[None], known[None]))[0][0]
    taper = np.outer(*(signal.windows.tukey(n, 0.3) for n in grey.shape))
    pair = [taper * (image - image.mean()) for image in (shot.true, restored)]
    shift = phase_cross_correlation(*pair, upsample_factor=8, normalization=None)[0]
    return max(shot.psnr(ndimage.shift(restored, shift, mode="nearest")), shot.psnr(shot.seen))


def fit(
    training: list[Shot], estimate: Callable[[int, BlindConstants], Array], start: dict[str, float]
) -> BlindConstants:
    """`estimate` gives the kernel of the picture with this number."""

    def mean(values: dict[str, float]) -> float:
        return float(np.mean([score(shot, estimate(n, BlindConstants(**values))) for n, shot in enumerate(training)]))

    return BlindConstants(**maximise(mean, start, sweeps=2))


def fit_search(pictures: dict[str, Array], task: Task) -> BlindConstants:
    training = shots(pictures, task)
    return fit(training, lambda n, constants: free_kernel(views(training[n]), task.frame, constants), task.start)


def fit_finish(pictures: dict[str, Array], search: BlindConstants) -> BlindConstants:
    training = shots(pictures, SHORT, clean=True)
    found = [free_kernel(views(shot), SHORT.frame, search) for shot in training]
    return fit(training, lambda n, constants: refined(views(training[n]), found[n], SHORT.frame, constants), FINISH)


def main() -> None:
    pictures = photographs(image_folder(__doc__))
    print("SHORT_BLUR =", short := fit_search(pictures, SHORT))
    print("LONG_BLUR =", fit_search(pictures, LONG))
    print("FINISH =", fit_finish(pictures, short))


if __name__ == "__main__":
    main()
