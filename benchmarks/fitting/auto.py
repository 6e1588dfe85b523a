"""Fit the constants of `auto` on the training pictures, starting from round numbers, and print them."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

import restore
from benchmarks import situations
from benchmarks.fitting.search import maximise
from benchmarks.fitting.training import crop, drawing, photographs
from benchmarks.measuring import image_folder
from restore.arrays import Array
from restore.methods.adaptive.fitted import AutoConstants
from restore.methods.auto import Auto

START = {
    **{"uniform": 0.01, "uniform_second": 0.3, "uniform_colour": 4.0, "diagonal": 0.5},
    **{"adapted": 3.0, "adapted_second": 0.5, "floor": 2.0, "floor_second": 0.5, "floor_power": 0.8, "leak": 0.5},
    **{"brightness_in_colour": 0.3, "colour_in_brightness": 1.0},
    **{"flat": 0.2, "steep": 0.5, "steep_floor": 0.1, "steep_uniform": 0.03},
    **{"damping": 0.01, "variance": 2.0, "data_penalty": 0.1, "band_penalty": 0.005},
}
SIDE, MARGIN = 128, 16
PRICE = 0.005  # decibels that an iteration must earn
DRAWING_WEIGHT = 0.3  # their errors are tiny, so their decibels come cheaply


@dataclass(frozen=True)
class Case:
    true: Array
    observed: Array
    psf: Array
    sigma: float
    weight: float


def cases(pictures: dict[str, Array]) -> list[Case]:
    """Three crops of each photograph and ten drawings, each with its own PSF, or none, and its own noise level."""
    rng = np.random.default_rng(0)
    scenes = [(crop(picture, SIDE, rng), 1.0) for picture in [*pictures.values()] * 3]
    scenes += [(drawing(SIDE, rng), DRAWING_WEIGHT) for _ in range(10)]
    found = []
    for n, (scene, weight) in enumerate(scenes):
        psf, sigma = situations.any_psf(n, rng), 2 ** rng.uniform(-1, 3.3) / 255
        if n % 9 == 8:
            psf, sigma = (situations.gaussian(0.7) if n % 2 else np.ones((1, 1))), rng.uniform(4, 20) / 255
        blurred = ndimage.convolve(scene, psf if scene.ndim == 2 else psf[..., None], mode="wrap")
        found.append(Case(scene, (blurred + rng.normal(0, sigma, scene.shape)).astype(np.float32), psf, sigma, weight))
    return found


def score(values: dict[str, float], training: list[Case]) -> float:
    """The weighted mean PSNR, less the price of the iterations. A band is masked, as padding is in `deblur`."""

    class Trial(Auto):
        constants = AutoConstants(**values)

    seen = np.s_[: SIDE - MARGIN, : SIDE - MARGIN]
    mask = np.zeros((SIDE, SIDE), bool)
    mask[seen] = True
    scores = []
    for case in training:
        result = restore.solve(Trial, case.observed, case.psf, mask=mask, sigma=case.sigma)
        psnr = -10 * np.log10(np.mean((result.image - case.true)[seen] ** 2))
        scores.append(psnr - PRICE * len(result.history))
    return float(np.average(scores, weights=[case.weight for case in training]))


def main() -> None:
    training = cases(photographs(image_folder(__doc__)))
    print(AutoConstants(**maximise(lambda values: score(values, training), START, sweeps=3)))


if __name__ == "__main__":
    main()
