"""The people who are booked past their time in a schedule that was made from a file.

It counts as `cypher/fragments/workload_of.cypher` does for a stored schedule.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, tzinfo
from functools import cache
from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Floats, Ints, matches, totals
from ppneo.plan.clock import FULL_TIME, open_seconds
from ppneo.plan.draft import Draft
from ppneo.plan.local_times import monday_of, week_numbers
from ppneo.plan.model import Kind, Link
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import HOUR, to_seconds
from ppneo.plan.values import quote

_WEEK = 7 * 24 * HOUR
_TOLERANCE_HOURS = 0.05
_TICK = 300
"""The hours in which any of several calendars is open are counted in steps of so many seconds."""


class _Work(NamedTuple):
    """A row for each role that works on an activity."""

    job: Ints
    role: Ints
    clock: Ints
    seconds: Floats


class _Weekly(NamedTuple):
    """An amount for each week of each owner, which is a person, a role or a row of `_Work`."""

    owner: Ints
    week: Ints
    amount: Floats

    def summed(self) -> "_Weekly":
        """With one row for each owner and week, in that order."""
        first, last = self.week.min(initial=0), self.week.max(initial=0)
        weeks = last - first + 1
        pairs, place = np.unique(self.owner * weeks + self.week - first, return_inverse=True)
        return _Weekly(pairs // weeks, pairs % weeks + first, totals(place, self.amount, len(pairs)))


class Workload:
    """The hours that people are booked for in each week, beside those that they have."""

    def __init__(self, draft: Draft, plan: Plan, schedule: Schedule, now: int, zone: tzinfo) -> None:
        self._plan, self._schedule, self._now, self._zone = plan, schedule, now, zone
        self._roles_of_person = _roles_of_people(draft, plan)
        self._keep_own_time = set(plan.crews.resource_ids[len(plan.roles.ids) :])

    def overbooked(self) -> Iterator[tuple[date, str, str]]:
        """The week, the person and a sentence."""
        at_risk = self._people_at_risk()
        if not at_risk:
            return
        people = list(at_risk)
        holder = np.repeat(np.arange(len(people)), [len(roles) for roles in at_risk.values()])
        role = np.array([role for roles in at_risk.values() for role in roles])
        booked = self._booked(holder, role)
        available = self._available(people, holder, role, booked)
        for row in np.flatnonzero(booked.amount > available + _TOLERANCE_HOURS).tolist():
            person, monday = people[booked.owner[row]], monday_of(int(booked.week[row]))
            sentence = (
                f"Person {quote(person)} is booked for {booked.amount[row]:.1f} of {available[row]:.1f} hours in the "
                f"week of {monday}; give them a calendar of their own, or move work."
            )
            yield monday, person, sentence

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

    def _booked(self, holder: Ints, role: Ints) -> _Weekly:
        """Hours by person, where person `holder[i]` has `role[i]`. The people of a pool share its work."""
        capacity = np.nan_to_num(self._plan.roles.inputs["capacity"], nan=1)
        held = [role for roles in self._roles_of_person.values() for role in roles]
        sharing = np.clip(np.bincount(held, minlength=len(capacity)), 1, np.maximum(capacity, 1))

        work = self._work_of(role)
        row, week, share = self._shares_of_weeks(work)
        of_role = _Weekly(work.role[row], week, share * work.seconds[row] / HOUR).summed()
        which, found = matches(of_role.owner, role)
        return _Weekly(holder[which], of_role.week[found], of_role.amount[found] / sharing[role[which]]).summed()

    def _work_of(self, roles: Ints) -> _Work:
        """The scheduled activities of these roles."""
        plan, chosen = self._plan, self._schedule.role
        clock, work = plan.clock.copy(), plan.work.copy()
        options = plan.options
        taken = options.role == chosen[options.job]
        clock[options.job[taken]], work[options.job[taken]] = options.clock[taken], options.work[taken]

        is_alone = chosen != NONE
        is_alone[plan.teams.job] = False
        alone = np.flatnonzero(is_alone)
        job, role = np.append(alone, plan.teams.job), np.append(chosen[alone], plan.teams.role)
        seconds = work[job] * np.append(np.ones(len(alone)), plan.teams.share)
        kept = np.isin(role, roles) & (self._schedule["start"][job] < self._schedule["finish"][job])
        return _Work(job[kept], role[kept], clock[job[kept]], seconds[kept])

    def _shares_of_weeks(self, work: _Work) -> _Weekly:
        """An activity's work is split by the open time that it has in each week."""
        row, start, stop = self._stretches(work.job)
        first, last = week_numbers(start, self._zone), week_numbers(stop - 1, self._zone)
        weeks = last - first + 1
        weeks_before = np.cumsum(weeks) - weeks
        stretch = np.repeat(np.arange(len(row)), weeks)
        week = first[stretch] + np.arange(len(stretch)) - weeks_before[stretch]
        begin = np.maximum(start[stretch], self._start_of(week))
        end = np.minimum(stop[stretch], self._start_of(week + 1))
        seconds = open_seconds(self._plan.clocks, work.clock[row[stretch]], begin, end)

        row, week, open_time = _Weekly(row[stretch], week, seconds.astype(np.float64)).summed()
        in_all = totals(row, open_time, len(work.job))[row]
        # An appointment may lie wholly outside its role's hours.
        is_only_week = np.bincount(row)[row] == 1
        kept = is_only_week | (open_time > 0)
        share = np.divide(open_time, in_all, out=np.ones(len(row)), where=in_all > 0)
        return _Weekly(row[kept], week[kept], share[kept])

    def _stretches(self, jobs: Ints) -> tuple[Ints, Ints, Ints]:
        """Each stretch of work on these jobs: the job's place among them, the start and the stop."""
        segments = self._schedule["segments"]
        is_interrupted = np.isin(jobs, list(segments))
        whole, interrupted = np.flatnonzero(~is_interrupted), np.flatnonzero(is_interrupted)
        times = [segments[job] for job in jobs[interrupted].tolist()]
        starts, stops = np.array([time for each in times for time in each], np.int64).reshape(-1, 2).T
        return (
            np.append(whole, interrupted.repeat([len(each) // 2 for each in times])),
            np.append(self._schedule["start"][jobs[whole]], starts),
            np.append(self._schedule["finish"][jobs[whole]], stops),
        )

    def _available(self, people: list[str], holder: Ints, role: Ints, booked: _Weekly) -> Floats:
        """For each booked week, the hours in which any of the person's roles is open.

        A role without a calendar has 40, or its own.
        """
        clock, stated = self._plan.roles.clock[role], self._plan.roles.inputs["hours_per_week"][role]
        stop = self._start_of(booked.week + 1)
        start = np.clip(self._now, self._start_of(booked.week), stop)

        clocks = [frozenset(self._plan.roles.clock[self._roles_of_person[each]].tolist()) - {NONE} for each in people]
        open_hours = cache(self._open_hours)
        by_calendar = list(map(open_hours, (clocks[each] for each in booked.owner), start.tolist(), stop.tolist()))
        weekly = np.zeros(len(people))
        np.maximum.at(weekly, holder[clock == NONE], np.fmax(stated[clock == NONE], FULL_TIME))
        hours = np.maximum(by_calendar, weekly[booked.owner] * (stop - start) / _WEEK)

        keeps_own_time = np.array([person in self._keep_own_time for person in people])
        at_most = np.where(keeps_own_time, np.nan, totals(holder, stated, len(people)))
        available: Floats = np.fmin(hours, at_most[booked.owner])
        return available

    def _open_hours(self, clocks: frozenset[int], start: int, stop: int) -> float:
        """Those in which any of the clocks is open."""
        edges = np.append(np.arange(start, stop, _TICK) if len(clocks) > 1 else start, stop)
        begin, end = edges[:-1], edges[1:]
        by_clock = [open_seconds(self._plan.clocks, np.full(len(begin), clock), begin, end) for clock in clocks]
        return float(np.max(by_clock, axis=0, initial=0).sum()) / HOUR

    def _start_of(self, weeks: Ints) -> Ints:
        different, index = np.unique(weeks, return_inverse=True)
        return np.array([to_seconds(monday_of(week), self._zone) for week in different.tolist()], np.int64)[index]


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
