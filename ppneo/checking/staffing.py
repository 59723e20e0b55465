"""Who does an activity, in which hours, how fast, and how much of each role and person that takes."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from ppneo.checking.calendars import Calendar, after_lag, open_spans, weekly_hours_in_common
from ppneo.checking.nodes import Node

_FULL_TIME_HOURS = 40
_SECOND = timedelta(seconds=1)


class Staffing(NamedTuple):
    """An activity with the roles that do it together, of which there may be none."""

    job: Node
    roles: list[Node]

    def calendars(self) -> list[Calendar]:
        """Those that it keeps to. An appointment that starts while they are closed keeps to its own, or to none."""
        everybodys = self._all_calendars()
        start = self.job.time("fixed_start") if self.job.is_appointment else None
        if start is None:
            return everybodys
        return next(each for each in (everybodys, self.job.calendars, []) if open_spans(each, start, start + _SECOND))

    def is_off_hours(self) -> bool:
        return self.calendars() != self._all_calendars()

    def hours_left(self) -> float:
        """Of its work, or of its duration if it has one. Negative only if a value is."""
        job = self.job
        estimate, spent = job.number("duration_hours", job.number("work_hours", 0)), job.number("spent_hours", 0)
        for role in self.roles:
            estimate = job.link_number("CAN_BE_DONE_BY", role, "work_hours", estimate)
        if min(estimate, spent) < 0:
            return min(estimate, spent)
        return job.number("remaining_hours", max(estimate - spent, 0))

    def speed(self) -> float:
        """How many of those hours an open hour does."""
        if "duration_hours" in self.job.text:
            return 1
        if not self.roles:
            return 1 if self.job.calendars else _FULL_TIME_HOURS / weekly_hours_in_common([])
        return sum(map(self._effort, self.roles))

    def needs(self) -> dict[Node, float]:
        """How much it takes of each role, and of each person with a calendar. The people of a pool share its work."""
        needs: dict[Node, float] = {role: self._units(role) for role in self.roles}
        for role in self.roles:
            sharing = max(min(len(role.people), role.number("capacity", 1)), 1)
            for person in role.people:
                needs[person] = needs.get(person, 0) + self._effort(role) / sharing
        return needs

    def appointed_end(self, start: datetime) -> datetime:
        return after_lag(self.calendars(), start, round(self.hours_left() * 3600))

    def _all_calendars(self) -> list[Calendar]:
        return _each_once([self.job.calendars, *map(_calendars_of_role, self.roles)])

    def _units(self, role: Node) -> float:
        return self.job.link_number("ASSIGNED_TO", role, "units", 1)

    def _effort(self, role: Node) -> float:
        """The hours that a role puts in during an open hour. Its week is spread evenly over the hours that it has."""
        if "duration_hours" in self.job.text:
            return self._units(role)
        calendars = _calendars_of_role(role)
        open_hours = weekly_hours_in_common(calendars or self._all_calendars())
        hours = role.number("hours_per_week", open_hours if calendars else _FULL_TIME_HOURS)
        return self._units(role) * (min(hours / open_hours, 1) if open_hours else 1)


def possible_staffings(job: Node) -> list[Staffing]:
    """An activity's assignees, or else each of its candidates, or else its deliverable's owner."""
    if job.candidates and not job.assignees:
        return [Staffing(job, [role]) for role in job.candidates]
    return [Staffing(job, job.assignees or [owner for parent in job.parents for owner in parent.owners])]


def chosen_staffing(job: Node) -> Staffing | None:
    """None if an activity has candidates, and is not done by the one that its `chosen_role` names."""
    chosen = [role for role in job.candidates if role.text.get("id") == job.text.get("chosen_role")]
    for staffing in possible_staffings(job):
        if not job.candidates or staffing.roles == chosen:
            return staffing
    return None


def calendars_for_lags(job: Node) -> list[list[Calendar]]:
    """Each set of calendars in which the job's lags may count. A deliverable has its own, or else its owner's."""
    if job.is_activity:
        return [staffing.calendars() for staffing in possible_staffings(job)]
    return [job.calendars or _each_once(map(_calendars_of_role, job.owners))]


def _calendars_of_role(role: Node) -> list[Calendar]:
    return _each_once(node.calendars for node in (role, *role.people))


def _each_once(lists: Iterable[list[Calendar]]) -> list[Calendar]:
    return list(dict.fromkeys(calendar for calendars in lists for calendar in calendars))
