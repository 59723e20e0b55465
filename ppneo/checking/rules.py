"""What must hold of any schedule, however it was made.

The rules say whether the dates are allowed, and not whether they are the best. They are written from the manual and
share no code with the engine, on purpose: see `__init__.py`.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from ppneo.checking.calendars import Calendar, after_lag, open_spans, total_seconds_of
from ppneo.checking.nodes import Node, UnreadableError

_NEVER = datetime.fromisoformat("9999-12-31T23:59:59Z")
_START, _FINISH = "S", "F"
"""The letters of a link's type: the first for the end of the awaited job, the second for that of the waiting one."""
_LONGEST_LAG_HOURS = 1e6
_FULL_TIME_HOURS = 40
_ROUNDING_HOURS = 2 / 3600


class _Bound(NamedTuple):
    """The earliest moment that something allows, and the words for it after "starts before" or "finishes before"."""

    moment: datetime
    words: str


class _Booking(NamedTuple):
    """A stretch in which a role works on a job."""

    start: datetime
    stop: datetime
    job: str


class Check:
    """One check of a whole graph. Each rule yields its complaints as the rest of a sentence about the job."""

    def __init__(self, nodes: list[Node]) -> None:
        self.jobs = [node for node in nodes if node.is_activity or node.is_deliverable]
        self.problems = sum(1 for job in self.jobs if job.has_problem)
        self._top_down = _top_down(self.jobs)
        self._done: set[Node] = set()
        self._started: set[Node] = set()
        for job in reversed(self._top_down):
            self._note_progress(job)
        self._not_before: dict[Node, _Bound | None] = {}
        """The tightest bound on the start of each job so far. What is inside a job inherits it."""
        self._bookings: dict[Node, list[_Booking]] = defaultdict(list)

    def violations(self) -> list[str]:
        """A sentence for each rule that is broken."""
        found = []
        if any(job.writing for job in self.jobs):
            found.append("A schedule is being written, or its write was cut short.")
        for job in self._top_down:
            try:
                found += [f"Job {job} {complaint}." for complaint in self._check_job(job)]
            except (UnreadableError, OverflowError) as error:
                if not job.has_problem:
                    found.append(f"Job {job} has no problem, though {error}.")
        return [*found, *self._double_bookings()]

    def _note_progress(self, job: Node) -> None:
        """Work out whether a job is done or started, once that is known of its contents."""
        may_be_done = job.flag("done", False) if job.is_activity else bool(job.contents)
        if may_be_done and not job.has_problem and self._done.issuperset(job.contents):
            self._done.add(job)
        if job in self._done or _has_spent_hours(job) or not self._started.isdisjoint(job.contents):
            self._started.add(job)

    def _double_bookings(self) -> Iterator[str]:
        for role, bookings in self._bookings.items():
            for one, other in pairwise(sorted(bookings)):
                if other.start < one.stop:
                    yield f"Role {role} does {one.job} and {other.job} at once, at {other.start:%Y-%m-%d %H:%M} UTC."

    def _check_job(self, job: Node) -> Iterator[str]:
        """A job is done, has a problem, or has dates: exactly one of the three."""
        if job in self._done:
            if "start" in job.text or "finish" in job.text:
                yield "is done, yet has dates"
            return
        self._not_before[job] = max(self._bounds_on_start(job), default=None)
        start, finish = job.time("start"), job.time("finish")
        if job.has_problem:
            if start or finish:
                yield "has both a problem and dates"
        elif start and finish:
            yield from self._check_dates(job, start, finish)
        else:
            yield "has neither dates nor a problem"
        if job.is_deliverable and job.flag("sequential", True):
            yield from self._check_sequence(job)

    def _check_dates(self, job: Node, start: datetime, finish: datetime) -> Iterator[str]:
        if len(job.parents) > 1 or len(job.owners) > 1 or len(job.assignees) > 1:
            yield "has dates, though it has two parents, owners or roles"
        if (bound := self._not_before[job]) and start < bound.moment:
            yield f"starts before {bound.words}"
        for bound in self._bounds_from_dependencies(job, _FINISH):
            if finish < bound.moment:
                yield f"finishes before {bound.words}"
        if job.is_activity:
            yield from self._check_activity(job, start, finish)
        else:
            yield from self._check_deliverable(job, start, finish)

    def _bounds_on_start(self, job: Node) -> Iterator[_Bound]:
        if now := job.time("as_of"):
            yield _Bound(now, "now")
        if release := job.time("release_at"):
            yield _Bound(release, f"the release of {job}")
        yield from self._bounds_from_dependencies(job, _START)
        for parent in job.parents:
            if inherited := self._not_before.get(parent):
                yield inherited

    def _bounds_from_dependencies(self, job: Node, end: str) -> Iterator[_Bound]:
        """What the job's dependencies demand of its start or of its finish."""
        for awaited, type, lag_text, elapsed in job.dependencies:
            lag_hours = _number_or_nan(lag_text)
            if type not in ("FS", "SS", "FF", "SF") or not abs(lag_hours) <= _LONGEST_LAG_HOURS:
                raise UnreadableError(f"a dependency of {job} is unreadable")
            awaits_start, own_end = type.startswith(_START), type[-1]
            is_met = awaited in self._done or (awaits_start and awaited in self._started)
            if own_end != end or is_met:
                continue
            moment = _first_start(awaited) if awaits_start else awaited.time("finish")
            lag_seconds = round(lag_hours * 3600)
            words = f"{awaited} is {'started' if awaits_start else 'finished'}"
            if lag_seconds:
                words += f", with {lag_text} h of lag"
            if moment is None:
                yield _Bound(_NEVER, words)
            else:
                calendars = [] if elapsed else _calendars(job)
                yield _Bound(after_lag(calendars, moment, lag_seconds), words)

    def _check_activity(self, job: Node, start: datetime, finish: datetime) -> Iterator[str]:
        """Its segments hold just the work that is left, when its role is available. They are booked to that role."""
        moments = [job.moment(text, "segments") for text in job.lists.get("segments", ())] or [start, finish]
        if len(moments) % 2 or moments != sorted(moments) or (moments[0], moments[-1]) != (start, finish):
            yield "has segments that do not run from its start to its finish"
        spans = list(zip(moments[::2], moments[1::2], strict=False))
        role = next(iter(job.roles), None)
        calendars = _calendars(job)
        rate = _rate(job, role)

        work, spent = job.number("work_hours", 0), job.number("spent_hours", 0)
        open_seconds = sum(total_seconds_of(open_spans(calendars, *span)) for span in spans)
        worked = open_seconds * rate / 3600
        is_right_amount = math.isclose(worked, max(work - spent, 0), abs_tol=_ROUNDING_HOURS)
        if not (min(work, spent) >= 0 and is_right_amount):
            yield f"gets {worked:g} hours of work, not {work - spent:g}"
        if spent <= 0 and start < (job.time("fixed_start") or start):
            yield "starts before its fixed start"
        if role:
            self._bookings[role] += [_Booking(begin, stop, str(job)) for begin, stop in spans if begin < stop]
            if start < (role.time("available_from") or start) or finish > (role.time("available_until") or finish):
                yield f"runs while role {role} is not available"

    def _check_deliverable(self, job: Node, start: datetime, finish: datetime) -> Iterator[str]:
        """It spans the open jobs inside it. Only a link to its finish can make it end later."""
        inside = [part for part in job.contents if part not in self._done]
        last = max(map(_finish, inside), default=start)
        may_end_later = any(link.type.endswith(_FINISH) for link in job.dependencies)
        if finish < last or (finish > last and not may_end_later):
            yield "does not finish with the last job inside it"
        if start != min((part.time("start") or start for part in inside), default=start):
            yield "does not start with the first job inside it"

    def _check_sequence(self, job: Node) -> Iterator[str]:
        """In a sequential deliverable the parts come first, and then the activities one by one."""
        steps = [step for step in job.activities if step not in self._done]
        steps.sort(key=lambda step: (_position(step), step.text.get("id", "")))
        earlier = [part for part in job.parts if part not in self._done]
        for step in steps:
            start = step.time("start")
            for other in earlier:
                if start and start < _finish(other):
                    yield f"has {step} start before {other} is finished"
            earlier = [step]


def _calendars(job: Node) -> list[Calendar]:
    """An activity keeps to its own calendar and its role's. A deliverable keeps to its own, or else its owner's."""
    if job.is_activity:
        return job.calendars + [calendar for role in job.roles for calendar in role.calendars]
    return job.calendars or [calendar for owner in job.owners for calendar in owner.calendars]


def _rate(job: Node, role: Node | None) -> float:
    """The hours of work in an open hour."""
    calendars = (role and role.calendars) or job.calendars
    open_hours = calendars[0].weekly_hours if calendars else 7 * 24
    usual = open_hours if (role or job).calendars else _FULL_TIME_HOURS
    hours = role.number("hours_per_week", usual) if role else usual
    return min(hours / open_hours, 1) if open_hours else 1


def _number_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _has_spent_hours(job: Node) -> bool:
    return job.is_activity and _number_or_nan(job.text.get("spent_hours", "0")) > 0


def _first_start(job: Node) -> datetime | None:
    """When a job starts. A deliverable with a problem has no dates, so the first work inside it counts then."""
    starts, queue, seen = [], [job], {job}
    for each in queue:
        if start := each.time("start"):
            starts.append(start)
        else:
            queue += [part for part in each.contents if part not in seen]
            seen.update(each.contents)
    return min(starts, default=None)


def _finish(job: Node) -> datetime:
    return job.time("finish") or _NEVER


def _position(job: Node) -> float:
    """A job with no usable position comes last."""
    position = _number_or_nan(job.text.get("position", "inf"))
    return position if math.isfinite(position) else math.inf


def _top_down(jobs: list[Node]) -> list[Node]:
    """Deliverables before their contents, and last the jobs that are inside a cycle of deliverables."""
    order = [job for job in jobs if not job.parents]
    listed = set(order)
    for job in order:
        order += [part for part in job.contents if part not in listed]
        listed.update(job.contents)
    return order + [job for job in jobs if job not in listed]
