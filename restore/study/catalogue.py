"""The catalogue of test images, and finding each: in the user's folder, in the cache, or by a verified download."""

import csv
import hashlib
import logging
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from restore.errors import RestoreError
from restore.locations import HOME, cache_directory

_TIMEOUT = 10  # seconds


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


def sha256(path: Path) -> str:
    """The SHA-256 of a file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass
class Finder:
    """Finds listed files. `offline` is the reason not to download, and is set by the first failure to connect."""

    folder: Path | None = None
    offline: str = ""
    refused: list[str] = field(default_factory=list)
    found: dict[str, Path | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.folder is not None and not self.folder.is_dir():
            raise RestoreError(f"the image folder {self.folder} does not exist: correct --images or RESTORE_IMAGES")

    def find(self, listing: Listing) -> Path | None:
        """The verified file, or None if a stand-in must take its place."""
        if listing.file not in self.found:
            self.found[listing.file] = self._given(listing) or self._cached(listing) or self._downloaded(listing)
        return self.found[listing.file]

    def notice(self) -> str:
        """What the user must be told about refused files and stand-ins."""
        lines = [f"Refused {what}: its SHA-256 is not the catalogue's." for what in self.refused]
        if missing := [name for name, path in self.found.items() if path is None]:
            lines.append(
                f"Built-in stand-ins replace {len(missing)} test images ({self.offline or 'their downloads failed'}): "
                f"{', '.join(missing)}. Their cells are not compared with published values. "
                "Give the originals with --images DIR."
            )
        return "\n".join(lines)

    def _given(self, listing: Listing) -> Path | None:
        if self.folder is None or not (path := self.folder / listing.file).is_file():
            return None
        if sha256(path) != listing.sha256:
            raise RestoreError(f"{path} is not the catalogue's image (its SHA-256 differs): replace or remove it")
        return path

    def _cached(self, listing: Listing) -> Path | None:
        path = cache_directory() / "images" / listing.file
        if not path.is_file():
            return None
        if sha256(path) == listing.sha256:
            return path
        self.refused.append(str(path))
        return None

    def _downloaded(self, listing: Listing) -> Path | None:
        if self.offline:
            return None
        import pooch
        import requests

        pooch.get_logger().setLevel(logging.WARNING)
        try:  # pooch writes to a temporary file, and moves it into place only once its hash is right
            path = pooch.retrieve(
                listing.url,
                f"sha256:{listing.sha256}",
                listing.file,
                cache_directory() / "images",
                downloader=pooch.HTTPDownloader(timeout=_TIMEOUT),
            )
        except requests.HTTPError:
            return None  # this file is gone; the others may not be
        except OSError as error:  # the network or the disk: do not wait for it once per image
            self.offline = f"downloading failed with {type(error).__name__}"
            return None
        except ValueError:
            self.refused.append(f"the download of {listing.file}")
            return None
        return Path(path)
