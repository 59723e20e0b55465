"""The type and the lag of each dependency."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, pack_pairs, unpack_pairs
from ppneo.plan.draft import is_set
from ppneo.plan.properties import LINK_TYPES
from ppneo.plan.times import HOUR
from ppneo.plan.values import Reader, parse_flag, parse_within_limits, quote

# A link's type as two bits. Finish to start has neither.
_TO_FINISH, _FROM_START = 1, 2


class Dependencies(NamedTuple):
    """A job, the other job that it waits for, and how. By job, and then by the other."""

    job: Ints
    other: Ints
    from_start: Flags
    """It waits for the other's start (SS, SF), not its finish."""
    to_finish: Flags
    """It is the job's finish that waits (FF, SF), not its start."""
    lag: Ints
    elapsed: Flags


def read_dependencies(jobs: Reader, links: Ints, job: Ints, other: Ints, done: Flags) -> tuple[Dependencies, Flags]:
    """These links of the draft without repeats, and whether each job has one that cannot be read.

    Link `links[i]` makes `job[i]` wait for `other[i]`. Those of done work are not read.
    """
    complaints: list[tuple[int, str]] = []

    def column(name: str, parse: Callable[[object], int]) -> Ints:
        parsed = np.zeros(len(links), np.int64)
        values = jobs.draft.link_column(name)[links]
        for index in np.flatnonzero(is_set(values) & ~done[job]).tolist():
            try:
                parsed[index] = parse(values[index])
            except ValueError as error:
                named = f"{quote(jobs.ids[other[index]])} with {name} {quote(values[index])}"
                complaints.append((int(job[index]), f"depends on {named}, which {error}"))
        return parsed

    type_bits, lag, elapsed = column("type", _type_bits), column("lag_hours", _lag), column("elapsed", parse_flag)
    has_unreadable = np.zeros(len(done), np.bool_)
    # Sorted, so that a job's fault does not depend on the order in which its links were read.
    for faulty, complaint in sorted(complaints):
        jobs.fault(faulty, complaint)
        has_unreadable[faulty] = True

    ends, type_bits, lag, elapsed = _sorted_without_repeats(
        np.vstack([pack_pairs(job, other), type_bits, lag, elapsed])
    )
    job, other = unpack_pairs(ends)
    from_start, to_finish = type_bits & _FROM_START > 0, type_bits & _TO_FINISH > 0
    return Dependencies(job, other, from_start, to_finish, lag, elapsed > 0), has_unreadable


def _sorted_without_repeats(table: Ints) -> Ints:
    """The different columns of a table, sorted by its first row, then by its second, and so on."""
    only_first_row_matters = not table[1:].any()
    order = np.argsort(table[0]) if only_first_row_matters else np.lexsort(table[::-1])
    table = table[:, order]
    differs_from_previous = np.diff(table, prepend=-1).any(axis=0)
    return table[:, differs_from_previous]


def _type_bits(value: object) -> int:
    name = str(value).strip().upper()
    if name not in LINK_TYPES:
        raise ValueError("is unknown; use FS, SS, FF or SF")
    return _FROM_START * name.startswith("S") + _TO_FINISH * name.endswith("F")


def _lag(value: object) -> int:
    return round(parse_within_limits("lag_hours", value) * HOUR)
