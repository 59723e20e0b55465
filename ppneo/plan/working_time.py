"""Which clock each mode and role runs on, and how many of its open seconds the work takes."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints, totals, with_last
from ppneo.plan import clock
from ppneo.plan.calendars import Calendar
from ppneo.plan.clock import FULL_TIME, Clocks
from ppneo.plan.modes import Modes
from ppneo.plan.people import Holders
from ppneo.plan.shared_hours import CalendarSets
from ppneo.plan.times import NEVER
from ppneo.plan.values import Reader

_ROUNDING_HOURS = 1e-6


class WorkingTime(NamedTuple):
    """When the plan's modes and roles work. Clock NONE is always open."""

    clocks: Clocks
    clock_hash: Ints
    """Tells clocks apart between plans. The last is that of clock NONE."""
    role_clock: Ints
    role_rate: Floats
    """The hours of work that a unit of each role does in an open hour of its own."""
    clock: Ints
    """By mode: an activity's hours, or those in which a deliverable's lags count."""
    duration: Ints
    """By mode, in open seconds."""
    is_off_hours: Flags
    """By mode: an appointment that starts while its calendars are closed."""
    effort: Floats
    """By member: the hours that it puts in during an open hour."""


class RoleHours:
    """The calendars and the weekly hours of each role. They are read before the jobs', which inherit their faults."""

    def __init__(self, calendars: list[Calendar | None], roles: Reader, own_calendar: Ints, holders: Holders) -> None:
        self._sets = CalendarSets(calendars)
        self._calendars = self._sets.with_all_of(own_calendar, holders.role, holders.calendar)
        self._open_hours = self._sets.weekly_hours(self._calendars)
        self._hours_per_week = self._read_hours_per_week(roles, own_calendar)

    def working_time(
        self, jobs: Reader, modes: Modes, own_calendar: Ints, appointed: Ints, is_open: Flags
    ) -> WorkingTime:
        """The last three go by job. `appointed` is the start of an appointment, or NEVER."""
        own, members = own_calendar[modes.job], modes.members
        # A deliverable has no work, but its lags count in its own calendar, or else in its owner's.
        follows_owner = np.flatnonzero((modes.owner != NONE) & (own_calendar == NONE))
        calendars = self._sets.with_all_of(own, members.mode, self._calendars[members.role])
        calendars[follows_owner] = self._calendars[modes.owner[follows_owner]]
        duration, effort = self._durations(modes, calendars)

        # All are numbered together, so that equal hours get one clock.
        appointments = np.flatnonzero(appointed[modes.job] < NEVER)
        all_hours, numbers = self._sets.clocks(np.concatenate([self._calendars, calendars, own[appointments]]))
        role_clock, mode_clock, own_clock = np.split(numbers, np.cumsum([len(self._calendars), len(calendars)]))
        clocks = clock.tabulate(all_hours)

        is_off_hours = np.zeros(len(calendars), np.bool_)
        start = appointed[modes.job[appointments]]
        mode_clock[appointments], is_off_hours[appointments] = _keep_appointments(
            clocks, start, mode_clock[appointments], own_clock
        )
        never_open = [number for number, hours in enumerate(all_hours) if not any(hours.weeks)]
        lacks_hours = np.isin(mode_clock, never_open) & is_open[modes.job]
        _refuse_without_hours(jobs, modes, np.flatnonzero(lacks_hours), own)

        clock_hash = with_last(np.array([hours.fingerprint for hours in all_hours], np.int64), 0)
        role_rate = _rate(self._hours_per_week, self._open_hours)
        return WorkingTime(clocks, clock_hash, role_clock, role_rate, mode_clock, duration, is_off_hours, effort)

    def _read_hours_per_week(self, roles: Reader, own_calendar: Ints) -> Floats:
        """A role may not state more than its own calendar has. A person with fewer hours simply gives it fewer."""
        stated, most = roles.read("hours_per_week"), self._sets.weekly_hours(own_calendar)
        for role in np.flatnonzero(stated > most + _ROUNDING_HOURS).tolist():
            roles.fault(role, f"has hours_per_week {stated[role]:g}, but its calendar has {most[role]:g}; lower it")
        usual = np.where(self._calendars == NONE, FULL_TIME, self._open_hours)
        return np.where(np.isnan(stated), usual, stated)

    def _durations(self, modes: Modes, calendars: Ints) -> tuple[Ints, Floats]:
        """Each mode's duration, and each member's effort.

        Part-time work is spread evenly over the open hours: the role's own, or else those of the activity.
        """
        mode, role, units = modes.members
        open_hours = self._sets.weekly_hours(calendars)
        spread_over = np.where(self._calendars[role] == NONE, open_hours[mode], self._open_hours[role])
        worked_hours = self._hours_per_week[role]
        effort = np.where(modes.is_duration[mode], units, units * _rate(worked_hours, spread_over))

        # The speed stays a fraction, so that the hours of one role give a duration without a rounding error.
        numerator, denominator = np.where(calendars == NONE, FULL_TIME, 1), np.where(calendars == NONE, open_hours, 1)
        is_part_time = worked_hours < spread_over
        numerator[mode] = units * np.where(is_part_time, worked_hours, 1)
        denominator[mode] = np.where(is_part_time, spread_over, 1)
        is_team = np.bincount(mode, minlength=len(calendars)) > 1
        numerator[is_team], denominator[is_team] = totals(mode, effort, len(calendars))[is_team], 1

        of_work = clock.duration(modes.remaining, numerator, denominator)
        return np.where(modes.is_duration, modes.remaining, of_work), effort


def _rate(worked_hours: Floats, open_hours: Floats) -> Floats:
    is_part_time = worked_hours < open_hours
    return np.where(is_part_time, worked_hours, 1) / np.where(is_part_time, open_hours, 1)


def _keep_appointments(clocks: Clocks, start: Ints, shared_clock: Ints, own_clock: Ints) -> tuple[Ints, Flags]:
    """The clock of each appointment, and whether it is off hours.

    One that starts off hours stays put all the same. It runs on its own calendar if that is open, or else on none.
    """
    is_off_hours = clock.openings(clocks, shared_clock, start) > start
    fallback = np.where(clock.openings(clocks, own_clock, start) > start, NONE, own_clock)
    return np.where(is_off_hours, fallback, shared_clock), is_off_hours


def _refuse_without_hours(jobs: Reader, modes: Modes, lacking: Ints, own_calendar: Ints) -> None:
    size = np.bincount(modes.members.mode, minlength=len(modes.job))
    for mode in lacking.tolist():
        if size[mode] > 1:
            complaint = "needs roles that have no hours in common; change a calendar, or split the activity"
        elif own_calendar[mode] != NONE:
            complaint = "follows a calendar that is never open when its role's is; change one of them"
        else:
            complaint = "has a role that has no hours in common with its person; change the calendar of one of them"
        jobs.fault(int(modes.job[mode]), complaint)
