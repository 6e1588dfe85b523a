"""Decoding a text file, whichever editor or spreadsheet saved it."""

from pathlib import Path

from charset_normalizer import from_bytes

from restore.errors import RestoreError

_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with "\\n" ending its lines."""
    try:
        readings = from_bytes(path.read_bytes(), cp_isolation=_ENCODINGS, threshold=1)
    except OSError as error:
        raise RestoreError(f"{path} cannot be read ({error.strerror}): check its name and permissions") from None
    found = min(readings, key=lambda each: each.encoding != "utf_8", default=None)  # `best` may garble φ₃ in UTF-8
    text = str(found).lstrip("\ufeff").rstrip("\x00\x1a")  # old tools pad a file, or end it with Ctrl-Z
    if found is None or "\x00" in text:
        raise RestoreError(f"{path} is not a text file: save it as plain text, in UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")
