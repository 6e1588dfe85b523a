"""Denoise with the `bm3d` package on one thread. Runs in the peers' environment: bm3d_peer.py IN.npy SIGMA OUT.npz"""

import sys
from time import process_time

import bm3d
import numpy as np


def main() -> None:
    source, sigma, target = sys.argv[1:]
    noisy, profile = np.load(source), bm3d.BM3DProfile()
    profile.num_threads = 1
    bm3d.bm3d(noisy[:64, :64], float(sigma), profile)
    started = process_time()
    image = bm3d.bm3d(noisy, float(sigma), profile)
    np.savez(target, image=image, seconds=process_time() - started)


if __name__ == "__main__":
    main()
