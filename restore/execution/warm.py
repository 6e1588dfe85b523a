"""Imported by the fork server: it loads once what every job would otherwise load for itself."""

import gc
from contextlib import suppress
from importlib import import_module

import numpy as np

from restore.methods import registry
from restore.operators.spectral import advance

_STEPS = [f"restore.study.steps.{name}" for name in ("image", "tune", "solve", "score")]
_OTHERS = ["restore.execution.process", "restore.metrics.ssim", "restore.report.tables", "restore.report.figures"]
_OTHERS += ["skimage.restoration.deconvolution"]

for name in (*_STEPS, *_OTHERS, *map(registry.module_name, registry.BUILT_IN)):
    with suppress(Exception):  # a module that is broken fails the jobs that need it, and no others
        import_module(name)
advance(*np.zeros((2, 1, 1), np.float32))  # wakes Numba
gc.freeze()
