"""Aligned text for a terminal, in which people's words cannot act as commands."""

import unicodedata
from collections.abc import Iterable, Sequence
from datetime import datetime

from ppneo.terminal import one_line


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The rows under their header, each column as wide as its widest cell."""
    lines = [list(header), *([cell(value) for value in row] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(text + " " * (width - _width(text)) for text, width in zip(line, widths, strict=True)).rstrip()
        for line in lines
    )


def cell(value: object) -> str:
    """A value as one line of text, with escapes for control characters."""
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    text = "" if value is None else str(value)
    return text if text.isprintable() else one_line(text)


def _width(text: str) -> int:
    """The columns that the text takes in a terminal: none for a combining mark, and two for a wide character."""
    if text.isascii():
        return len(text)
    shown = (character for character in text if unicodedata.category(character) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(character) in ("W", "F") else 1 for character in shown)
