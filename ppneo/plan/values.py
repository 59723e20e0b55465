"""Columns of whatever people typed, read as the types that `properties.py` declares."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Flags, Floats, Ints, Objects
from ppneo.plan.draft import Draft, is_set
from ppneo.plan.model import Kind
from ppneo.plan.properties import INPUT_BY_NAME, INPUTS, MOST_HOURS, Input, InputType
from ppneo.plan.times import HOUR, NEVER, parse_time, to_seconds

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_LONGEST_QUOTE = 80

Column = NDArray[Any]


@dataclass
class Reader:
    """Reads the inputs of some of a draft's nodes, such as its jobs, and keeps the first fault found in each.

    An `index` is a place among those nodes, and `rows[index]` is that node's row in the draft.
    """

    draft: Draft
    rows: Ints
    ids: list[str]
    noun: str
    """What a sentence about one of them starts with."""
    zone: tzinfo
    faults: dict[int, str] = field(default_factory=dict)
    _columns: dict[str, Column] = field(default_factory=dict)

    def read(self, name: str) -> Column:
        """The column of a declared input. A value that cannot be read is a fault, and counts as not given."""
        if name not in self._columns:
            self._columns[name] = self._column(INPUT_BY_NAME[name])
        return self._columns[name]

    def read_all(self, labels: Kind) -> dict[str, Column]:
        """A column for every input of these labels that is no text."""
        return {each.name: self.read(each.name) for each in INPUTS if each.labels & labels and not each.type.is_text}

    def given(self, name: str) -> Flags:
        """Whether each node has the property at all."""
        if name not in self.draft.values:
            return np.zeros(len(self.rows), np.bool_)
        return is_set(self.draft.values[name][self.rows])

    def places(self, handles: Ints) -> Ints:
        """The index of each of these nodes, or -1 for one that is not among this reader's."""
        place = np.full(len(self.draft) + 1, -1)
        place[self.rows] = np.arange(len(self.rows))
        return place[self.draft.rows(handles)]

    def fault(self, index: int, complaint: str) -> None:
        self.faults.setdefault(index, f"{self.noun} {quote(self.ids[index])} {complaint}.")

    def inherit_faults(self, other: "Reader", index: Ints, of_other: Ints, complaint: str) -> None:
        """Node `index[i]` needs node `of_other[i]` of another reader, so a fault of that one is its own too."""
        for row in np.flatnonzero(np.isin(of_other, list(other.faults))).tolist():
            self.fault(int(index[row]), f"{complaint}. {other.faults[of_other[row]].removesuffix('.')}")

    def refuse(self, name: str, wrong: Flags, why: str) -> None:
        """Give a fault to each node whose value of this property is wrong."""
        for index in np.flatnonzero(wrong).tolist():
            self._refuse_value(index, name, why)

    def _column(self, declared: Input) -> Column:
        if declared.type.is_time:
            return self._times(declared)
        if declared.type is InputType.FLAG:
            return self._parsed(declared, parse_flag, np.full(len(self.rows), bool(declared.default)))
        if declared.type is InputType.NUMBER:
            numbers, is_wrong = self._numbers(declared, absent=np.nan)
            return np.where(is_wrong, np.nan, numbers)
        hours, _ = self._numbers(declared, absent=0)
        return np.rint(np.clip(hours, -MOST_HOURS, MOST_HOURS) * HOUR).astype(np.int64)

    def _times(self, declared: Input) -> Ints:
        def seconds(value: object) -> int:
            return to_seconds(parse_time(value), self.zone, end_of_day=declared.type is InputType.NOT_AFTER)

        seconds_of_text = cache(seconds)  # Many nodes have the same date.

        def parse(value: object) -> int:
            return seconds_of_text(value) if isinstance(value, str) else seconds(value)

        absent = -NEVER if declared.type is InputType.NOT_BEFORE else NEVER
        return self._parsed(declared, parse, np.full(len(self.rows), absent))

    def _numbers(self, declared: Input, absent: float) -> tuple[Floats, Flags]:
        """The numbers, and which of them break a limit."""
        default = absent if declared.default is None else declared.default
        numbers = self._parsed(declared, parse_number, np.full(len(self.rows), default, np.float64))
        is_wrong = np.zeros(len(numbers), np.bool_)
        for limit in declared.limits:
            breaks_limit = limit.is_broken(numbers)
            self.refuse(declared.name, breaks_limit, limit.complaint)
            is_wrong |= breaks_limit
        return numbers, is_wrong

    def _parsed(self, declared: Input, parse: Callable[[object], Any], column: Column) -> Column:
        """Fill a column of defaults with the values of the nodes that have the input's label."""
        if declared.name not in self.draft.values:
            return column
        has_label = self.draft.kind[self.rows] & declared.labels.value > 0
        given = np.flatnonzero(self.given(declared.name) & has_label)
        values = self.draft.values[declared.name][self.rows[given]]
        if parse is parse_number and _are_plain_numbers(values):
            column[given] = values
            return column
        for index, value in zip(given.tolist(), values, strict=True):
            try:
                column[index] = parse(value)
            except ValueError as error:
                self._refuse_value(index, declared.name, str(error))
        return column

    def _refuse_value(self, index: int, name: str, why: str) -> None:
        value = self.draft.column(name)[self.rows[index]]
        self.fault(index, f"has {name} {quote(value)}, which {why}")


def _are_plain_numbers(values: Objects) -> bool:
    """Nearly always so, and then they need not be parsed one by one."""
    return set(map(type, values)) <= {int, float} and bool(np.isfinite(values.astype(float)).all())


def parse_number(value: Any) -> float:
    """A finite number, perhaps written as text. The ValueError says what is wrong with it."""
    try:
        if type(value) is not bool and math.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError("is not a number; write one such as 8 or 1.5")


def parse_within_limits(name: str, value: object) -> float:
    """One number for the input with this name. The ValueError says what is wrong with it."""
    number = parse_number(value)
    for limit in INPUT_BY_NAME[name].limits:
        if limit.is_broken(number):
            raise ValueError(limit.complaint)
    return number


def parse_flag(value: object) -> bool:
    try:
        return _TRUTH[str(value).strip().lower()]
    except KeyError:
        raise ValueError("is neither true nor false") from None


def quote(value: object) -> str:
    """A value as it goes into a sentence: on one line, and cut short if it is long."""
    if isinstance(value, str) and len(value) > _LONGEST_QUOTE:
        value = value[:_LONGEST_QUOTE] + "..."
    return repr(value)
