"""Everything that the engine works out for a plan."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from ppneo.arrays import Ints
from ppneo.plan.links import Pairs
from ppneo.plan.properties import RESULTS


class Reason(IntEnum):
    """Why one job waits for another."""

    DEPENDENCY = 0
    SEQUENCE = 1
    PART = 2
    ROLE = 3


@dataclass(frozen=True)
class Schedule:
    """The results of every job, in the plan's order of jobs. `schedule["finish"]` is one column."""

    columns: dict[str, Any]
    """One for each of `RESULTS`, in the form that its `ResultType` describes."""
    waits_for: Ints
    """The job that held up each job's first start, or -1. It is stored as WAITS_FOR."""
    reason: Ints
    """The `Reason` for that wait, or -1."""
    interruptions: Pairs
    """Each interrupted job with each that had its resources meanwhile. They are stored as INTERRUPTED_BY."""
    role: Ints
    """Who does each activity, now that its candidate is chosen. For a team it is the first member."""

    def __post_init__(self) -> None:
        if mismatched := self.columns.keys() ^ {result.name for result in RESULTS}:
            raise TypeError(f"{sorted(mismatched)} must be both declared in RESULTS and given by engine.results")

    def __getitem__(self, name: str) -> Any:
        return self.columns[name]
