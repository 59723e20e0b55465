"""The labels, relationships and properties that a plan is written in."""

from enum import IntEnum, IntFlag
from functools import cached_property


class Kind(IntFlag):
    """A node's labels. Neo4j allows several at once, so they are bits."""

    ACTIVITY = 1
    DELIVERABLE = 2
    ROLE = 4
    PERSON = 8
    CALENDAR = 16

    @cached_property
    def label(self) -> str:
        return "/".join(str(kind.name).title() for kind in self)


class Link(IntEnum):
    HAS_ROLE = 0
    OWNS = 1
    ASSIGNED_TO = 2
    PRODUCES = 3
    PART_OF = 4
    DEPENDS_ON = 5
    FOLLOWS = 6


JOB = Kind.ACTIVITY | Kind.DELIVERABLE

ENDS = {
    Link.HAS_ROLE: (Kind.PERSON, Kind.ROLE),
    Link.OWNS: (Kind.ROLE, Kind.DELIVERABLE),
    Link.ASSIGNED_TO: (Kind.ACTIVITY, Kind.ROLE),
    Link.PRODUCES: (Kind.ACTIVITY, Kind.DELIVERABLE),
    Link.PART_OF: (Kind.DELIVERABLE, Kind.DELIVERABLE),
    Link.DEPENDS_ON: (JOB, JOB),
    Link.FOLLOWS: (Kind.ROLE | JOB, Kind.CALENDAR),
}

_ANY_JOB = ("id", "name", "position", "deadline", "release_at", "priority")
PROPERTIES = {
    Kind.PERSON: ("id", "name"),
    Kind.CALENDAR: ("id", "name", "timezone", "week", "days_off", "exceptions"),
    Kind.ROLE: ("id", "name", "hours_per_week", "available_from", "available_until"),
    Kind.DELIVERABLE: (*_ANY_JOB, "sequential"),
    Kind.ACTIVITY: (*_ANY_JOB, "work_hours", "spent_hours", "done", "fixed_start"),
}
LINK_PROPERTIES = ("type", "lag_hours", "elapsed")
TIMES = ("deadline", "release_at", "fixed_start", "available_from", "available_until")

RESULT_NAMES = (
    *("start", "finish", "segments", "due", "earliest_finish", "latest_finish", "critical_path_via"),
    *("dependent_work_hours", "dependent_roles", "late_hours", "problem", "partition"),
    *("Critical", "Late", "Problem"),
)
"""The properties and labels that ppneo writes, besides `component`. A node that came with one is not ppneo's."""
