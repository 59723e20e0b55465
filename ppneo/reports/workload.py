"""The people who are booked past their time in a schedule that was made from a file.

It counts as `cypher/fragments/workload_of.cypher` does for a stored schedule.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta, tzinfo
from itertools import pairwise

import numpy as np

from ppneo.arrays import NONE, Ints
from ppneo.plan.clock import FULL_TIME, open_seconds
from ppneo.plan.draft import Draft
from ppneo.plan.model import Kind, Link
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import HOUR, to_datetime, to_seconds
from ppneo.plan.values import quote

_WEEK = timedelta(weeks=1)
_TOLERANCE_HOURS = 0.05
_TICK = 300
"""The hours in which any of several calendars is open are counted in steps of so many seconds."""


class Workload:
    """The hours that people are booked for in each week, beside those that they have."""

    def __init__(self, draft: Draft, plan: Plan, schedule: Schedule, now: int, zone: tzinfo) -> None:
        self._plan, self._schedule, self._now, self._zone = plan, schedule, now, zone
        self._roles_of_person = _roles_of_people(draft, plan)
        self._keep_own_time = set(plan.crews.resource_ids[len(plan.roles.ids) :])

    def overbooked(self) -> Iterator[tuple[date, str, str]]:
        """The week, the person and a sentence."""
        capacity = np.nan_to_num(self._plan.roles.inputs["capacity"], nan=1)
        held = [role for roles in self._roles_of_person.values() for role in roles]
        sharing = np.clip(np.bincount(held, minlength=len(capacity)), 1, np.maximum(capacity, 1))
        at_risk = self._people_at_risk()
        hours_of_role = self._hours_by_role_and_week({role for roles in at_risk.values() for role in roles})
        for person, roles in at_risk.items():
            for week in {week for role in roles for week in hours_of_role[role]}:
                booked = sum(hours_of_role[role].get(week, 0) / sharing[role] for role in roles)
                available = self._available(person, week)
                if booked > available + _TOLERANCE_HOURS:
                    sentence = (
                        f"Person {quote(person)} is booked for {booked:.1f} of {available:.1f} hours in the week of "
                        f"{week}; give them a calendar of their own, or move work."
                    )
                    yield week, person, sentence

    def _people_at_risk(self) -> dict[str, list[int]]:
        """Plain work on a single role, or within a person's own calendar, cannot exceed their time."""
        plan = self._plan
        if not self._roles_of_person:
            return {}
        lasting = np.append(self._schedule.role[plan.is_duration], plan.teams.role[plan.is_duration[plan.teams.job]])
        is_pool = np.nan_to_num(plan.roles.inputs["capacity"], nan=1) != 1
        unusual = {*lasting.tolist(), *np.flatnonzero(is_pool).tolist()}
        return {
            person: roles
            for person, roles in self._roles_of_person.items()
            if (len(roles) > 1 and person not in self._keep_own_time) or not unusual.isdisjoint(roles)
        }

    def _hours_by_role_and_week(self, roles: set[int]) -> dict[int, dict[date, float]]:
        hours: dict[int, dict[date, float]] = defaultdict(lambda: defaultdict(float))
        for job, role, clock, seconds in self._work_of(roles):
            for week, share in self._shares_of_weeks(job, clock):
                hours[role][week] += share * seconds / HOUR
        return hours

    def _work_of(self, roles: set[int]) -> Iterator[tuple[int, int, int, float]]:
        """Each scheduled activity of these roles, with the role, its clock, and that role's seconds of work."""
        plan, chosen = self._plan, self._schedule.role
        clock, work = plan.clock.copy(), plan.work.copy()
        options = plan.options
        taken = options.role == chosen[options.job]
        clock[options.job[taken]], work[options.job[taken]] = options.clock[taken], options.work[taken]

        alone = np.setdiff1d(np.flatnonzero(chosen != NONE), plan.teams.job)
        job, role = np.append(alone, plan.teams.job), np.append(chosen[alone], plan.teams.role)
        seconds = work[job] * np.append(np.ones(len(alone)), plan.teams.share)
        kept = np.isin(role, list(roles)) & (self._schedule["start"][job] < self._schedule["finish"][job])
        return zip(*(column[kept].tolist() for column in (job, role, clock[job], seconds)), strict=True)

    def _shares_of_weeks(self, job: int, clock: int) -> Iterator[tuple[date, float]]:
        """An activity's work is split by the open time that it has in each week."""
        start, finish = int(self._schedule["start"][job]), int(self._schedule["finish"][job])
        first, last = self._monday(start), self._monday(finish - 1)
        if first == last:
            yield first, 1
            return
        weeks = [first + number * _WEEK for number in range((last - first) // _WEEK + 2)]
        times = np.array(self._schedule["segments"].get(job, [start, finish]))
        edges = [to_seconds(monday, self._zone) for monday in weeks]
        within = (np.clip(times, begin, end) for begin, end in pairwise(edges))
        open_time = [self._open_seconds(clock, each[::2], each[1::2]).sum() for each in within]
        yield from ((week, part / sum(open_time)) for week, part in zip(weeks, open_time, strict=False) if part)

    def _available(self, person: str, week: date) -> float:
        """The hours in which any of their roles is open. A role without a calendar has 40, or its own."""
        roles = self._roles_of_person[person]
        clocks, stated = self._plan.roles.clock[roles], self._plan.roles.inputs["hours_per_week"][roles]
        start, stop = max(to_seconds(week, self._zone), self._now), to_seconds(week + _WEEK, self._zone)
        different = np.unique(clocks[clocks != NONE]).tolist()
        edges = np.append(np.arange(start, stop, _TICK if len(different) > 1 else stop - start), stop)
        by_clock = [self._open_seconds(clock, edges[:-1], edges[1:]) for clock in different]
        hours = float(np.max(by_clock, axis=0, initial=0).sum()) / HOUR
        if (clocks == NONE).any():
            weekly = np.fmax(stated[clocks == NONE], FULL_TIME).max()
            hours = max(hours, weekly * (stop - start) / _WEEK.total_seconds())
        return hours if person in self._keep_own_time else float(np.fmin(hours, stated.sum()))

    def _open_seconds(self, clock: int, start: Ints, stop: Ints) -> Ints:
        return open_seconds(self._plan.clocks, np.full(len(start), clock), start.copy(), stop.copy())

    def _monday(self, time: int) -> date:
        day = to_datetime(time, self._zone).date()
        return day - timedelta(days=day.weekday())


def _roles_of_people(draft: Draft, plan: Plan) -> dict[str, list[int]]:
    """By the person's id. Roles are places in the plan's."""
    place = {handle: role for role, handle in enumerate(plan.roles.handle.tolist())}
    holds = draft.link == Link.HAS_ROLE
    rows, found = draft.rows(draft.source[holds]), defaultdict(set)
    is_person, ids = draft.having(Kind.PERSON), draft.column("id")
    for row, target in zip(rows.tolist(), draft.target[holds].tolist(), strict=True):
        if is_person[row] and target in place:
            found[str(ids[row])].add(place[target])
    return {person: sorted(roles) for person, roles in found.items()}
