"""What the benchmarks share."""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from time import process_time
from timeit import repeat

from restore.compiled.vectors import VECTOR_BYTES
from restore.report.provenance import processor

HERE = Path(__file__).resolve().parent
PEERS = HERE.parent / ".venv-peers" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def with_one_thread() -> None:
    """Start the benchmark again if NumPy has started its threads already."""
    if not ONE_THREAD.items() <= os.environ.items():
        os.execve(sys.executable, sys.orig_argv, os.environ | ONE_THREAD)


def image_folder(description: str | None) -> Path | None:
    """The --images argument that every benchmark takes. It also prints what the benchmark runs on."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--images", type=Path, help="the folder of standard test images")
    folder = parser.parse_args().images
    print(f"{processor()}, with vectors of {VECTOR_BYTES} bytes.\n")
    return folder


def least_seconds(work: Callable[[], object], runs: int = 5) -> float:
    """The least processor time of several runs, which leaves out compilation."""
    return min(repeat(work, timer=process_time, number=1, repeat=runs))


def run_peer(script: str, *arguments: object) -> None:
    """Run one of these scripts in the peers' own environment, on one thread."""
    if not PEERS.exists():
        sys.exit(f"{PEERS} does not exist: run `make bench`, which installs the peers")
    subprocess.run([PEERS, HERE / script, *map(str, arguments)], check=True, env=os.environ | ONE_THREAD)
