"""Baselines that are not ours: someone else's program, and a folder of finished results."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from restore.arrays import Array
from restore.errors import DivergenceError, RestoreError
from restore.files.formats.known import by_suffix
from restore.files.page import Page
from restore.study.arrays import read_page
from restore.study.observation import Observation
from restore.study.store import Record

PLACEHOLDER = re.compile(r"\{([A-Za-z_]\w*)\}")


def read_result(path: Path, given: Observation, scale: float, variable: str | None = None) -> Array:
    """Whole numbers are read against their type's white. Floating-point values are on the study's scale already."""
    page = read_page(path, variable)
    image, wanted = page.pixels * (1.0 if page.pixels.dtype.kind == "f" else scale / page.white), given.observed.shape
    if image.ndim == 3 and len(wanted) == 2 and not np.ptp(image, axis=2).any():  # grey, saved as RGB
        image = image[..., 0]
    if image.shape != wanted:
        raise RestoreError(f"the result {path} has shape {image.shape}, but the observation has {wanted}")
    if not np.isfinite(image).all():
        raise DivergenceError(f"the result {path} holds NaN or infinite values")
    return image.astype(given.observed.dtype)


def _write(path: Path, name: str, values: Array, scale: float) -> None:
    if path.suffix == ".mat":
        from scipy.io import savemat

        savemat(path, {name: values.astype(np.float64)})
    elif path.suffix == ".txt":
        np.savetxt(path, values)
    else:
        pixels = np.rint(65535 * (values / scale).clip(0, 1)).astype(np.uint16) if path.suffix == ".png" else values
        by_suffix(path).codec().write(path, iter([Page(pixels)]))


def _end(process: subprocess.Popen[bytes]) -> None:
    """End a program and all that it started. Windows can only find those while the program itself still runs."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    elif process.poll() is None:
        with suppress(OSError):
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        with suppress(OSError):
            process.kill()
    process.wait()


def _run(words: list[str], task: Record) -> None:
    """Run a program without a shell. It and all that it starts end with the time limit, or with this job."""
    sys.stdout.flush()
    try:
        process = subprocess.Popen(words, cwd=task["folder"], stdin=subprocess.DEVNULL, start_new_session=True)
    except OSError as error:
        raise RestoreError(f"{words[0]} cannot be started ({error.strerror}): install it, or give its path") from None
    try:
        status = process.wait(task["time_limit"])
    except subprocess.TimeoutExpired:
        raise RestoreError(f"{words[0]} was stopped at its time_limit of {task['time_limit']:g} s") from None
    finally:
        _end(process)
    if status:
        raise RestoreError(f"{words[0]} ended with status {status}: its messages are in the log")


def run_command(task: Record, given: Observation, parameters: Mapping[str, Any]) -> tuple[Array, float]:
    """The image that a command makes of an observation, and the seconds that it took."""
    suffix, scale = task["format"], task["scale"]
    with tempfile.TemporaryDirectory(prefix="restore-", ignore_cleanup_errors=sys.platform == "win32") as scratch:
        files = {name: Path(scratch, f"{name}.{suffix}") for name in ("input", "psf", "output")}
        files["psf"] = files["psf"].with_suffix(".txt") if suffix == "png" else files["psf"]
        _write(files["input"], "image", given.observed, scale)
        _write(files["psf"], "psf", given.kernel, scale)
        sigma = given.sigma * (65535 / scale if suffix == "png" else 1)
        values = {"sigma": sigma, "python": sys.executable, **parameters, **{k: v.as_posix() for k, v in files.items()}}
        words = [PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), word) for word in task["command"]]
        started = perf_counter()
        _run(words, task)
        seconds = perf_counter() - started
        if not files["output"].is_file():
            raise RestoreError(f"{words[0]} wrote nothing to {{output}}: its messages are in the log")
        return read_result(files["output"], given, scale), seconds
