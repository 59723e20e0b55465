"""Turns a file's bytes into text, by what the file itself says about its encoding."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ppneo.errors import PpneoError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZEROS_AROUND_ASCII = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
"""Without a mark: which of the first four bytes are zero, in each encoding, if the text begins in ASCII."""


class NotUnicodeError(PpneoError):
    """The file is in a code page, or is no text."""


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text, by default in UTF-8, UTF-16 or UTF-32, with no byte-order mark and `\\n` ending its lines."""
    with reporting_unreadable(path):
        data = path.read_bytes()
    encoding = encoding or unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise PpneoError(f"{path}: {encoding!r} is no encoding. Name one such as cp1252.") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise NotUnicodeError(f"{path}, line {line}: {not_unicode(data[error.start], encoding)}") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def not_unicode(byte: int, encoding: str) -> str:
    """The complaint about a byte that cannot be decoded."""
    return f"byte 0x{byte:02x} is not {encoding.upper()}, and the file names no other encoding. Save it as UTF-8."


@contextmanager
def reporting_unreadable(path: Path | str) -> Iterator[None]:
    """Turn the system's errors in reading this file into ones that name the mend."""
    try:
        yield
    except FileNotFoundError:
        raise PpneoError(f"{path} does not exist. Check the path.") from None
    except OSError as error:
        raise PpneoError(f"{path} cannot be read ({error.strerror}). Name a readable file.") from None


def unicode_encoding(data: bytes) -> str:
    """The UTF that the byte-order mark or the first bytes point to, and otherwise UTF-8."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    zeros = tuple(byte == 0 for byte in data[:4])
    return next((name for pattern, name in _ZEROS_AROUND_ASCII.items() if pattern == zeros), "utf-8")
