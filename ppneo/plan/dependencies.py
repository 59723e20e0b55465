"""The type and the lag of each dependency."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ppneo.arrays import Flags, Ints
from ppneo.plan.draft import is_set
from ppneo.plan.plan import Dependencies
from ppneo.plan.times import HOUR
from ppneo.plan.values import MOST_HOURS, Reader, parse_flag, parse_number, quote

_TYPES = ("FS", "FF", "SS", "SF")


def read_dependencies(jobs: Reader, links: Ints, job: Ints, other: Ints, done: Flags) -> tuple[Dependencies, Flags]:
    """These links of the draft without repeats, and the jobs that have an unreadable one."""
    table = np.zeros((3, len(links)), np.int64)
    complaints = []
    parsers: dict[str, Callable[[Any], int]] = {"type": _type, "lag_hours": _lag, "elapsed": parse_flag}
    for column, (name, parse) in zip(table, parsers.items(), strict=True):
        values = jobs.draft.link_column(name)[links]
        for at in np.flatnonzero(is_set(values) & ~done[job]).tolist():
            try:
                column[at] = parse(values[at])
            except ValueError as error:
                named = f"{quote(jobs.ids[other[at]])} with {name} {quote(values[at])}"
                complaints.append((int(job[at]), f"depends on {named}, which {error}"))
    unreadable = np.zeros(len(done), np.bool_)
    for faulty, complaint in sorted(complaints):
        jobs.fault(faulty, complaint)
        unreadable[faulty] = True

    rows = np.vstack([job << 32 | other, table])
    rows = rows[:, np.lexsort(rows[::-1]) if table.any() else np.argsort(rows[0])]
    ends, kind, lag, elapsed = rows[:, np.diff(rows, prepend=-1).any(axis=0)]
    return Dependencies(ends >> 32, ends & 0xFFFFFFFF, kind >= 2, kind % 2 == 1, lag, elapsed == 1), unreadable


def _type(value: object) -> int:
    if (name := str(value).strip().upper()) not in _TYPES:
        raise ValueError("is unknown; use FS, SS, FF or SF")
    return _TYPES.index(name)


def _lag(value: object) -> int:
    if abs(hours := parse_number(value)) > MOST_HOURS:
        raise ValueError(f"is more than {MOST_HOURS:,}; use fewer")
    return round(hours * HOUR)
