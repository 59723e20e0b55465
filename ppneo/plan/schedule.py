"""Everything that the engine works out for a plan."""

from dataclasses import dataclass
from enum import IntEnum

from ppneo.arrays import Flags, Ints


class Reason(IntEnum):
    """Why one job waits for another."""

    DEPENDENCY = 0
    SEQUENCE = 1
    PART = 2
    ROLE = 3


@dataclass(frozen=True)
class Schedule:
    """A column for each result, in the plan's order of jobs.

    Where a job has no such result, a time or an amount is NEVER and a job is -1. Amounts are seconds.
    """

    start: Ints
    finish: Ints
    segments: dict[int, list[int]]
    due: Ints
    dependent_work: Ints
    dependent_roles: Ints
    earliest_finish: Ints
    critical_path_via: Ints
    latest_finish: Ints
    waits_for: Ints
    reason: Ints
    interrupts: Ints
    critical: Flags
    late: Ints
    problems: dict[int, str]
