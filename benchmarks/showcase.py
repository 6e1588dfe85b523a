"""The README's picture: NASA's public-domain photograph of Eileen Collins, shaken, and restored with no PSF given."""

import numpy as np
from PIL import Image
from skimage import data

import restore
from benchmarks import situations
from benchmarks.measuring import HERE


def main() -> None:
    rng = np.random.default_rng(0)
    shot = situations.srgb(data.astronaut()[:330, 20:480] / 255, situations.shake(21, rng), rng)
    result = restore.deblur(shot.seen, dtype=np.uint8)
    print(f"{shot.psnr(shot.seen):.1f} dB before and {shot.psnr(result.image):.1f} dB after")
    gap = np.full((len(shot.seen), 8, 3), 255, np.uint8)
    Image.fromarray(np.hstack([shot.seen, gap, result.image])).save(HERE.parent / "docs/before-after.jpg", quality=92)


if __name__ == "__main__":
    main()
