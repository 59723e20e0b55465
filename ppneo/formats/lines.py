"""What the readers of line-based files share: numbers, and errors that name the line."""

import math
from pathlib import Path

from ppneo.errors import PpneoError
from ppneo.matching.names import HEAVIEST


class LineError(PpneoError):
    """A mistake at one line of a file, counted from 1."""

    def __init__(self, path: Path | str, line: int, complaint: str) -> None:
        super().__init__(f"{path}, line {line}: {complaint}")


def parse_weight(word: str) -> float:
    """An edge's weight. Text, NaN and numbers too large to add up all get the same error."""
    try:
        weight = float(word)
    except ValueError:
        weight = math.nan
    if not abs(weight) <= HEAVIEST:
        raise ValueError(f"{word!r} is no weight. Write a finite number, such as 3 or 1250.5.")
    return weight
