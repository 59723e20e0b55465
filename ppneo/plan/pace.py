"""Which clock each job and role runs on, and how much of its time their work takes."""

from dataclasses import dataclass

import numpy as np

from ppneo.arrays import Flags, Ints
from ppneo.plan import clock
from ppneo.plan.calendars import read_calendars
from ppneo.plan.clock import FULL_TIME, HOURS_IN_A_WEEK, Clocks
from ppneo.plan.hours import Hours, hours_of, where_both_are_open
from ppneo.plan.values import Reader


@dataclass(frozen=True)
class Pace:
    clocks: Clocks
    clock_hash: Ints
    """Tells clocks apart between plans. The last is that of clock -1."""
    role_clock: Ints
    clock: Ints
    """An activity's hours, or those in which a deliverable's lags count."""
    duration: Ints
    """In open seconds."""


class Pacer:
    """Works out the roles first, so that their faults can reach their jobs. Calendar -1 is none."""

    def __init__(self, calendars: Reader, roles: Reader, followed: Ints) -> None:
        self._calendars, self._followed = calendars, followed
        self._read = read_calendars(calendars)
        self._weekly = np.array([*(each.weekly_hours if each else 0 for each in self._read), HOURS_IN_A_WEEK])
        self._blame(roles, followed, np.ones(len(followed), np.bool_))

        open_hours = self._weekly[followed]
        hours = roles.numbers("hours_per_week", np.nan)
        impossible = (hours <= 0) | (hours > HOURS_IN_A_WEEK)
        roles.refuse("hours_per_week", impossible, f"is impossible; use more than 0 and at most {HOURS_IN_A_WEEK:g}")
        for role in np.flatnonzero(hours > open_hours + 1e-6).tolist():
            roles.fault(
                role, f"has hours_per_week {hours[role]:g}, but its calendar has {open_hours[role]:g}; lower it"
            )
        usual = np.where(followed < 0, FULL_TIME, open_hours)
        self._hours_per_week = np.where(np.isnan(hours) | impossible, usual, hours)

    def pace(self, jobs: Reader, own: Ints, role: Ints, work: Ints, is_open: Flags) -> Pace:
        """`role` does an activity, or owns a deliverable. `own` is the calendar that the job itself follows."""
        self._blame(jobs, own, is_open)
        of_role = np.append(self._followed, -1)[role]
        open_hours = self._weekly[np.where(of_role < 0, own, of_role)]
        hours = np.where(role < 0, np.where(own < 0, FULL_TIME, open_hours), np.append(self._hours_per_week, 0)[role])
        in_full = hours >= open_hours
        seconds = clock.duration(work, np.where(in_full, 1, hours), np.where(in_full, 1, open_hours))

        # A pair of calendars, either of which may be -1, as one number.
        base = len(self._weekly)
        pairs = np.concatenate([self._followed + 1, (own + 1) * base + of_role + 1])
        different, place = np.unique(pairs, return_inverse=True) if base > 1 else (pairs[:1], pairs)
        each = [self._hours(pair // base - 1, pair % base - 1) for pair in different.tolist()]
        distinct = {hours: at for at, hours in enumerate(dict.fromkeys(filter(None, each)))}
        clocks = np.array([distinct[hours] if hours else -1 for hours in each], np.int64)[place]
        role_clock, job_clock = np.split(clocks, [len(self._followed)])

        shut = [at for hours, at in distinct.items() if not any(hours.weeks)]
        for job in np.flatnonzero(np.isin(job_clock, shut) & is_open).tolist():
            jobs.fault(job, "follows a calendar that is never open when its role's is; change one of them")
        clock_hash = np.array([*(hours.fingerprint for hours in distinct), 0], np.int64)
        return Pace(clock.tabulate(list(distinct)), clock_hash, role_clock, job_clock, seconds)

    def _hours(self, *calendars: int) -> Hours | None:
        found = [hours_of(calendar) for at in calendars if at >= 0 and (calendar := self._read[at])]
        return where_both_are_open(*found) if len(set(found)) > 1 else next(iter(found), None)

    def _blame(self, followers: Reader, followed: Ints, matters: Flags) -> None:
        for at in np.flatnonzero(np.isin(followed, list(self._calendars.faults)) & matters).tolist():
            followers.fault(at, f"has no usable calendar. {self._calendars.faults[followed[at]][:-1]}")
