"""What the commands print: results on stdout, warnings and errors on stderr, each as one line of plain text."""

import json
import math
import sys
import unicodedata
from collections.abc import Iterable
from typing import Any

from restore.errors import RestoreError

# What a user can put right, and so gets a line about rather than a traceback.
EXPECTED = (RestoreError, OSError, MemoryError)


def printable(text: object) -> str:
    """The text, with any line break or terminal code in a file's name spelled out."""
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") else c for c in str(text))


def say(line: str) -> None:
    """Print a result."""
    print(printable(line), flush=True)


def warn(warnings: Iterable[str]) -> None:
    """Print what the user might not expect."""
    for warning in warnings:
        print(f"warning: {printable(warning)}", file=sys.stderr)


def complain(message: str) -> None:
    """Print an error."""
    print(f"error: {printable(message)}", file=sys.stderr)


def explained(error: BaseException) -> str:
    """The cause and the remedy of an expected error."""
    if isinstance(error, MemoryError):
        return "out of memory: close other programs, or crop the image"
    if isinstance(error, OSError):
        where = f"{error.filename}: " if error.filename else ""
        return f"{where}{error.strerror or error}: check the name, the permissions and the free space"
    return str(error)


def by_page(name: object, reports: list[dict[str, Any]]) -> list[tuple[str, dict[str, Any]]]:
    """Each page's report, with the name to call the page by."""
    return [(f"{name}, page {n}" if len(reports) > 1 else str(name), report) for n, report in enumerate(reports, 1)]


def warn_about(source: object, reports: list[dict[str, Any]]) -> None:
    """Print the warnings in a file's reports, once if every page has them."""
    common = [text for text in reports[0]["warnings"] if all(text in report["warnings"] for report in reports)]
    warn(f"{source}: {text}" for text in common)
    for name, report in by_page(source, reports):
        warn(f"{name}: {text}" for text in report["warnings"] if text not in common)


def record(reports: list[dict[str, Any]], **paths: object) -> dict[str, Any]:
    """One file's JSON: its paths, and the report of its only page or a list of them."""
    names = {key: str(path) for key, path in paths.items()}
    return names | (reports[0] if len(reports) == 1 else {"pages": reports})


def print_json(value: Any) -> None:
    """Print strict JSON, in which an infinite number is null."""
    print(json.dumps(_finite(value), indent=2, allow_nan=False))


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
