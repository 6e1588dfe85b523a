"""Fit the constants of the blind estimate on generated shakes of the training pictures, and print them."""

from itertools import cycle, islice

import numpy as np
from scipy import ndimage, signal
from skimage.registration import phase_cross_correlation

from benchmarks.fitting.search import maximise
from benchmarks.fitting.training import crop, photographs
from benchmarks.measuring import image_folder
from benchmarks.situations import Shot, plain, shake
from restore.arrays import Array
from restore.automatic.blind.pyramid import View, free_kernel
from restore.automatic.impulses import Impulses
from restore.automatic.picture import Window
from restore.automatic.recipe import Recipe
from restore.methods.adaptive.fitted import BlindConstants

START = {"sparsity": 1.5, "softest": 0.02, "ridge": 0.05, "faint": 0.05, "stray": 0.05}
COUNT, SIDE, SIZE = 34, 280, 55
SIGMA = 3 / 255  # of the restoration that is scored


def shots(pictures: dict[str, Array]) -> list[Shot]:
    """Every second shake is softened, as by a lens."""
    rng, found = np.random.default_rng(2), []
    for n, picture in enumerate(islice(cycle(pictures.values()), COUNT)):
        psf = ndimage.gaussian_filter(np.pad(shake(rng.uniform(11, 27), rng), 2), 0.6 * (n % 2))
        found.append(plain(np.atleast_3d(crop(picture, SIDE, rng)).mean(axis=2), psf, rng))
    return found


def score(shot: Shot, constants: BlindConstants) -> float:
    """The PSNR of the restoration once it is aligned with the truth, and no less than the input's."""
    grey, known = (shot.seen / 255).astype(np.float32), np.ones(shot.seen.shape, bool)
    kernel = free_kernel([View(grey, known, grey >= 1)], SIZE, constants)
    recipe = Recipe(kernel, Impulses("none", 0, 1), SIGMA, float(grey.std()), float(grey.mean()))
    restored = 255 * recipe.rehearse(Window(grey[None], known[None]))[0][0]
    taper = np.outer(*(signal.windows.tukey(n, 0.3) for n in grey.shape))
    pair = [taper * (image - image.mean()) for image in (shot.true, restored)]
    shift = phase_cross_correlation(*pair, upsample_factor=8, normalization=None)[0]
    return max(shot.psnr(ndimage.shift(restored, shift, mode="nearest")), shot.psnr(shot.seen))


def main() -> None:
    training = shots(photographs(image_folder(__doc__)))

    def mean(values: dict[str, float]) -> float:
        return float(np.mean([score(shot, BlindConstants(**values)) for shot in training]))

    print(BlindConstants(**maximise(mean, START, sweeps=2)))


if __name__ == "__main__":
    main()
