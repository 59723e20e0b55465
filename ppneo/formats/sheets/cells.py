"""Numbers, durations and words as people type them. A ValueError says how to write them instead."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from ppneo.formats.sheets.words import Words, folded
from ppneo.plan.values import parse_number

UNCALCULATED = "\0formula"
"""Stands for a formula whose result the workbook does not hold."""
HOURS_PER_DAY = 8

_HOURS_IN = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1}
_WORKING_DAYS_IN = {"day": 1, "week": 5, "month": 20}
_ELAPSED_DAYS_IN = {"day": 1, "week": 7, "month": 30}
_LETTERS = r"[^\W\d_]+"
_AMOUNT_AND_UNIT = re.compile(rf"(\d[\d.,' ]*(?:e[+-]?\d+)?|[.,]\d+)\s*((?:{_LETTERS}(?:[ -]{_LETTERS})?)?)\.?\s*")
_ELAPSED_AMOUNT = re.compile(rf"e([\d.,]+) ?({_LETTERS})")
"""Smartsheet writes `e2d` where MS Project writes `2ed`."""
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
"""Such as 1,500 or 1.500, where the mark may be a decimal one or may separate thousands."""


class Length(NamedTuple):
    """A length of time. Elapsed hours pass day and night; the others are working hours."""

    hours: float
    elapsed: bool = False


@dataclass(frozen=True)
class Notation:
    """How one sheet writes its values. Each method reads a cell."""

    words: Words
    hours_per_day: float = HOURS_PER_DAY
    decimal_comma: bool = False
    """Whether 1.500 may be fifteen hundred."""
    groups_thousands: bool = False
    """Whether 1.500 and 1,500 are certainly fifteen hundred."""

    def number(self, text: str) -> float:
        if self.groups_thousands and (match := _MAYBE_THOUSANDS.fullmatch(text.strip())):
            text = text.replace(match[1], "")
        return number(text, self.decimal_comma)

    def length(self, text: str, unit: str) -> Length:
        """Such as `3d`, `1,5 h`, `1d 4h`, `2 edays` or `1:30`. A bare number is in `unit`."""
        # MS Project marks an estimate with a question mark, and Smartsheet a rounded value with a tilde.
        text = " ".join(unicodedata.normalize("NFKC", text).lower().removesuffix("?").removeprefix("~").split())
        if clock := _CLOCK.fullmatch(text):
            hours, minutes, seconds = (int(part or 0) for part in clock.groups())
            return Length(sum([float(hours), minutes / 60, seconds / 3600]))
        if elapsed := _ELAPSED_AMOUNT.fullmatch(text):
            text = f"{elapsed[1]}e{elapsed[2]}"
        written = _AMOUNT_AND_UNIT.findall(text)
        parts = [(amount, size) for amount, name in written if (size := self.unit(name or unit))]
        if not parts or len(parts) < len(written) or _AMOUNT_AND_UNIT.sub("", text):
            units = self.words.choices("units", most_each=1)
            raise ValueError(f"is no length of time; write one such as 3d or 1.5h, in any of {units}")
        _, first_unit = parts[0]
        return Length(sum(self.number(amount) * size.hours for amount, size in parts), first_unit.elapsed)

    def unit(self, word: str) -> Length | None:
        """The length of a unit, or None if the word is none."""
        units, word = self.words.table("units"), folded(word)
        if unit := units.get(word):
            return Length(_HOURS_IN.get(unit) or _WORKING_DAYS_IN[unit] * self.hours_per_day)
        for mark, side in self.words.table("elapsed").items():
            if unit := units.get(word.removeprefix(mark) if side == "before" else word.removesuffix(mark)):
                return Length(_HOURS_IN.get(unit) or _ELAPSED_DAYS_IN[unit] * 24, elapsed=True)
        return None

    def word(self, text: str, table: str) -> str:
        """The meaning of a word that must be in this table of `words.py`."""
        if (meaning := self.words.meaning(table, text)) is None:
            raise ValueError(f"is unknown; write one of {self.words.choices(table)}")
        return meaning

    def flag(self, text: str) -> bool:
        return self.word(text, "flags") == "yes"

    def priority(self, text: str) -> float:
        """A number, or words such as `high` or `P2 - High`."""
        last_word = re.split(r"[\s-]+", text)[-1]
        if meaning := self.words.meaning("priorities", text) or self.words.meaning("priorities", last_word):
            return int(meaning)
        if any(character.isdigit() for character in text[:2]) and not text[0].isalpha():
            return self.number(text)
        raise ValueError(f"is unknown; write a number, or one of {self.words.choices('priorities')}")

    def capacity(self, text: str) -> float:
        """How much of a resource, as `3` or as `300%`."""
        count = self.number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if count < 0:
            raise ValueError("is negative; write how many people or machines there are, as in 3 or 300%")
        return count

    def share(self, text: str, whole: float) -> float:
        """How much is complete, from 0 to 1. The cell has a status, or a number of which `whole` is all."""
        if not any(character.isdigit() for character in text):
            if meaning := self.words.meaning("statuses", text) or self.words.meaning("flags", text):
                return 1 if meaning in ("done", "yes") else 0
            raise ValueError(f"is unknown; write a percentage, or one of {self.words.choices('statuses')}")
        share = number(text.removesuffix("%")) / whole
        if not 0 <= share <= 1:
            raise ValueError("is not between 0% and 100%; correct it")
        return share


def number(text: str, decimal_comma: bool = False) -> float:
    """A number with either decimal mark. `decimal_comma` says that in this file 1.500 may be fifteen hundred."""
    # Spaces and apostrophes can only separate thousands.
    text = re.sub(r"(?<=\d)[\s'](?=\d{3}\b)", "", text.strip())
    if match := _MAYBE_THOUSANDS.fullmatch(text):
        mark = match[1]
        if mark == "," or decimal_comma:
            raise ValueError(f"is ambiguous; write {text.replace(mark, '')} or {text}0")
    if "," in text and "." in text:
        # Of the two marks, the one that comes last is the decimal one.
        thousands_mark = min(",.", key=text.rindex)
        text = text.replace(thousands_mark, "")
    return parse_number(text.replace(",", "."))


def decimal(value: float, sign: str = "", places: int = 7) -> str:
    """A number as text for `number` to read back. `sign` is "+" to write a plus sign too.

    As hours it is exact to the second. It never has three decimals, which could be read as thousands.
    """
    text = f"{value:{sign}.{places}f}".rstrip("0").rstrip(".")
    return text + "0" if _MAYBE_THOUSANDS.fullmatch(text) else text
