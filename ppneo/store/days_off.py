"""The time that a critical chain loses to days off.

Time is lost from when a calendar would have opened, had the day not been off, until it does open. So a Wednesday
off costs a day, and the night before it is no part of that.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import reduce

from ppneo.plan.calendars import Calendar, Spans, merged
from ppneo.plan.clock import Clocks, between, opening, tabulate
from ppneo.plan.hours import hours_of, where_both_are_open
from ppneo.plan.times import HOUR, to_datetime
from ppneo.store.facts import Job

# The two clocks of a job: as its calendars are, and as they would be without days off.
_ACTUAL, _USUAL = 0, 1


class DaysOff:
    """Compares a job's working hours with what they would be without days off. Times are seconds since 1970."""

    def __init__(self, calendars: Mapping[str, Calendar]) -> None:
        self._calendars = calendars
        self._clocks: dict[frozenset[str], Clocks] = {}

    def usual_opening(self, job: Job, time: int) -> int:
        """The first moment from this one at which the job could be worked on, if no day were off."""
        clocks = self._clocks_of(job)
        return time if clocks is None else int(opening(clocks, _USUAL, time))

    def lost(self, job: Job, start: int, stop: int) -> Spans:
        """What the job loses to days off between these moments."""
        clocks = self._clocks_of(job)
        return () if clocks is None else tuple(_lost(clocks, start, stop))

    def _clocks_of(self, job: Job) -> Clocks | None:
        ids = frozenset(id for id in job["calendars"] if id in self._calendars)
        if ids and ids not in self._clocks:
            actual = [self._calendars[id] for id in ids]
            usual = [_without_days_off(calendar) for calendar in actual]
            self._clocks[ids] = tabulate([reduce(where_both_are_open, map(hours_of, each)) for each in (actual, usual)])
        return self._clocks.get(ids)


def _without_days_off(calendar: Calendar) -> Calendar:
    return replace(calendar, special=tuple((first, last, hours) for first, last, hours in calendar.special if hours))


def _lost(clocks: Clocks, start: int, stop: int) -> Iterator[tuple[int, int]]:
    def has_missed_hours(until: int) -> bool:
        return between(clocks, _USUAL, start, until) > between(clocks, _ACTUAL, start, until)

    while start < stop and has_missed_hours(stop):
        first_missed = start + bisect_left(range(start + 1, stop + 1), True, key=has_missed_hours)
        start = min(int(opening(clocks, _ACTUAL, first_missed)), stop)
        yield first_missed, start


def mark_days_off(steps: Sequence[Job], jobs: Mapping[str, Job], days_off: DaysOff) -> Spans:
    """Return all that a chain loses, and note on each step, from the last job to the first, where that happens.

    A step gets `off_before` (lost while it waits to start), `off_during` (lost after that) and `interruptions` (the
    period of each job that interrupts it). Only what holds up the step after it counts: where that one waits for
    its start, nothing later does. A queueing step's `ready` moves on to working hours.
    """
    finish = matters_until = _seconds(steps[0]["finish"])
    for job in steps:
        # A deliverable does no work, so all its time is a wait.
        start = _seconds(job["start"] if job["is_activity"] else job["finish"])
        other = jobs.get(job["waits_for"])
        awaited = _awaited_moment(job, other)
        free_from = _free_from(job, awaited, start)
        working_from = max(start, free_from) if job["link"] and job["link"]["type"] in ("FF", "SF") else start

        before = days_off.lost(job, free_from, min(start, matters_until))
        if other and job["reason"] == "role":
            before = _note_queue(job, other, days_off, matters_until)
        job["off_before"] = before

        job["interruptions"] = {}
        during = list(days_off.lost(job, working_from, matters_until))
        for id in job["interrupted_by"]:
            period = _seconds(jobs[id]["start"]), min(_seconds(jobs[id]["finish"]), matters_until)
            if period[0] < matters_until:
                job["interruptions"][id] = period
                during += days_off.lost(jobs[id], *period)
        job["off_during"] = merged(during)
        matters_until = min(awaited, finish)
    return merged(period for job in steps for period in (*job["off_before"], *job["off_during"]))


def _note_queue(job: Job, other: Job, days_off: DaysOff, matters_until: int) -> Spans:
    """What a job loses to days off in the queue for its role. Where its readiness is unknown, behind `other` only."""
    start = _seconds(job["start"])
    queued_from = _seconds(other["start"])
    if job.get("ready"):
        queued_from = min(days_off.usual_opening(job, _seconds(job["ready"])), start)
        job["ready"] = to_datetime(queued_from, job["ready"].tzinfo)
    return days_off.lost(job, queued_from, min(start, matters_until))


def _awaited_moment(job: Job, other: Job | None) -> int:
    """The start or the finish of the job that this one waits for; now if there is none."""
    if other is None:
        return _seconds(job["as_of"])
    if job["link"]:
        awaits_start = job["link"]["type"] in ("SS", "SF")
    else:
        awaits_start = job["reason"] == "dependency" and other["finish"] > job["start"]
    return _seconds(other["start" if awaits_start else "finish"])


def _free_from(job: Job, awaited: int, start: int) -> int:
    """From when only its calendar holds a job back. A lag in elapsed time runs on through days off."""
    lag = round(job["link"]["lag_hours"] * HOUR) if job["link"] and job["link"]["elapsed"] else 0
    limits = [_seconds(time) for time in job.get("limits", {}).values() if time]
    return max(awaited + lag, _seconds(job["as_of"]), *(time for time in limits if time <= start))


def _seconds(time: datetime) -> int:
    return int(time.timestamp())
