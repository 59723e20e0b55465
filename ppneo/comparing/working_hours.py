"""Who works on a job, and in which hours. A comparison measures in open hours, so that a night is no delay."""

import numpy as np

from ppneo.comparing.plan_graph import Node
from ppneo.comparing.snapshot import Snapshot
from ppneo.plan.clock import open_seconds
from ppneo.plan.model import Kind, Link


class WorkingHours:
    """Measures on the clock that a job had, or else on the one that it has now."""

    def __init__(self, before: Snapshot, after: Snapshot) -> None:
        self._before, self._after = before, after

    def between(self, id: str, start: int, stop: int) -> int:
        """Negative if `stop` is the earlier."""
        is_known = self._before.has_inputs and id in self._before.place
        return open_between(self._before if is_known else self._after, id, start, stop)


def open_between(version: Snapshot, id: str, start: int, stop: int) -> int:
    if start == stop:
        return 0
    clock = version.plan.clock[[version.place[id]]]
    seconds = int(
        open_seconds(version.plan.clocks, clock, np.array([min(start, stop)]), np.array([max(start, stop)]))[0]
    )
    return seconds if start < stop else -seconds


def team_of(job: Node, version: Snapshot) -> list[Node]:
    """The roles that do an activity in this version, or a deliverable's owner."""
    if job.kind is not Kind.ACTIVITY:
        return job.sources(Link.OWNS)
    if assignees := job.targets(Link.ASSIGNED_TO):
        return assignees
    if candidates := job.targets(Link.CAN_BE_DONE_BY):
        dated = version.dates.get(job.id)
        return [role for role in candidates if dated and role.id == dated.chosen_role]
    return job.parent.sources(Link.OWNS) if job.parent else []


def people_of(role: Node) -> list[Node]:
    """Those of its holders who have a calendar. No others play a part in a schedule."""
    return [person for person in role.sources(Link.HAS_ROLE) if person.targets(Link.FOLLOWS)]
