"""FFDNet in PyTorch, for ffdnet_speed.py. It runs in the peers' environment."""

import sys
from time import process_time
from timeit import repeat

import numpy as np
import torch
from torch.nn import functional

torch.set_num_threads(1)
noisy, *parts = map(torch.from_numpy, np.load(sys.argv[1]).values())
kernels = [matrix.reshape(3, 3, -1, matrix.shape[1]).permute(3, 2, 0, 1).contiguous() for matrix in parts[::2]]


@torch.no_grad()
def denoised() -> torch.Tensor:
    x = functional.pixel_unshuffle(noisy[None, None], 2)[:, [0, 2, 1, 3]]  # in MATLAB's order
    x = torch.cat([x, torch.full_like(x[:, :1], float(sys.argv[2]))], 1)
    for kernel, biases in zip(kernels, parts[1::2], strict=True):
        x = functional.conv2d(x, kernel, biases, padding=1)
        x = x if kernel is kernels[-1] else x.relu_()
    return functional.pixel_shuffle(x[:, [0, 2, 1, 3]], 2)[0, 0]


np.savez(sys.argv[3], image=denoised().numpy(), seconds=min(repeat(denoised, timer=process_time, number=1, repeat=5)))
