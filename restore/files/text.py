"""Decoding a text file, whichever editor or spreadsheet saved it."""

import codecs
from pathlib import Path

from restore.errors import RestoreError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # UTF-16 without a mark: in mostly Latin text, every other byte is zero.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def read_text(path: Path, *, ascii_only: bool = False, fallback: str | None = None) -> str:
    """The text of a UTF-8, UTF-16 or UTF-32 file, without a byte-order mark and with "\\n" ending its lines.

    Any other encoding would be a guess, and is refused. With `ascii_only` the caller has no use for other
    characters, so those that cannot be decoded become U+FFFD instead. A caller that would notice a wrong guess
    may name one as `fallback`.
    """
    try:
        data = path.read_bytes()
    except OSError as error:
        raise RestoreError(f"{path} cannot be read ({error.strerror}): check its name and permissions") from None
    encoding = _encoding(data)
    if fallback and encoding == "utf-8" and data.decode(errors="ignore").encode() != data:
        encoding, ascii_only = fallback, True
    try:
        text = data.decode(encoding, "replace" if ascii_only else "strict")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise RestoreError(
            f"{path}, line {line}: byte 0x{data[error.start]:02X} is not {encoding.upper()}: save the file as UTF-8"
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")  # old tools pad a file, or end it with Ctrl-Z
    if "\x00" in text:
        raise RestoreError(f"{path} is not a text file: save it as plain text, in UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")
