"""A column that runs someone else's program, and exchanges files with it."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError, ending_of
from restore.files.formats.codecs import codec_of
from restore.files.formats.known import by_suffix
from restore.files.page import Page
from restore.methods.result import Result
from restore.metrics.error import decibels, mean_squared_error
from restore.operators.chain import Chain
from restore.sources import File, note_input
from restore.study.spec.model import PLACEHOLDER
from restore.study.tasks.columns.base import Column, Watch, with_noise_level
from restore.study.tasks.columns.finished import read_result
from restore.study.tasks.observation import Observation

# Leads a process group, and kills it when its input closes. The system closes that however the job ends.
_GUARD = "import os, signal; os.read(0, 1); os.killpg(0, signal.SIGKILL)"


@dataclass(frozen=True)
class CommandColumn(Column):
    """The `words` run in `folder`, without a shell. The results depend on `files`."""

    words: list[str]
    format: str
    folder: Path
    files: tuple[File, ...]
    time_limit: float

    def solve(self, given: Observation, parameters: Mapping[str, Any], watch: Watch | None = None) -> Result:
        parameters, is_png = with_noise_level(parameters, given), self.format == "png"
        if is_png:
            _check_clipping(given)
        with tempfile.TemporaryDirectory(prefix="restore-", ignore_cleanup_errors=sys.platform == "win32") as scratch:
            files = {name: Path(scratch, f"{name}.{self.format}") for name in ("input", "psf", "mask", "output")}
            files["psf"] = files["psf"].with_suffix(".txt") if is_png else files["psf"]
            _write(files["input"], "image", given.observed, given.white)
            named = {name for word in self.words for name in PLACEHOLDER.findall(word)}
            if "psf" in named or not isinstance(given.operator, Chain):
                _write(files["psf"], "psf", given.kernel, given.white)
            if "mask" in named and "mask" not in parameters:
                _write(files["mask"], "mask", _seen(given), 1)
            values = {"sigma": given.sigma * (65535 / given.white if is_png else 1), "python": sys.executable}
            values |= {"operator": given.case.blur, "mask": files.pop("mask").as_posix()}
            values |= parameters | {name: path.as_posix() for name, path in files.items()}
            words = [PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), word) for word in self.words]
            seconds = self._run(words, _watching(opened := Path(scratch, "opened")))
            for name, flags in map(json.loads, opened.read_text().splitlines() if opened.exists() else ()):
                if not Path(name).is_relative_to(scratch):
                    note_input(name, flags)
            if not files["output"].is_file():
                raise RestoreError(f"{words[0]} wrote nothing to {{output}}: its messages are in the log")
            return Result(read_result(files["output"], given), parameters, True, [{"seconds": seconds}])

    def _run(self, words: list[str], environment: dict[str, str]) -> float:
        """The seconds that the program takes."""
        sys.stdout.flush()
        try:
            with _started(words, self.folder, environment) as process:
                started = perf_counter()
                status, seconds = process.wait(self.time_limit), perf_counter() - started
        except OSError as error:
            raise RestoreError(
                f"{words[0]} cannot be started ({error.strerror}): install it, or give its path"
            ) from None
        except subprocess.TimeoutExpired:
            raise RestoreError(f"{words[0]} was stopped at its time_limit of {self.time_limit:g} s") from None
        if status:
            raise RestoreError(f"{words[0]} {ending_of(status)}: its messages are in the log")
        return seconds


def _watching(opened: Path) -> dict[str, str]:
    """The environment in which any Python lists what it opens in this file. A .pyc file could miss a quick edit."""
    paths = filter(None, [str(Path(__file__).with_name("watching")), os.getenv("PYTHONPATH")])
    return os.environ | {
        "PYTHONPATH": os.pathsep.join(paths),
        "RESTORE_OPENED": str(opened),
        "PYTHONDONTWRITEBYTECODE": "1",
    }


def _check_clipping(given: Observation) -> None:
    """A PNG file holds nothing below black or above white, and clipped noise is less noise."""
    observed = given.observed
    if (
        observed.shape == given.true.shape
        and (error := mean_squared_error(given.true, observed)) > 1e-10 * given.white**2
    ):
        gain = float(decibels(error, np.array(mean_squared_error(given.true, observed.clip(0, given.white)))))
        if abs(gain) > 0.05:
            raise RestoreError(
                f"format: png would clip the noise, which alone moves the PSNR by {gain:.2f} dB: set the convention "
                "`observation: 8-bit`, so that every method gets that image, or choose another format"
            )


def _seen(given: Observation) -> Array:
    """1 at the samples of the observation that the image reaches, and 0 at those that were masked."""
    if not isinstance(given.operator, Chain):
        return np.ones_like(given.observed)
    return (given.operator.forward(np.ones(given.true.shape)) != 0).astype(given.observed.dtype)


@contextmanager
def _started(words: list[str], folder: Path, environment: dict[str, str]) -> Iterator[subprocess.Popen[bytes]]:
    """A running program. It and all that it starts end with the block, and on POSIX also if this process is killed."""
    if sys.platform == "win32":
        with subprocess.Popen(words, cwd=folder, env=environment, stdin=subprocess.DEVNULL) as process:
            try:
                yield process
            finally:
                if process.poll() is None:  # its children can only be found while it runs
                    with suppress(OSError):
                        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
                    process.kill()
        return
    with subprocess.Popen([sys.executable, "-IS", "-c", _GUARD], stdin=subprocess.PIPE, process_group=0) as guard:
        process = subprocess.Popen(
            words, cwd=folder, env=environment, stdin=subprocess.DEVNULL, process_group=guard.pid
        )
        try:
            yield process
        finally:
            process.kill()
            process.wait()


def _write(path: Path, name: str, values: Array, white: float) -> None:
    if path.suffix == ".mat":
        from scipy.io import savemat

        savemat(path, {name: values.astype(np.float64)})
    elif path.suffix == ".txt":
        np.savetxt(path, values)
    else:
        pixels = np.rint(65535 * (values / white).clip(0, 1)).astype(np.uint16) if path.suffix == ".png" else values
        codec_of(by_suffix(path)).write(path, iter([Page(pixels)]))
