"""The catalogue of test images and networks' weights, and where a verified copy of each may already be."""

import csv
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from restore.errors import RestoreError
from restore.locations import HOME, cache_directory
from restore.sources import sha256

BUILT_IN = "built in"  # the credit of a picture that is not catalogued
KEPT = Path("results/work/originals")  # a run's own copies, which the nodes of a cluster can see


@dataclass(frozen=True)
class Listing:
    """One row of data/catalogue.csv."""

    file: str
    shape: tuple[int, ...]
    sha256: str
    url: str
    stand_in: str
    credit: str


@cache
def catalogue() -> dict[str, Listing]:
    """The listings, by the stem of their file names."""
    with (HOME / "data" / "catalogue.csv").open(encoding="utf-8", newline="") as file:
        return {
            Path(row["file"]).stem: Listing(
                row["file"],
                (int(row["rows"]), int(row["columns"]), 3)[: 2 if row["channels"] == "1" else 3],
                row["sha256"],
                row["url"],
                row["stand_in"],
                row["credit"],
            )
            for row in csv.DictReader(file)
        }


def listed(folders: str | None) -> list[str]:
    """Folders that are written as in PATH. One that really has the separator in its name comes first."""
    return [folders] if folders and Path(folders).is_dir() else list(filter(None, (folders or "").split(os.pathsep)))


def at_hand(listing: Listing, folders: str | None, kept: Path = KEPT) -> Path | None:
    """The file in one of the user's folders, among an earlier run's copies, or in the cache. It only looks."""
    places = (Path(folder, name) for folder in listed(folders) for name in (listing.file, Path(listing.file).name))
    for given in filter(Path.is_file, places):
        if sha256(given) != listing.sha256:
            raise RestoreError(f"{given} is not the catalogue's image (its SHA-256 differs): replace or remove it")
        return given
    copies = (kept / listing.file, cache_directory() / "images" / listing.file)
    return next((path for path in copies if path.is_file() and sha256(path) == listing.sha256), None)
