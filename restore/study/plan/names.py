"""Turning users' text into parts of paths that are readable, distinct, and safe on any file system."""

import re
from collections import Counter
from collections.abc import Collection

from restore.study.cases import digest

# No file may have the name of a device on Windows, and Snakemake takes an end that repeats itself for a recursion.
_TROUBLE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*?(.+)\3{19,}", re.IGNORECASE)


def slugs(names: Collection[str]) -> dict[str, str]:
    """Each name with only letters, digits, "-", "." and "_". Names that would then be confused get a digest."""
    cut = {name: re.sub(r"[^\w.-]+", "_", name).strip("._-")[:60] for name in names}
    counts = Counter(slug.casefold() for slug in cut.values())
    return {
        name: slug if slug and counts[slug.casefold()] == 1 and not _TROUBLE.fullmatch(slug) else _marked(slug, name)
        for name, slug in cut.items()
    }


def _marked(slug: str, name: str) -> str:
    return f"{slug.replace('.', '_') or 'x'}-{digest(name)[:6]}"
