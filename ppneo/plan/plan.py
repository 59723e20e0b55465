"""A plan that the engine can trust."""

from dataclasses import dataclass
from typing import NamedTuple

from ppneo.arrays import Flags, Floats, Ints
from ppneo.plan.pace import Pace


class Pairs(NamedTuple):
    """Links without repeats, ordered by job and then by the other end."""

    job: Ints
    other: Ints


class Dependencies(NamedTuple):
    """A job, the other job that it waits for, and how. In the order of Pairs."""

    job: Ints
    other: Ints
    from_start: Flags
    to_finish: Flags
    lag: Ints
    elapsed: Flags


@dataclass(frozen=True)
class Roles:
    ids: list[str]
    id_hash: Ints
    handle: Ints
    available_from: Ints
    available_until: Ints
    faults: dict[int, str]


@dataclass(frozen=True)
class Plan:
    """A column for each property of the jobs, in the order of their ids, so an index breaks ties as the id does.

    Times are seconds since 1970: -NEVER for no `release_at` or `available_from`, NEVER for any other that is
    not set. A number that is not set is NaN, and a missing role is -1.
    """

    ids: list[str]
    id_hash: Ints
    handle: Ints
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
    roles: Roles
    pace: Pace
    inside: Pairs
    """A job and the deliverable that it produces or is part of."""
    dependencies: Dependencies
    faults: dict[int, str]
    """Why a job cannot be scheduled, whatever happens to the others."""
    sealed: Flags
    """Deliverables whose fault leaves it unknown when their contents may start."""

    def __len__(self) -> int:
        return len(self.ids)
