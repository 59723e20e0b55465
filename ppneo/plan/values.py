"""Columns of whatever people typed, read as numbers, flags and times."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Flags, Floats, Ints, Objects
from ppneo.plan.draft import Draft, is_set
from ppneo.plan.times import parse_time, to_seconds

MOST_HOURS = 1_000_000
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_LONGEST_QUOTE = 80


@dataclass
class Reader:
    """Reads properties of some of a draft's nodes, and keeps the first fault found in each."""

    draft: Draft
    rows: Ints
    ids: list[str]
    noun: str
    zone: tzinfo
    faults: dict[int, str] = field(default_factory=dict)

    def fault(self, index: int, complaint: str) -> None:
        self.faults.setdefault(index, f"{self.noun} {quote(self.ids[index])} {complaint}.")

    def refuse(self, name: str, wrong: Flags, why: str) -> None:
        for index in np.flatnonzero(wrong).tolist():
            self._bad_value(index, name, why)

    def numbers(self, name: str, default: float, where: Flags | bool = True) -> Floats:
        return self._read(name, np.full(len(self.rows), default, np.float64), parse_number, where)

    def flags(self, name: str, default: bool, where: Flags | bool = True) -> Flags:
        return self._read(name, np.full(len(self.rows), default), parse_flag, where)

    def times(self, name: str, default: int, where: Flags | bool = True) -> Ints:
        end_of_day = name in ("deadline", "available_until")

        def seconds(value: object) -> int:
            return to_seconds(parse_time(value), self.zone, end_of_day=end_of_day)

        return self._read(name, np.full(len(self.rows), default), seconds, where)

    def given(self, name: str) -> Flags:
        if name not in self.draft.values:
            return np.zeros(len(self.rows), np.bool_)
        return is_set(self.draft.values[name][self.rows])

    def _read(self, name: str, out: NDArray[Any], parse: Callable[[object], Any], where: Flags | bool) -> NDArray[Any]:
        given = np.flatnonzero(self.given(name) & where)
        values: Objects = self.draft.column(name)[self.rows[given]] if len(given) else np.empty(0, object)
        if parse is parse_number and set(map(type, values)) <= {int, float} and np.isfinite(values.astype(float)).all():
            out[given] = values
            return out
        for index, value in zip(given.tolist(), values, strict=True):
            try:
                out[index] = parse(value)
            except ValueError as error:
                self._bad_value(index, name, str(error))
        return out

    def _bad_value(self, index: int, name: str, why: str) -> None:
        value = self.draft.column(name)[self.rows[index]]
        self.fault(index, f"has {name} {quote(value)}, which {why}")


def parse_number(value: Any) -> float:
    try:
        if type(value) is not bool and math.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError("is not a number; write one such as 8 or 1.5")


def parse_flag(value: object) -> bool:
    try:
        return _TRUTH[str(value).strip().lower()]
    except KeyError:
        raise ValueError("is neither true nor false") from None


def quote(value: object) -> str:
    """A value as it goes into a sentence: on one line, and not at any length."""
    if isinstance(value, str) and len(value) > _LONGEST_QUOTE:
        value = value[:_LONGEST_QUOTE] + "..."
    return repr(value)
