"""`best`, untuned and with the noise level estimated, against Tables 1-3 of wu2022 on its nine grey photographs.

Five of them, boat, hill, man, couple and pepper, are among the training pictures.
"""

import sys
from time import process_time

import numpy as np
import pandas as pd
from scipy import ndimage
from skimage import io
from skimage.metrics import peak_signal_noise_ratio as psnr

import restore
from benchmarks.measuring import image_folder
from restore.arrays import Array
from restore.locations import HOME, cache_directory

SMALL, LARGE = ("house", "pepper", "cameraman", "montage"), ("boat", "hill", "man", "barbara", "couple")
FILES = {name: f"{name}{256 if name in SMALL else 512}.png" for name in SMALL + LARGE} | {"pepper": "peppers256.png"}
SAME_PROBLEM = 0.05  # dB between our degraded images and the paper's


def measure(clean: Array, psf: Array, sigma: float, rng: np.random.Generator) -> dict[str, float]:
    """The PSNR of the observation and of its restorations, and the processor time of `best`."""
    observed = ndimage.convolve(clean, psf, mode="wrap") + sigma * rng.standard_normal(clean.shape)
    auto = restore.deblur(observed, psf, boundary="periodic").image
    started = process_time()
    best = restore.deblur(observed, psf, method="best", boundary="periodic").image
    seconds = process_time() - started
    images = {"degraded": observed, "auto": auto, "best": best}
    return {name: psnr(clean, image, data_range=1) for name, image in images.items()} | {"seconds": seconds}


def main() -> None:
    folder = image_folder(__doc__) or cache_directory() / "images"
    if missing := [file for file in FILES.values() if not (folder / file).is_file()]:
        print(f"Not measured: {folder} lacks {', '.join(missing)}. Give the originals with --images DIR.")
        return
    pictures = {name: io.imread(folder / file) / 255 for name, file in FILES.items()}
    cells = pd.read_csv(HOME / "data/published/wu2022.csv", dtype={"table": str})
    cells = cells[cells.table.isin(["1", "2", "3"]) & (cells.metric == "psnr") & cells.image.isin(FILES)]
    rng = np.random.default_rng(0)
    measure(pictures["house"], restore.psf("average:3"), 0.01, rng)  # compiles

    print(
        "| table | `auto` | `best` | best published column | margin | over each row's best "
        "| rows won | seconds, 256² | seconds, 512² |\n|---|---|---|---|---|---|---|---|---|"
    )
    for (table, blur, noise), rows in cells.groupby(["table", "blur", "noise"]):
        published = rows.pivot(index="image", columns="method", values="published").loc[list(pictures)]
        psf, sigma = restore.psf(blur), float(noise.removeprefix("sigma=")) / 255
        ours = pd.DataFrame({name: measure(clean, psf, sigma, rng) for name, clean in pictures.items()}).T
        if abs((ours.degraded - published.degraded).mean()) > SAME_PROBLEM:
            sys.exit(f"table {table}: the degraded images are not the paper's: check the files in {folder}")
        columns, lead = published.mean(), ours.best - published.max(axis=1)
        margin = ours.best.mean() - columns.max()
        print(
            f"| {table}: {blur}, {noise} | {ours.auto.mean():.2f} | {ours.best.mean():.2f} "
            f"| {columns.max():.2f} ({columns.idxmax()}) | {margin:+.2f} "
            f"| {lead.mean():+.2f} | {(lead > 0).sum()} of {len(lead)} "
            f"| {ours.seconds[list(SMALL)].mean():.1f} | {ours.seconds[list(LARGE)].mean():.1f} |"
        )


if __name__ == "__main__":
    main()
