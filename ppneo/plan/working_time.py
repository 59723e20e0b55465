"""Which clock each job and role runs on, and how many of its open seconds their work takes."""

from dataclasses import dataclass

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, pack_pairs, unpack_pairs, with_last
from ppneo.plan import clock
from ppneo.plan.calendars import read_calendars
from ppneo.plan.clock import FULL_TIME, Clocks
from ppneo.plan.hours import Hours, hours_of, where_both_are_open
from ppneo.plan.properties import HOURS_IN_A_WEEK
from ppneo.plan.values import Reader

_NONE = -1
_ROUNDING_HOURS = 1e-6


@dataclass(frozen=True)
class WorkingTime:
    """When the plan's jobs and roles work. Clock -1 is always open."""

    clocks: Clocks
    clock_hash: Ints
    """Tells clocks apart between plans. The last is that of clock -1."""
    role_clock: Ints
    clock: Ints
    """An activity's hours, or those in which a deliverable's lags count."""
    duration: Ints
    """In open seconds."""


class RoleHours:
    """The calendar and the weekly hours of each role. They are read before the jobs', which inherit their faults."""

    def __init__(self, calendars: Reader, roles: Reader, calendar_of_role: Ints) -> None:
        self._calendar_faults = calendars.faults
        self._calendars = read_calendars(calendars)
        self._calendar_of_role = calendar_of_role
        weekly = np.array([calendar.weekly_hours if calendar else 0 for calendar in self._calendars], np.float64)
        self._open_hours = with_last(weekly, HOURS_IN_A_WEEK)
        self._pass_on_faults(roles, calendar_of_role, matters=np.ones(len(calendar_of_role), np.bool_))
        self._hours_per_week = self._read_hours_per_week(roles)

    def working_time(self, jobs: Reader, own_calendar: Ints, role: Ints, work: Ints, is_open: Flags) -> WorkingTime:
        """`role` does an activity, or owns a deliverable. `own_calendar` is the one that the job itself follows."""
        self._pass_on_faults(jobs, own_calendar, matters=is_open)
        roles_calendar = with_last(self._calendar_of_role, _NONE)[role]
        duration = self._durations(work, role, own_calendar, roles_calendar)

        # Roles and jobs are numbered together, so that equal hours get one clock.
        role_count = len(self._calendar_of_role)
        all_hours, clocks = self._number_clocks(
            np.concatenate([np.full(role_count, _NONE), own_calendar]),
            np.concatenate([self._calendar_of_role, roles_calendar]),
        )
        role_clock, job_clock = clocks[:role_count], clocks[role_count:]

        never_open = [number for number, hours in enumerate(all_hours) if not any(hours.weeks)]
        for job in np.flatnonzero(np.isin(job_clock, never_open) & is_open).tolist():
            jobs.fault(job, "follows a calendar that is never open when its role's is; change one of them")
        clock_hash = with_last(np.array([hours.fingerprint for hours in all_hours], np.int64), 0)
        return WorkingTime(clock.tabulate(all_hours), clock_hash, role_clock, job_clock, duration)

    def _read_hours_per_week(self, roles: Reader) -> Floats:
        stated = roles.read("hours_per_week")
        open_hours = self._open_hours[self._calendar_of_role]
        for role in np.flatnonzero(stated > open_hours + _ROUNDING_HOURS).tolist():
            roles.fault(
                role, f"has hours_per_week {stated[role]:g}, but its calendar has {open_hours[role]:g}; lower it"
            )
        usual = np.where(self._calendar_of_role == _NONE, FULL_TIME, open_hours)
        return np.where(np.isnan(stated), usual, stated)

    def _durations(self, work: Ints, role: Ints, own_calendar: Ints, roles_calendar: Ints) -> Ints:
        """Part-time work is spread evenly over the open hours: those of the role's calendar, or else the job's own."""
        open_hours = self._open_hours[np.where(roles_calendar == _NONE, own_calendar, roles_calendar)]
        without_role = np.where(own_calendar == _NONE, FULL_TIME, open_hours)
        worked_hours = np.where(role == _NONE, without_role, with_last(self._hours_per_week, 0)[role])
        is_full_time = worked_hours >= open_hours
        return clock.duration(work, np.where(is_full_time, 1, worked_hours), np.where(is_full_time, 1, open_hours))

    def _number_clocks(self, one_calendar: Ints, other_calendar: Ints) -> tuple[list[Hours], Ints]:
        """The different hours in which both calendars of a pair are open, and each pair's place among them, or -1."""
        if not self._calendars:
            return [], np.full(len(one_calendar), _NONE)
        pairs, place_of_pair = np.unique(pack_pairs(one_calendar + 1, other_calendar + 1), return_inverse=True)
        hours_of_pair = [
            self._shared_hours(one - 1, other - 1) for one, other in zip(*unpack_pairs(pairs), strict=True)
        ]
        all_hours = list(dict.fromkeys(hours for hours in hours_of_pair if hours))
        number = {hours: place for place, hours in enumerate(all_hours)}
        clock_of_pair = np.array([number[hours] if hours else _NONE for hours in hours_of_pair], np.int64)
        return all_hours, clock_of_pair[place_of_pair]

    def _shared_hours(self, *places: int) -> Hours | None:
        """When all of these calendars are open. None if there is no usable one among them."""
        calendars = [self._calendars[place] for place in places if place != _NONE]
        each = [hours_of(calendar) for calendar in calendars if calendar]
        if len(set(each)) > 1:
            return where_both_are_open(*each)
        return each[0] if each else None

    def _pass_on_faults(self, followers: Reader, followed: Ints, matters: Flags) -> None:
        for index in np.flatnonzero(np.isin(followed, list(self._calendar_faults)) & matters).tolist():
            cause = self._calendar_faults[followed[index]].removesuffix(".")
            followers.fault(index, f"has no usable calendar. {cause}")
