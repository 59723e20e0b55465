"""A plan that the engine can trust: `validation.py` makes it from a draft."""

from dataclasses import dataclass
from typing import NamedTuple

from ppneo.arrays import Flags, Floats, Ints
from ppneo.plan.values import Column
from ppneo.plan.working_time import WorkingTime


class Pairs(NamedTuple):
    """Links without repeats, ordered by job and then by the other end."""

    job: Ints
    other: Ints


class Dependencies(NamedTuple):
    """A job, the other job that it waits for, and how. In the order of `Pairs`."""

    job: Ints
    other: Ints
    from_start: Flags
    """It waits for the other's start (SS, SF), not its finish."""
    to_finish: Flags
    """It is the job's finish that waits (FF, SF), not its start."""
    lag: Ints
    elapsed: Flags


@dataclass(frozen=True)
class Roles:
    """A column for each property of the roles, in the order of their ids."""

    ids: list[str]
    id_hash: Ints
    handle: Ints
    inputs: dict[str, Column]
    """Every declared input of a role that is no text, by name."""
    available_from: Ints
    available_until: Ints
    faults: dict[int, str]


@dataclass(frozen=True)
class Plan:
    """A column for each property of the jobs. A job is its place in them, and they are in the order of the ids.

    Times are seconds since 1970 and amounts are seconds; `InputType` says what stands for a value that is not set.
    """

    ids: list[str]
    id_hash: Ints
    handle: Ints
    inputs: dict[str, Column]
    """Every declared input of a job that is no text, by name and as written. The fields below come from these."""
    is_deliverable: Flags
    sequential: Flags
    position: Floats
    priority: Floats
    deadline: Ints
    release_at: Ints
    fixed_start: Ints
    """Only of work that has not started."""
    work: Ints
    """What is left, in seconds of work."""
    started: Flags
    done: Flags
    role: Ints
    """Who does an activity, as a place in `roles`, or -1."""
    roles: Roles
    working_time: WorkingTime
    inside: Pairs
    """A job and the deliverable that it produces or is part of."""
    dependencies: Dependencies
    faults: dict[int, str]
    """Why a job cannot be scheduled, whatever happens to the others."""
    blocks_contents: Flags
    """Deliverables whose fault leaves it unknown when their contents may start."""

    def __len__(self) -> int:
        return len(self.ids)
