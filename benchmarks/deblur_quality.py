"""Untuned `restore.deblur` against open-border TV, Wiener and Richardson-Lucy, each tuned against the true image."""

import argparse
from pathlib import Path

import pandas as pd

import restore
from benchmarks import deblur_peers as peers
from benchmarks.deblur_scenes import kernels, photograph, scenes

SIGMAS = (1, 2, 4, 8)  # grey levels of 255


def measure(folder: Path | None, side: int, tol: float, seed: int) -> pd.DataFrame:
    """PSNRs for every picture with every PSF. The noise levels rotate, so that each picture meets all four."""
    rows: list[dict[str, object]] = []
    for i, (name, scene) in enumerate(scenes(folder, side).items()):
        for j, (blur, psf) in enumerate(kernels().items()):
            sigma = SIGMAS[(i + j + seed) % len(SIGMAS)] / 255
            truth, observed = photograph(scene, psf, sigma, seed=seed + len(rows))
            result = restore.deblur(observed, psf)
            row = {"picture": name, "PSF": blur, "sigma error": abs(result.parameters["sigma"] / sigma - 1)}
            row |= {"blurred": peers.psnr(truth, observed), "auto": peers.psnr(truth, result.image)}
            row["TV"] = peers.tuned_tv(truth, observed, psf, sigma, tol)
            for label, tuned in (("Wiener", peers.tuned_wiener), ("RL", peers.tuned_richardson_lucy)):
                row[label] = tuned(truth, observed, psf, padded=False)
                row[f"padded {label}"] = tuned(truth, observed, psf, padded=True)
            rows.append(row)
    return pd.DataFrame(rows)


def main() -> None:
    """Print the mean PSNR for each picture, then `auto`'s leads."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--images", type=Path, help="a folder of sharp 8-bit pictures, instead of the bundled ones")
    parser.add_argument("--side", type=int, default=200, help="the size of the square cut from each picture")
    parser.add_argument("--tv-tol", type=float, default=1e-5, help="the RMS step at which TV counts as converged")
    parser.add_argument("--seed", type=int, default=0, help="changes the noise, and which PSF meets which level")
    options = parser.parse_args()
    cases = measure(options.images, options.side, options.tv_tol, options.seed)

    columns = ["blurred", "Wiener", "RL", "padded Wiener", "padded RL", "TV", "auto"]
    means = cases.groupby("picture", sort=False)[columns].mean()
    means.loc["mean"] = cases[columns].mean()
    print(f"| PSNR, dB | {' | '.join(columns)} |\n|---|{'---:|' * len(columns)}")
    for name, values in means.iterrows():
        print(f"| {name} | {' | '.join(f'{value:.2f}' for value in values)} |")

    lead = cases[columns].rsub(cases["auto"], axis=0)
    worst = cases.loc[lead["TV"].idxmin()]
    print(f"\n| auto's lead in {len(cases)} cases over tuned | dB |\n|---|---:|")
    print(f"| TV, worst case ({worst['picture']}, {worst['PSF']}) | {lead['TV'].min():+.2f} |")
    for name in columns[1:-1]:
        print(f"| {name}, mean | {lead[name].mean():+.2f} |")
    error = cases["sigma error"]
    print(f"\nThe estimated noise level is off by {error.median():.1%} at the median and {error.max():.1%} at most.")


if __name__ == "__main__":
    main()
