"""Ten times the pixels: the ratios of time and of peak memory."""

import tracemalloc
from functools import partial
from typing import Any

import numpy as np

import restore
from benchmarks.iteration_speed import observation
from benchmarks.measuring import image_folder, least_seconds
from restore.methods import registry


def measure(name: str, side: int) -> tuple[float, int]:
    """Seconds and peak bytes of 30 iterations, set-up included."""
    parameters: dict[str, Any] = registry.find(name).for_noise(3 / 255) | {"tol": 0, "max_iter": 30}
    solve = partial(restore.solve, name, observation((side, side), np.float32), "average:9", **parameters)
    seconds = least_seconds(solve, 3)
    tracemalloc.start()
    solve()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def main() -> None:
    image_folder(__doc__)
    print(f"| method | sides | time | memory |\n{'|---' * 4}|")
    # A 512² problem fits in the processor's cache and one ten times the size does not, so a larger pair is added.
    names = ("ftvd", "firm-frame-tv", "adm3", "sp-admm", "auto")
    for name, sides in [*((name, (512, 1620)) for name in names), ("ftvd", (1280, 4050))]:
        (small_time, small_memory), (time, memory) = (measure(name, side) for side in sides)
        slower, larger = time / small_time, memory / small_memory
        cells = f"{slower:.1f} | {larger:.1f}"
        print(f"| {name} | {sides[0]}, {sides[1]} | {cells} |")


if __name__ == "__main__":
    main()
