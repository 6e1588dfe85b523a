"""The README's picture: NASA's public-domain photograph of Eileen Collins, blurred, and restored by `deblur`."""

import numpy as np
from PIL import Image
from scipy import signal
from skimage import data

import restore
from benchmarks.measuring import HERE


def main() -> None:
    psf, scene = restore.psf("motion:15,30"), data.astronaut()[20:260, 30:460].astype(float)
    blurred = np.dstack([signal.convolve2d(scene[..., k], psf, "valid") for k in range(3)])
    observed = np.rint(blurred + np.random.default_rng(0).normal(0, 2, blurred.shape)).clip(0, 255).astype(np.uint8)
    restored = restore.deblur(observed, psf, dtype=np.uint8).image
    gap = np.full((len(observed), 8, 3), 255, np.uint8)
    Image.fromarray(np.hstack([observed, gap, restored])).save(HERE.parent / "docs" / "before-after.jpg", quality=92)


if __name__ == "__main__":
    main()
