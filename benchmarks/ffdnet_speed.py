"""FFDNet at 512², against the same network in PyTorch: processor time on one thread each."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from skimage import data

from benchmarks.measuring import image_folder, least_seconds, run_peer, with_one_thread
from restore.denoisers.ffdnet import Ffdnet, read_layers
from restore.downloads import weights

SIGMA = 25 / 255


def main() -> None:
    with_one_thread()
    image_folder(__doc__)
    noisy = (data.camera() / 255 + np.random.default_rng(0).normal(0, SIGMA, (512, 512))).astype("f4")
    ours, seconds = Ffdnet().denoise(noisy, SIGMA), least_seconds(lambda: Ffdnet().denoise(noisy, SIGMA))
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "given.npz"), Path(folder, "found.npz")
        np.savez(source, noisy, *(part for layer in read_layers(weights("FFDNet_gray")) for part in layer))
        run_peer("ffdnet_peer.py", source, SIGMA, target)
        with np.load(target) as found:
            difference, theirs = np.abs(found["image"] - ours).max(), float(found["seconds"])
    if difference > 1e-4:
        sys.exit(f"the two results differ by {difference:.2g}")
    print(f"Ours takes {seconds:.2f} s and PyTorch {theirs:.2f} s: {seconds / theirs:.2f} times as long.")


if __name__ == "__main__":
    main()
