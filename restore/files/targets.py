"""Whether a file can be written: found out before the work, and explained if writing fails after all."""

import secrets
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from restore.errors import RestoreError


@contextmanager
def writing(target: Path) -> Iterator[None]:
    """Turn a failure of the file system into one line about the target."""
    try:
        yield
    except OSError as error:
        raise RestoreError(
            f"{target} cannot be written ({error.strerror or error}): check the folder's permissions and free space"
        ) from None


def check_writable(target: Path) -> None:
    """Fail now, rather than after minutes of work. Nothing is left behind."""
    with writing(target):
        if target.is_dir():
            raise RestoreError(f"{target} is a folder: move it, or choose another output")
        if target.exists() and not target.stat().st_mode & 0o222:
            raise RestoreError(f"{target} is write-protected: choose another output, or lift the protection")
        nearest = next((folder for folder in target.absolute().parents if folder.exists()), target.parent)
        if sys.platform == "win32":  # there tempfile takes a refusal for a name in use, and tries names for hours
            probe = nearest / f".probe-{secrets.token_hex(6)}"
            probe.touch(exist_ok=False)
            probe.unlink()
        else:
            tempfile.TemporaryFile(dir=nearest).close()
