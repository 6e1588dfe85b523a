"""Names such as kernels.mat:k{2} and frame.fits:SCI, which stand for one part of a file."""

import os
import re
from pathlib import Path

_WITH_PART = re.compile(r"(.+\.(?:mat|fits?|fts|fz)):([^:]+)", re.IGNORECASE)


def file_and_part(given: Path) -> tuple[Path, str | None]:
    """The file, and the variable or extension named after it. A file that really has the whole name comes first."""
    named = _WITH_PART.fullmatch(given.name)
    if not named or os.path.lexists(given):
        return given, None
    return given.with_name(named[1]), named[2]
