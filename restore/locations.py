"""Where the workflow's own files and the user's cache are."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

# Holds Snakefile, workflow/ and data/: inside the package when installed from a wheel, else the checkout.
HOME = PACKAGE / "_home" if (PACKAGE / "_home").is_dir() else PACKAGE.parent


def cache_directory() -> Path:
    """The folder for downloaded images and compiled code: RESTORE_CACHE, or the platform's user cache."""
    if chosen := os.environ.get("RESTORE_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("restore", appauthor=False)
