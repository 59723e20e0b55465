"""A plan that the engine can trust: `validation.py` makes it from a draft."""

from dataclasses import dataclass
from typing import NamedTuple

from ppneo.arrays import Flags, Floats, Ints
from ppneo.plan.clock import Clocks
from ppneo.plan.crews import Crews
from ppneo.plan.dependencies import Dependencies
from ppneo.plan.links import Pairs
from ppneo.plan.values import Column


class Teams(NamedTuple):
    """The members of each activity that several roles do together, by job and then by role."""

    job: Ints
    role: Ints
    share: Floats
    """Of the activity's work."""


class Options(NamedTuple):
    """A row for each candidate of the activities that leave the choice open, by job and then by role.

    The fields are those that the plan has for a job, as they would be with this candidate.
    """

    job: Ints
    role: Ints
    crew: Ints
    clock: Ints
    duration: Ints
    remaining: Ints
    work: Ints
    is_off_hours: Flags


@dataclass(frozen=True)
class Roles:
    """A column for each property of the roles, in the order of their ids."""

    ids: list[str]
    id_hash: Ints
    handle: Ints
    inputs: dict[str, Column]
    """Every declared input of a role that is no text, by name."""
    clock: Ints
    rate: Floats
    """The hours of work that a unit of it does in an open hour."""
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
    """Only of an appointment, and of work that has not started."""
    is_appointment: Flags
    is_duration: Flags
    """Whether its hours are `duration_hours`."""

    started: Flags
    done: Flags
    actual_start: Ints
    actual_finish: Ints
    """Only of done work."""
    is_used_up: Flags
    """Open work on which hours were spent, and that has none left."""

    # From here to `is_off_hours`, an activity with open options has the values of the one with the shortest duration.
    role: Ints
    """Who does an activity, as a place in `roles`, or -1. For a team it is the first member."""
    crew: Ints
    clock: Ints
    """An activity's hours, or those in which a deliverable's lags count."""
    duration: Ints
    """The open seconds that what is left takes."""
    remaining: Ints
    """What is left, in seconds of work or else of duration."""
    work: Ints
    """What is left, in seconds of work."""
    is_off_hours: Flags
    """An appointment that starts while its calendars are closed."""

    estimate: Ints
    """Its `work_hours` or `duration_hours`, or the `work_hours` of the candidate that it is pinned to."""
    has_candidates: Flags
    has_plain_hours: Flags
    """Whether its work is just `work_hours` minus `spent_hours`, for one role at most."""
    options: Options
    teams: Teams
    roles: Roles
    crews: Crews
    clocks: Clocks
    clock_hash: Ints
    """Tells clocks apart between plans. The last is that of clock -1, which is always open."""
    inside: Pairs
    """A job and the deliverable that it produces or is part of."""
    dependencies: Dependencies
    faults: dict[int, str]
    """Why a job cannot be scheduled, whatever happens to the others."""
    blocks_contents: Flags
    """Deliverables whose fault leaves it unknown when their contents may start."""

    def __len__(self) -> int:
        return len(self.ids)
