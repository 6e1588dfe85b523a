"""Imported by the fork server: it loads once what every job would otherwise load for itself."""

import gc
from contextlib import suppress

gc.disable()  # or it would go through the libraries again and again as they load

import numpy as np

from restore.execution import process, recording
from restore.methods import registry
from restore.operators.spectral import advance

with suppress(Exception):  # a module that is broken fails the jobs that need it, and no others
    import skimage.restoration.deconvolution

    from restore.report import plan
    from restore.report.formats.figure import canvas

    plan.kinds()
    canvas(1, 1)

for name in registry.BUILT_IN:
    with suppress(Exception):
        registry.find(name)
advance(*np.zeros((3, 1, 1), np.float32))  # wakes Numba
recording.note_loaded_modules()
gc.freeze()
gc.enable()
