"""Untuned `restore.deblur` on pictures as people bring them, with scenes that played no part in any fit."""

import warnings
from itertools import cycle

import numpy as np
import pandas as pd

import restore
from benchmarks.deblur_scenes import scenes
from benchmarks.situations import SITUATIONS, any_psf

COUNT, SIDE = 12, 256
PICTURES = ("astronaut", "camera", "coffee", "coins", "chelsea", "ascent", "aero")


def measure(seed: int = 0) -> pd.DataFrame:
    """One row for each picture. Each situation meets every kind of PSF three times."""
    rng, sharp, rows = np.random.default_rng(seed), scenes(None, SIDE), []
    pictures = cycle(PICTURES)
    for name, situation in SITUATIONS.items():
        for n in range(COUNT):
            shot = situation(sharp[next(pictures)], any_psf(n, rng), rng)
            with warnings.catch_warnings(action="ignore"):
                result = restore.deblur(shot.seen, shot.psf)
            row = {"situation": name, "input": shot.psnr(shot.seen), "result": shot.psnr(result.image)}
            chosen = result.parameters
            rows.append(row | {"linear": chosen.get("light") == "linear", "warned": bool(chosen.get("warnings"))})
    return pd.DataFrame(rows)


def main() -> None:
    cases = measure()
    cases["gain"] = cases["result"] - cases["input"]
    print(f"| situation ({COUNT} pictures each) | input, dB | mean gain | least gain | in linear light | warned |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, rows in cases.groupby("situation", sort=False):
        figures = f"{rows['input'].mean():.1f} | {rows['gain'].mean():+.1f} | {rows['gain'].min():+.1f}"
        print(f"| {name} | {figures} | {rows['linear'].sum()} | {rows['warned'].sum()} |")


if __name__ == "__main__":
    main()
