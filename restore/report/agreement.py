"""How far our cells lie from the published ones, and from those of the reference run."""

import csv
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from restore.report.results import KEYS, Cell

DECIBELS = ("psnr", "snr")
# A cell agrees with the paper within this. For iterations it is a share of the published count.
TOLERANCES = {"psnr": 0.5, "snr": 0.5, "ssim": 0.01, "reerr": 0.001, "iterations": 0.25}
# A cell repeats the reference run within this. Processors round differently, which can move a stop by an iteration.
REPEATS = {"psnr": 0.05, "snr": 0.05, "ssim": 0.002, "reerr": 0.0005, "iterations": 0.1, "parameter": 0.25}
_RELATIVE = ("iterations", "parameter")


def distance(cell: Cell) -> float | None:
    """A scored cell's distance from the published value, in tolerances."""
    if cell.difference is None or cell.published is None:
        return None
    return abs(cell.difference) / (TOLERANCES[cell.kind] * (cell.published if cell.kind in _RELATIVE else 1))


@dataclass(frozen=True)
class Tally:
    """Of some cells: how many were compared, how many agree, and their median absolute difference."""

    compared: int
    agree: int
    median: float | None

    @classmethod
    def of(cls, cells: list[Cell]) -> "Tally":
        scored = [(abs(cell.difference), distance(cell) or 0) for cell in cells if cell.difference is not None]
        middle = median(gap for gap, _ in scored) if scored else None
        return cls(len(scored), sum(tolerances <= 1 for _, tolerances in scored), middle)

    def __str__(self) -> str:
        return "–" if self.median is None else f"{self.agree}/{self.compared}, median {self.median:.2f}"


def scorecard(cells: list[Cell]) -> dict[str, Tally]:
    """One study's tallies. All but the last are of PSNR or SNR."""
    decibels = [cell for cell in cells if cell.kind in DECIBELS]
    originals = [cell for cell in decibels if cell.source == "original"]
    return {
        "Originals": Tally.of(originals),
        "Proposed": Tally.of([cell for cell in originals if cell.role == "proposed"]),
        "Baselines": Tally.of([cell for cell in originals if cell.role == "baseline"]),
        "Substitutes": Tally.of([cell for cell in decibels if cell.source == "substitute"]),
        "SSIM": Tally.of([cell for cell in cells if cell.kind == "ssim" and cell.source == "original"]),
    }


def against_reference(cells: list[Cell], path: Path) -> tuple[int, list[tuple[Cell, float]]]:
    """How many cells the reference run shares, on the same images, and those that differ, with its values."""
    with path.open(encoding="utf-8", newline="") as file:
        reference = {tuple(row[key] for key in (*KEYS, "source")): row["value"] for row in csv.DictReader(file)}
    shared, different = 0, []
    for cell in cells:
        text = reference.get(tuple(getattr(cell, key) for key in (*KEYS, "source")))
        if text and cell.kind in REPEATS:
            shared += 1
            value = float(text)
            allowed = (
                max(REPEATS[cell.kind] * value, 2 * (cell.kind == "iterations"))
                if cell.kind in _RELATIVE
                else REPEATS[cell.kind]
            )
            if cell.value is None or abs(cell.value - value) > allowed:
                different.append((cell, value))
    return shared, different
