"""`restore.deblur` with no PSF, on generated blurs of pictures that played no part in its design."""

import warnings
from collections.abc import Callable
from itertools import cycle

import numpy as np
import pandas as pd
from numpy.random import Generator

import restore
from benchmarks import situations
from benchmarks.deblur_scenes import scenes
from restore.arrays import Array

PICTURES, SIDE = ("astronaut", "camera", "coffee", "coins", "chelsea", "ascent", "aero"), 400
BLURS: dict[str, Callable[[Generator], Array]] = {
    "shake, 11 to 35 pixels": lambda rng: situations.shake(rng.uniform(11, 35), rng),
    "disc, radius 3 to 9": lambda rng: situations.disc(rng.uniform(3, 9)),
    "line, 9 to 35 pixels": lambda rng: situations.line(rng.uniform(9, 35), rng.uniform(0, 180)),
}


def measure(seed: int = 0) -> pd.DataFrame:
    """Every picture under every kind of blur, once in its stored values and once in linear light. None is aligned."""
    rng, sharp, rows = np.random.default_rng(seed), scenes(None, SIDE), []
    for blur, make in BLURS.items():
        for picture, situation in zip(2 * PICTURES, cycle([situations.plain, situations.srgb])):
            shot = situation(sharp[picture], make(rng), rng)
            with warnings.catch_warnings(action="ignore"):
                blind, told = restore.deblur(shot.seen), restore.deblur(shot.seen, shot.psf)
            gain, known = (shot.psnr(result.image) - shot.psnr(shot.seen) for result in (blind, told))
            found = {"psf": blind.parameters["psf"], "warned": bool(blind.parameters["warnings"])}
            rows.append({"blur": blur, "picture": picture, "gain": gain, "known": known} | found)
    return pd.DataFrame(rows)


def main() -> None:
    print("| blur | pictures | mean gain, dB | least gain | mean gain with the true PSF | given a spec | warned |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, rows in measure().groupby("blur", sort=False):
        gains = f"{rows['gain'].mean():+.1f} | {rows['gain'].min():+.1f} | {rows['known'].mean():+.1f}"
        print(f"| {name} | {len(rows)} | {gains} | {rows['psf'].str.contains(':').sum()} | {rows['warned'].sum()} |")


if __name__ == "__main__":
    main()
