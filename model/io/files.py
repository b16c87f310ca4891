"""Text files in whatever encoding they were saved."""

import codecs
import re
from pathlib import Path

from .. import ceilings
from ..errors import InputError
from ..messages import Message

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def reason_of(error: Exception) -> str:
    """The operating system's own words for why it could not read or write a file."""
    return getattr(error, "strerror", None) or str(error)


def read_bytes(path: Path, ceiling: int) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError("", Message.error("folders.not_a_file"), str(path))
        with path.open("rb") as file:
            data = file.read(ceiling + 1)
    except (OSError, ValueError) as error:
        problem = Message.error("folders.cannot_read", reason=reason_of(error))
        raise InputError("", problem, str(path)) from None
    if len(data) > ceiling:
        problem = Message.error("folders.file_too_large", limit_mib=ceiling // 2**20)
        raise InputError("", problem, str(path))
    return data


def read_text(path: Path) -> str:
    return decode(read_bytes(path, ceilings.TEXT_FILE_BYTES), path)


def decode(data: bytes, path: Path) -> str:
    """Text with plain newlines, from UTF-8, -16 or -32 or from Windows-1251 or -1252."""
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError("", Message.error("folders.not_text"), str(path))
    return re.sub("\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _encoding(data: bytes) -> str:
    for mark, name in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name
    if data.count(0) > len(data) // 8:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # A Russian word has only high bytes. In a Western word they are mixed with ASCII letters.
        words = re.findall(rb"[A-Za-z\xc0-\xff]*[\xc0-\xff][A-Za-z\xc0-\xff]*", data)
        russian = sum(
            min(word) >= 0xC0 and word not in (b"\xd7", b"\xd8", b"\xe0") for word in words
        )
        return "cp1251" if 2 * russian > len(words) else "cp1252"
    return "utf-8"
