"""What must hold of any schedule, however it was made.

The rules say whether the dates are allowed, and not whether they are the best. They are written from the manual and
share no code with the engine, on purpose: see `__init__.py`.
"""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from ppneo.checking.bookings import Bookings
from ppneo.checking.calendars import after_lag, open_spans, total_seconds_of
from ppneo.checking.nodes import Node, UnreadableError, number_or_nan
from ppneo.checking.past import Past, ends_before_it_begins
from ppneo.checking.staffing import Staffing, calendars_for_lags, chosen_staffing

_NEVER = datetime.fromisoformat("9999-12-31T23:59:59Z")
_START, _FINISH = "S", "F"
"""The letters of a link's type: the first for the end of the awaited job, the second for that of the waiting one."""
_LONGEST_LAG_HOURS = 1e6
_ROUNDING_HOURS = 2 / 3600


class _Bound(NamedTuple):
    """The earliest moment that something allows, and the words for it after "starts before" or "finishes before"."""

    moment: datetime
    words: str


class Check:
    """One check of a whole graph. Each rule yields its complaints as the rest of a sentence about the job."""

    def __init__(self, nodes: list[Node]) -> None:
        self.jobs = [node for node in nodes if node.is_activity or node.is_deliverable]
        self.problems = sum(1 for job in self.jobs if job.has_problem)
        self._top_down = _top_down(self.jobs)
        self._past = Past(reversed(self._top_down))
        self._with_appointments = _with_appointments(self._top_down)
        self._not_before: dict[Node, _Bound | None] = {}
        """The tightest bound on the start of each job so far. What is inside a job inherits it."""
        self._bookings = Bookings()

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
        return [*found, *self._bookings.violations()]

    def _check_job(self, job: Node) -> Iterator[str]:
        """A job is done, has a problem, or has dates: exactly one of the three."""
        is_backwards = job.is_activity and ends_before_it_begins(job)
        if job in self._past.done:
            if "start" in job.text or "finish" in job.text:
                yield "is done, yet has dates"
            if is_backwards:
                yield "has no problem, though it finished before it started"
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
        if len(job.parents) > 1 or len(job.owners) > 1:
            yield "has dates, though it has two parents or owners"
        if start < (job.time("as_of") or start) and job.is_appointment:
            yield "starts before now"
        # An appointment stays put, and takes the start of the deliverables around it along.
        if (bound := self._not_before[job]) and start < bound.moment and job not in self._with_appointments:
            yield from _unless_clash_is_reported(job, f"starts before {bound.words}")
        for bound in self._bounds_from_dependencies(job, _FINISH):
            if finish < bound.moment:
                yield from _unless_clash_is_reported(job, f"finishes before {bound.words}")
        if job.is_deliverable and not job.is_activity:
            yield from self._check_deliverable(job, start, finish)
        elif "work_hours" in job.text and "duration_hours" in job.text:
            yield "has dates, though it has both work_hours and duration_hours"
        elif job.number("work_hours_low", 0) > job.number("work_hours_high", math.inf):
            yield "has dates, though its work_hours_low is above its work_hours_high"
        elif staffing := chosen_staffing(job):
            yield from self._check_work(staffing, start, finish)
            yield from self._check_limits(staffing, start, finish)
        else:
            yield "is not done by one of its candidates"

    def _bounds_on_start(self, job: Node) -> Iterator[_Bound]:
        if now := job.time("as_of"):
            yield _Bound(now, "now")
        if release := job.time("release_at"):
            yield _Bound(release, f"the release of {job}")
        if job.is_activity and job in self._past.began:
            yield _Bound(self._past.began[job], "its actual start")
        yield from self._bounds_from_dependencies(job, _START)
        for parent in job.parents:
            if inherited := self._not_before.get(parent):
                yield inherited

    def _bounds_from_dependencies(self, job: Node, end: str) -> Iterator[_Bound]:
        """What the job's dependencies demand of its start or of its finish."""
        for awaited, type, lag_text, elapsed in job.dependencies:
            lag_hours = number_or_nan(lag_text)
            if type not in ("FS", "SS", "FF", "SF") or not abs(lag_hours) <= _LONGEST_LAG_HOURS:
                raise UnreadableError(f"a dependency of {job} is unreadable")
            awaits_start, own_end = type.startswith(_START), type[-1]
            moment = self._awaited_start(awaited) if awaits_start else self._awaited_finish(awaited)
            if own_end != end or moment is None:
                continue
            lag_seconds = round(lag_hours * 3600)
            words = f"{awaited} is {'started' if awaits_start else 'finished'}"
            if lag_seconds:
                words += f", with {lag_text} h of lag"
            if lag_seconds and moment < _NEVER:
                choices = [[]] if elapsed else calendars_for_lags(job)
                moment = min(after_lag(calendars, moment, lag_seconds) for calendars in choices)
            yield _Bound(moment, words)

    def _awaited_start(self, job: Node) -> datetime | None:
        """None if it has happened on no known date, as with `_awaited_finish`."""
        return self._past.began.get(job) if job in self._past.started else _first_start(job) or _NEVER

    def _awaited_finish(self, job: Node) -> datetime | None:
        return self._past.ended.get(job) if job in self._past.done else _finish(job)

    def _check_work(self, staffing: Staffing, start: datetime, finish: datetime) -> Iterator[str]:
        """The open hours of its segments hold just what is left. They are booked to its roles and their people."""
        job = staffing.job
        moments = [job.moment(text, "segments") for text in job.lists.get("segments", ())] or [start, finish]
        if len(moments) % 2 or moments != sorted(moments) or (moments[0], moments[-1]) != (start, finish):
            yield "has segments that do not run from its start to its finish"
        calendars, segments = staffing.calendars(), zip(moments[::2], moments[1::2], strict=False)
        spans = [span for segment in segments for span in open_spans(calendars, *segment)]
        self._bookings.add(job, staffing.needs(), spans)
        if job.is_appointment:
            return
        speed, left = staffing.speed(), staffing.hours_left()
        worked = total_seconds_of(spans) * speed / 3600
        if not math.isclose(worked, left, abs_tol=_ROUNDING_HOURS * max(speed, 1)):
            yield f"gets {worked:g} hours of work, not {left:g}"

    def _check_limits(self, staffing: Staffing, start: datetime, finish: datetime) -> Iterator[str]:
        """It keeps to its fixed start, and to the time for which its roles are there."""
        job = staffing.job
        fixed_start = job.time("fixed_start") or start
        if job.is_appointment:
            is_under_way = fixed_start < (job.time("as_of") or fixed_start)
            if (start != fixed_start and not is_under_way) or finish != staffing.appointed_end(fixed_start):
                yield "is an appointment, yet is not at its time"
            if staffing.is_off_hours():
                yield from _unless_clash_is_reported(job, "starts outside its working hours")
        elif job not in self._past.started and start < fixed_start:
            yield "starts before its fixed start"
        for role in staffing.roles:
            if start < (role.time("available_from") or start) or finish > (role.time("available_until") or finish):
                yield from _unless_clash_is_reported(job, f"runs while role {role} is not available")

    def _check_deliverable(self, job: Node, start: datetime, finish: datetime) -> Iterator[str]:
        """It spans the jobs inside it. Only a link to its finish can make it end later."""
        inside = [part for part in job.contents if part not in self._past.done]
        last = max([*map(_finish, inside), self._past.ended.get(job, start)]) if inside else start
        may_end_later = any(link.type.endswith(_FINISH) for link in job.dependencies)
        if finish < last or (finish > last and not may_end_later):
            yield "does not finish with the last job inside it"
        if start != min((part.time("start") or start for part in inside), default=start):
            yield "does not start with the first job inside it"

    def _check_sequence(self, job: Node) -> Iterator[str]:
        """In a sequential deliverable the parts come first, and then the activities one by one."""
        steps = sorted(job.activities, key=lambda step: (_position(step), step.text.get("id", "")))
        last: _Bound | None = None
        for place, each in enumerate([*job.parts, *steps]):
            start, is_step = each.time("start"), place >= len(job.parts)
            if is_step and start and last and start < last.moment and not (each.is_appointment and each.has_clash):
                yield f"has {each} start before {last.words}"
            if finish := self._awaited_finish(each):
                bound = _Bound(finish, f"{each} is finished")
                # One step out of order is one complaint, and not one for each step after it.
                takes_over = is_step and not each.is_appointment and each not in self._past.done
                last = bound if takes_over or last is None else max(last, bound)


def _unless_clash_is_reported(job: Node, complaint: str) -> Iterator[str]:
    """An appointment may break a rule, as long as it says so."""
    if not job.is_appointment:
        yield complaint
    elif not job.has_clash:
        yield f"{complaint}, and no clash is reported"


def _with_appointments(top_down: list[Node]) -> set[Node]:
    """The deliverables with a scheduled appointment somewhere inside."""
    found: set[Node] = set()
    for job in reversed(top_down):
        if job in found or (job.is_appointment and "start" in job.text):
            found.update(job.parents)
    return found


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
    position = number_or_nan(job.text.get("position", "inf"))
    return position if math.isfinite(position) else math.inf


def _top_down(jobs: list[Node]) -> list[Node]:
    """Deliverables before their contents, and last the jobs that are inside a cycle of deliverables."""
    order = [job for job in jobs if not job.parents]
    listed = set(order)
    for job in order:
        order += [part for part in job.contents if part not in listed]
        listed.update(job.contents)
    return order + [job for job in jobs if job not in listed]
