"""Decodes a source file, whichever editor saved it."""

import codecs
import re
from pathlib import Path

from divsmith.errors import UsageError

from ..files import FileKind, read_bytes

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Files that were joined have byte order marks in the middle. DOS ends a file with Ctrl-Z.
_MARKERS = re.compile("[\ufeff\x1a]")


def read_text(path: Path, kind: FileKind = FileKind.HDL) -> str:
    text = decode(read_bytes(path, kind))
    if "\0" in text.rstrip("\0"):
        raise UsageError(f"{path} is not a text file")
    return text.rstrip("\0")


def decode(content: bytes | str) -> str:
    """The text, with no byte order mark, and with a line feed at the end of each line."""
    text = content if isinstance(content, str) else _from_bytes(content)
    return _MARKERS.sub("", text).replace("\r\n", "\n").replace("\r", "\n")


def _from_bytes(content: bytes) -> str:
    try:
        return content.decode(_encoding(content))
    except UnicodeDecodeError:
        # The code itself is ASCII. So a wrong guess of the code page can only spoil a comment.
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # In UTF-16 with no mark, every second byte of ASCII text is zero.
    start = content[:256]
    if start[1::2].count(0) > len(start) // 4:
        return "utf-16-le"
    if start[::2].count(0) > len(start) // 4:
        return "utf-16-be"
    return "utf-8"
