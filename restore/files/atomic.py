"""Writing a file whole or not at all."""

import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# Windows refuses to replace a file while another job or a virus scanner has it open. Seconds to wait before each retry:
_PAUSES = (0.01, 0.05, 0.2, 0.5, 1.0) if sys.platform == "win32" else ()


def _replace(partial: Path, path: Path) -> Path:
    for pause in _PAUSES:
        try:
            return partial.replace(path)
        except PermissionError:
            time.sleep(pause)
    return partial.replace(path)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A hidden path beside `path`, with its suffix, that takes its place if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{secrets.token_hex(6)}{path.suffix}")
    try:
        yield partial
        _replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically, with the same bytes on every platform."""
    with atomic(path) as partial:
        partial.write_bytes(text.encode("utf-8"))
