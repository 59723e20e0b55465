"""What has happened: which jobs are started or done, and on which dates."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

from ppneo.checking.nodes import Node, UnreadableError, number_or_nan
from ppneo.checking.staffing import possible_staffings

_STAMPS = {"actual_start": "ppneo_start_stamp", "actual_finish": "ppneo_finish_stamp"}


class Past:
    """A deliverable began with the first job inside it, and has the end of the last that is done."""

    def __init__(self, bottom_up: Iterable[Node]) -> None:
        self.started: set[Node] = set()
        self.done: set[Node] = set()
        self.began: dict[Node, datetime] = {}
        """Where the date is known, as with `ended`."""
        self.ended: dict[Node, datetime] = {}
        for job in bottom_up:
            if job.is_activity:
                # The rules come across the same value, and report it.
                with suppress(UnreadableError, OverflowError):
                    self._note_activity(job)
            else:
                self._note_deliverable(job)

    def _note_activity(self, job: Node) -> None:
        if number_or_nan(job.text.get("spent_hours", "0")) > 0:
            self.started.add(job)
        if began := _actual(job, "actual_start"):
            self.started.add(job)
            self.began[job] = began
        if job.has_problem:
            return
        if job.flag("done", "actual_finish" in job.text):
            self._note_done(job, _actual(job, "actual_finish"))
        elif job.is_appointment:
            self._note_appointment(job)

    def _note_appointment(self, job: Node) -> None:
        """What lies before now has taken place."""
        start, now = job.time("fixed_start"), job.time("as_of")
        if start and now and start < now:
            self.started.add(job)
            self.began[job] = min(start, self.began.get(job, start))
            end = min(staffing.appointed_end(start) for staffing in possible_staffings(job))
            # With candidates that keep different hours, it depends on the one whether it is over.
            is_surely_over = len(job.candidates) < 2 or "finish" not in job.text
            if end <= now and is_surely_over:
                self._note_done(job, end)

    def _note_done(self, job: Node, ended: datetime | None) -> None:
        self.started.add(job)
        self.done.add(job)
        if ended:
            self.ended[job] = ended

    def _note_deliverable(self, job: Node) -> None:
        contents = job.contents
        if not self.started.isdisjoint(contents):
            self.started.add(job)
        if contents and not job.has_problem and self.done.issuperset(contents):
            self.done.add(job)
        if starts := [self.began[part] for part in contents if part in self.began]:
            self.began[job] = min(starts)
        if ends := [self.ended[part] for part in contents if part in self.ended]:
            self.ended[job] = max(ends)


def ends_before_it_begins(job: Node) -> bool:
    """Stamps from the clock do not count, as a plan may be played through ahead of time."""
    start, finish = job.time("actual_start"), job.time("actual_finish")
    return bool(start and finish and finish < start) and not any(_is_stamp(job, name) for name in _STAMPS)


def _actual(job: Node, name: str) -> datetime | None:
    """A stamp from the clock counts as now at the latest."""
    time, now = job.time(name), job.time("as_of")
    return min(time, now) if time and now and _is_stamp(job, name) else time


def _is_stamp(job: Node, name: str) -> bool:
    return name in job.text and job.time(name) == job.time(_STAMPS[name])
