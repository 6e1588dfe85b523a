"""How near an iteration of DCA and of SP-ADMM, most of the full run, comes to the limits of arithmetic and memory."""

import math
from functools import partial

import numpy as np

from benchmarks.iteration_speed import iteration, observation
from benchmarks.measuring import image_folder, least_seconds, with_one_thread
from restore.operators.bases import Periodic
from restore.operators.fourier_filter import prepared

SIDE = 512
PLANES = 6  # that the pointwise step of either method reads or writes


def main() -> None:
    with_one_thread()
    image_folder(__doc__)
    image, basis = observation((SIDE, SIDE), np.float32), Periodic((SIDE, SIDE))
    ones = np.ones(basis.laplacian().shape, np.float32)
    linear_step = least_seconds(partial(prepared(basis, ones, (0j * ones).astype("c8"), overwrite=True), image), 200)
    # A real FFT and its inverse need about 5 N log₂ N operations, and a product of matrices 2 n³.
    arithmetic = least_seconds(lambda: image @ image, 50) * 5 * image.size * math.log2(image.size) / (2 * SIDE**3)
    planes = np.zeros((PLANES, SIDE, SIDE), np.float32)
    memory = least_seconds(lambda: np.add(planes, 1, out=planes), 200)
    print(f"The linear step takes {linear_step / arithmetic:.1f} times as long as BLAS takes for as many operations.")
    for name in ("dca", "sp-admm"):
        whole = min(iteration(name, image) for _ in range(8))
        print(
            f"In {name} it is {linear_step / whole:.0%} of an iteration. The rest takes "
            f"{(whole - linear_step) / memory:.1f} times as long as adding 1 to its {PLANES} planes."
        )


if __name__ == "__main__":
    main()
