"""Fit how `deblur` reads its trials, on the training pictures: when to raise the noise level, and the light."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle, product
from unittest.mock import patch

import numpy as np
from scipy import optimize

from benchmarks.fitting.training import clothed, crop, drawing, photographs
from benchmarks.measuring import image_folder
from benchmarks.situations import SITUATIONS, Shot, any_psf, plain
from restore import deblur
from restore.arrays import Array
from restore.automatic import judgement
from restore.automatic.choice import trials_for
from restore.automatic.picture import Picture
from restore.automatic.recipe import Recipe
from restore.automatic.scale import full_scale
from restore.automatic.survey import survey
from restore.automatic.trials import Trials
from restore.methods.adaptive.fitted import JudgementConstants
from restore.methods.auto import Auto

SIDE = 224
EVIDENCE, TOLERANCES = (0.005, 0.015, 0.025, 0.04), (0.01, 0.02, 0.03, 0.045)
FOR_LADDER = {
    "plain": 24,
    "drawing": 12,
    "cloth": 12,
    "resampled": 12,
    "photons": 4,
    "psf-rough": 16,
}  # how many pictures of each
FOR_LIGHT = {"plain": 68, "resampled": 12, "srgb": 60, "camera-jpeg": 20}
SHADOWS = (0.01, 0.03, 0.1, 0.3)
LINEAR = ("srgb", "camera-jpeg")


def cases(pictures: dict[str, Array], counts: dict[str, int]) -> Iterator[tuple[str, Shot, Recipe, Trials]]:
    rng, scenes = np.random.default_rng(1), cycle(pictures.values())
    for name, count in counts.items():
        for n in range(count):
            scene = drawing(SIDE, rng) if name == "drawing" else crop(next(scenes), SIDE, rng)
            scene = clothed(np.atleast_3d(scene).mean(axis=2), rng) if name == "cloth" else scene
            shot = SITUATIONS.get(name, plain)(scene, any_psf(n, rng), rng)
            picture = Picture(np.atleast_3d(shot.seen), None, full_scale(shot.seen))
            recipe, _ = survey(picture, shot.psf, None, "none")
            if (trials := trials_for(picture, recipe)) is not None:
                yield name, shot, recipe, trials


def fit_ladder(pictures: dict[str, Array]) -> JudgementConstants:
    """The evidence and tolerance with the highest mean PSNR, which is interpolated between five noise levels."""
    grid = [JudgementConstants(evidence, tolerance) for evidence, tolerance in product(EVIDENCE, TOLERANCES)]
    table = []
    for _, shot, recipe, trials in cases(pictures, FOR_LADDER):
        levels = np.log([judgement.cross_validated(recipe, trials, constants).sigma for constants in grid])
        tried = np.unique(np.linspace(levels.min(), levels.max(), 5))
        sigmas = np.exp(tried) * full_scale(shot.seen)
        psnr = [shot.psnr(deblur(shot.seen, shot.psf, sigma=sigma, light="stored").image) for sigma in sigmas]
        table.append(np.interp(levels, tried, psnr))
    means = np.mean(table, axis=0)
    print("mean PSNR, by evidence (rows) and tolerance:", means.reshape(len(EVIDENCE), -1).round(3), sep="\n")
    tied = np.flatnonzero(means > means.max() - 0.01)  # of these, the slowest to leave the measured level
    return grid[max(tied, key=lambda n: (grid[n].evidence, means[n]))]


def fit_light(pictures: dict[str, Array]) -> Array:
    """Logistic regression of the true light on the trials' outcomes, with a slight ridge."""
    rows = [
        (*judgement.signs_of_linear_light(recipe, trials), 1, name in LINEAR)
        for name, _, recipe, trials in cases(pictures, FOR_LIGHT)
    ]
    signs, side = np.array(rows)[:, :-1], 2 * np.array(rows)[:, -1] - 1
    costs = np.where(side < 0, 2, 1)  # decoding what was never encoded does more harm than the reverse
    fit = optimize.minimize(lambda w: costs @ np.logaddexp(0, -side * (signs @ w)) + 0.01 * w @ w, np.zeros(3)).x
    for kind, name in ((-1, "stored"), (1, "linear")):
        print(f"{name}: {np.sum(kind * signs[side == kind] @ fit > 0)} of {np.sum(side == kind)} are told rightly")
    return (fit / fit[:-1].sum()).round(2)


def fit_shadow(pictures: dict[str, Array]) -> float:
    """The floor under the light, in `auto`'s weights, with the highest mean PSNR."""
    shots, means = [shot for _, shot, _, _ in cases(pictures, dict.fromkeys(LINEAR, 8))], {}
    for shadow in SHADOWS:
        with patch.object(Auto, "shadow", shadow):
            means[shadow] = np.mean([shot.psnr(deblur(shot.seen, shot.psf, light="linear").image) for shot in shots])
    print("mean PSNR, by shadow:", np.round(list(means.values()), 3))
    return max(means, key=means.__getitem__)


def main() -> None:
    pictures = photographs(image_folder(__doc__))
    ladder, (*light, handicap) = fit_ladder(pictures), fit_light(pictures).tolist()
    print(replace(ladder, light=tuple(light), handicap=handicap, shadow=fit_shadow(pictures)))


if __name__ == "__main__":
    main()
