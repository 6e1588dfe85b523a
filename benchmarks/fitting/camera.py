"""Fit how `deblur` reads a camera's noise, on the training pictures under simulated cameras and under white noise."""

from dataclasses import asdict

import numpy as np

from benchmarks.fitting.search import maximise
from benchmarks.fitting.training import crop, photographs
from benchmarks.measuring import image_folder
from benchmarks.situations import Shot, high_iso, plain
from restore import deblur, solve
from restore.arrays import Array
from restore.automatic import camera_noise
from restore.automatic.picture import Picture
from restore.automatic.survey import survey
from restore.methods.adaptive.fitted import CameraConstants

SIDE, CROPS, NO_BLUR, GRAIN = 224, 2, np.ones((1, 1)), 8 / 255
START = CameraConstants(fall=2, texture=0.15, brightness=1, colour=1)
LADDER = np.geomspace(1, 32, 8) / 255


def measured(shot: Shot) -> tuple[tuple[float, float, float, float], float, Array]:
    """What the rule is given, the level that is measured without it, and the PSNR at each level of the ladder."""
    recipe, _ = survey(picture := Picture(np.atleast_3d(shot.seen), None, 255), NO_BLUR, None, "none")
    psnr = [shot.psnr(deblur(shot.seen, "none", sigma=255 * sigma, impulse="none").image) for sigma in LADDER]
    return (*camera_noise.floors(picture.samples(), (0, 1)), recipe.contrast), recipe.sigma, np.array(psnr)


def main() -> None:
    rng, pictures = np.random.default_rng(1), [*photographs(image_folder(__doc__)).values()]
    scenes = [crop(picture, SIDE, rng) for picture in CROPS * pictures]
    cases = [measured(plain(scene, NO_BLUR, rng)) for scene in scenes]
    # The pictures' own grain, once enlarged, would be a camera's noise that counts as the truth.
    cases += [measured(high_iso(solve("bm3d", x, "none", sigma=GRAIN).image, NO_BLUR, rng)) for x in scenes]

    def mean_psnr(values: dict[str, float]) -> float:
        levels = (max(camera_noise.level(*given, CameraConstants(**values)), white) for given, white, _ in cases)
        return float(np.mean([np.interp(np.log(x), np.log(LADDER), c[2]) for x, c in zip(levels, cases, strict=True)]))

    print(CameraConstants(**maximise(mean_psnr, asdict(START), sweeps=4)))


if __name__ == "__main__":
    main()
