"""The time that a critical chain loses to days off, for `causes.py`.

Time is lost from when a calendar would have opened, had the day not been off, until it does open. So a Wednesday
off costs a day, and the night before it is no part of that.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime

from ppneo.plan.calendars import Calendar, Spans, merged
from ppneo.plan.clock import Clocks, between, opening, tabulate
from ppneo.plan.shared_hours import shared_hours
from ppneo.plan.times import HOUR, to_datetime
from ppneo.scheduling.explanation import Interruption, ScheduledJob, Step, Wait

# The two clocks of a job: as its calendars are, and as they would be without days off.
_ACTUAL, _USUAL = 0, 1


class DaysOff:
    """Compares a job's working hours with what they would be without days off. Times are seconds since 1970."""

    def __init__(self, calendars: Mapping[str, Calendar]) -> None:
        self._calendars = calendars
        self._clocks: dict[frozenset[str], Clocks] = {}

    def usual_opening(self, job: ScheduledJob, time: int) -> int:
        """The first moment from this one at which the job could be worked on, if no day were off."""
        clocks = self._clocks_of(job)
        return time if clocks is None else int(opening(clocks, _USUAL, time))

    def lost(self, job: ScheduledJob, start: int, stop: int) -> Spans:
        """What the job loses to days off between these moments. An appointment goes by the clock."""
        clocks = self._clocks_of(job)
        return () if clocks is None or job.is_appointment else tuple(_lost(clocks, start, stop))

    def _clocks_of(self, job: ScheduledJob) -> Clocks | None:
        ids = frozenset(id for id in job.calendars if id in self._calendars)
        if ids and ids not in self._clocks:
            actual = [self._calendars[id] for id in ids]
            self._clocks[ids] = tabulate([shared_hours(actual), shared_hours([*map(_without_days_off, actual)])])
        return self._clocks.get(ids)


def _without_days_off(calendar: Calendar) -> Calendar:
    return replace(calendar, special=tuple(days for days in calendar.special if days.spans))


def _lost(clocks: Clocks, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """Each period from a second that is usually open but is not, found by bisection, until the next that is open."""

    def has_missed_hours(until: int) -> bool:
        return between(clocks, _USUAL, start, until) > between(clocks, _ACTUAL, start, until)

    while start < stop and has_missed_hours(stop):
        first_missed = start + bisect_left(range(start + 1, stop + 1), True, key=has_missed_hours)
        start = min(int(opening(clocks, _ACTUAL, first_missed)), stop)
        yield first_missed, start


def with_days_off(waits: Sequence[Wait], jobs: Mapping[str, ScheduledJob], days_off: DaysOff) -> list[Step]:
    """The steps of a chain, from its last job to its first, each with what it loses.

    Only what holds up the step after it counts: where that one waits for its start, nothing later does.
    """
    steps = []
    finish = matters_until = _seconds(waits[0].job.finish)
    for wait in waits:
        steps.append(_step(wait, jobs, days_off, matters_until))
        matters_until = min(_awaited_moment(wait), finish)
    return steps


def all_lost(steps: Iterable[Step]) -> Spans:
    return merged(period for step in steps for period in (*step.off_before, *step.off_during))


def _step(wait: Wait, jobs: Mapping[str, ScheduledJob], days_off: DaysOff, matters_until: int) -> Step:
    job, ready = wait.job, wait.ready
    # A deliverable does no work, so all its time is a wait.
    start = _seconds(job.start if job.is_activity else job.finish)
    free_from = _free_from(wait, start)

    waiting_from = free_from
    if wait.awaited and job.reason == "role":
        # Where it is not known since when the job queued, only the time behind the work just ahead counts.
        waiting_from = _seconds(wait.awaited.start)
        if ready:
            waiting_from = min(days_off.usual_opening(job, _seconds(ready)), start)
            ready = to_datetime(waiting_from, ready.tzinfo or UTC)

    # Work whose finish is tied to another job holds up the chain only from the moment that it is tied to.
    working_from = max(start, free_from) if wait.link and wait.link.to_finish else start
    off_during = list(days_off.lost(job, working_from, matters_until))
    interruptions = tuple(_interruptions(job, jobs, matters_until))
    for interruption in interruptions:
        off_during += days_off.lost(interruption.by, *interruption.period)
    return Step(
        job=job,
        awaited=wait.awaited,
        link=wait.link,
        limits=wait.limits,
        ready=ready,
        happened=wait.happened,
        off_before=days_off.lost(job, waiting_from, min(start, matters_until)),
        off_during=merged(off_during),
        interruptions=interruptions,
    )


def _interruptions(job: ScheduledJob, jobs: Mapping[str, ScheduledJob], matters_until: int) -> Iterator[Interruption]:
    for other in (jobs[id] for id in job.interrupted_by):
        if _seconds(other.start) < matters_until:
            yield Interruption(other, period=(_seconds(other.start), min(_seconds(other.finish), matters_until)))


def _awaited_moment(wait: Wait) -> int:
    """The start or the finish of the job that is waited for; now if there is none."""
    job, awaited = wait.job, wait.awaited
    if awaited is None:
        return _seconds(job.as_of)
    if job.reason == "role":
        # Work that is closed, or interrupted, frees its role before it ends.
        return _seconds(min(awaited.finish, job.start))
    overlaps = job.reason == "dependency" and awaited.finish > job.start
    awaits_start = wait.link.from_start if wait.link else overlaps
    return _seconds(awaited.start if awaits_start else awaited.finish)


def _free_from(wait: Wait, start: int) -> int:
    """From when only its calendar holds a job back. A lag in elapsed time runs on through days off."""
    lag = round(wait.link.lag_hours * HOUR) if wait.link and wait.link.elapsed else 0
    limits = [time for time in map(_seconds, wait.limits.values()) if time <= start]
    return max(_awaited_moment(wait) + lag, _seconds(wait.job.as_of), *limits)


def _seconds(time: datetime) -> int:
    return int(time.timestamp())
