"""What docs/graph-model.md and docs/calendars.md say about each job of a plan, as plainly as possible.

It is written from the manual, with sets and recursion, and shares no code with ppneo. reference_simulation.py makes a
schedule from it, and test_reference.py says what the two do not cover. Times are whole hours since `ORIGIN`.
"""

from functools import cache
from math import inf
from typing import NamedTuple

from tests.scheduling.reference_calendars import Calendar, WorkingTime
from tests.support.plans import WEEK, hours

DEFAULT_HOURS_PER_WEEK = 40
ELAPSED = WorkingTime()


class Link(NamedTuple):
    """Something that a job waits for: a dependency, the job before it in a sequence, or a job inside it."""

    other: str
    from_start: bool = False
    """Whether it counts from the other's start, and not from its finish."""
    binds_finish: bool = False
    """Whether it holds back the job's finish, and not its start."""
    lag: int = 0
    lag_time: WorkingTime = ELAPSED
    """The hours that count towards the lag."""


class Dates(NamedTuple):
    start: int
    finish: int


class Reference:
    """A JSON plan without cycles or bad values. Each method answers one question about the job with that id."""

    def __init__(self, document):
        self.roles = {role["id"]: role for role in document["roles"]}
        self.calendars = {calendar["id"]: Calendar(calendar) for calendar in document.get("calendars", [])}
        self.jobs = {job["id"]: job for job in document["activities"] + document["deliverables"]}
        self.activities = {job["id"] for job in document["activities"]}
        # The plan never changes, so an answer that is asked for often is worked out once.
        for name in (
            *("contents", "done", "started", "role", "working_time", "duration", "time", "release"),
            *("links", "could_be_first", "before", "after", "successors", "due", "urgency", "earliest"),
        ):
            setattr(self, name, cache(getattr(self, name)))
        self.open = [id for id in sorted(self.jobs) if not self.done(id)]

    # The tree of deliverables

    def parent(self, id):
        return self.jobs[id].get("produces") or self.jobs[id].get("part_of")

    def line(self, id):
        """The job and the deliverables that it is inside, from the innermost to its project."""
        return [id, *self.line(self.parent(id))] if id else []

    def contents(self, id):
        return [other for other in self.jobs if self.parent(other) == id]

    def open_contents(self, id):
        return [other for other in self.contents(id) if not self.done(other)]

    def done(self, id):
        if id in self.activities:
            return self.jobs[id].get("done", False)
        return bool(self.contents(id)) and all(map(self.done, self.contents(id)))

    def started(self, id):
        if id in self.activities:
            return self.done(id) or bool(self.jobs[id].get("spent_hours"))
        return any(map(self.started, self.contents(id)))

    # Who does the work, when, and how fast

    def role(self, id):
        if id not in self.activities:
            return None
        owner = self.jobs.get(self.parent(id), {}).get("owner")
        return self.jobs[id].get("assigned_to") or owner

    def _calendar_of(self, job_or_role):
        return self.calendars.get(job_or_role.get("calendar"))

    def working_time(self, id):
        """When an activity can be worked on. For a deliverable, the hours in which its lags count."""
        job = self.jobs[id]
        if id in self.activities:
            return WorkingTime(self._calendar_of(job), self._calendar_of(self.roles.get(self.role(id), {})))
        return WorkingTime(self._calendar_of(job) or self._calendar_of(self.roles.get(job.get("owner"), {})))

    def work(self, id):
        """The hours of work that remain."""
        return max(self.jobs[id].get("work_hours", 0) - self.jobs[id].get("spent_hours", 0), 0)

    def duration(self, id):
        """How many open hours its work takes, when the role's week is spread evenly over the calendar's."""
        role = self.roles.get(self.role(id), {})
        calendar = self._calendar_of(role) or self._calendar_of(self.jobs[id])
        open_per_week = calendar.hours_per_week if calendar else WEEK
        fills_the_calendar = "calendar" in (role or self.jobs[id])
        worked_per_week = role.get("hours_per_week", open_per_week if fills_the_calendar else DEFAULT_HOURS_PER_WEEK)
        duration = self.work(id) * open_per_week / min(worked_per_week, open_per_week)
        assert duration.is_integer(), f"the reference counts whole hours, and {id} takes {duration}"
        return int(duration)

    def time(self, id, name, default):
        """A time that the job or its role has."""
        values = self.jobs[id] | self.roles.get(self.role(id), {})
        return int(hours(values[name])) if name in values else default

    def fixed(self, id):
        """The fixed start that is still to be met, or infinity."""
        return inf if self.started(id) else self.time(id, "fixed_start", inf)

    def release(self, id):
        """The first time at which it may start, if it waits for no job. Now is time 0."""
        times = [0, self.time(id, "available_from", 0)]
        times += [self.time(each, "release_at", 0) for each in self.line(id)]
        if self.fixed(id) < inf:
            times.append(self.fixed(id))
        return max(times)

    # What waits for what

    def dependencies(self, id):
        """Its own DEPENDS_ON links that are not yet met."""
        for written in self.jobs[id].get("depends_on", ()):
            written = {"id": written} if isinstance(written, str) else written
            other_end, own_end = written.get("type", "FS")
            link = Link(
                other=written["id"],
                from_start=other_end == "S",
                binds_finish=own_end == "F",
                lag=written.get("lag_hours", 0),
                lag_time=ELAPSED if written.get("elapsed") else self.working_time(id),
            )
            is_met = self.started(link.other) if link.from_start else self.done(link.other)
            if not is_met:
                yield link

    def earlier_in_sequence(self, id):
        """The open parts and activities that its deliverable's order puts before an activity."""
        parent = self.parent(id)
        if id not in self.activities or not parent or not self.jobs[parent].get("sequential", True):
            return []
        return [
            other
            for other in self.open_contents(parent)
            if other not in self.activities or self.jobs[other]["position"] < self.jobs[id]["position"]
        ]

    def held_back_by(self, id):
        """Its own dependencies, and those that hold back all that is inside the deliverables around it."""
        links = list(self.dependencies(id))
        for deliverable in self.line(id)[1:]:
            links += [link for link in self.dependencies(deliverable) if not link.binds_finish]
        return links

    def links(self, id):
        """All that it waits for."""
        return self.held_back_by(id) + [Link(other) for other in self.earlier_in_sequence(id) + self.open_contents(id)]

    def could_be_first(self, id):
        """The jobs whose start could be this job's start."""
        leading = [other for other in self.open_contents(id) if not self.earlier_in_sequence(other)]
        return set().union(*map(self.could_be_first, leading)) or {id}

    def awaited(self, link):
        return self.could_be_first(link.other) if link.from_start else {link.other}

    def before(self, id):
        return set().union(*map(self.awaited, self.links(id)))

    def after(self, id):
        return [other for other in self.open if id in self.before(other)]

    def successors(self, id):
        """All that waits for it, however indirectly."""
        return set(self.after(id)).union(*map(self.successors, self.after(id)))

    # How urgent it is

    def own_priority(self, id):
        return next((self.jobs[each]["priority"] for each in self.line(id) if "priority" in self.jobs[each]), 0)

    def priority(self, id):
        """The highest of all that waits for it. A deliverable counts only where a dependency makes it wait."""
        onward = self.successors(id) | {id}
        held_back = [job for job in self.open if any(onward & self.awaited(link) for link in self.held_back_by(job))]
        return max(map(self.own_priority, [*(onward & self.activities), *held_back]))

    def due(self, id):
        """When it must finish for its own and all later deadlines to be met, or infinity."""
        limits = [self.time(id, "deadline", inf), self.time(id, "available_until", inf)]
        for job in self.after(id):
            for link in self.links(job):
                if id in self.awaited(link):
                    limits.append(self._due_through(id, link, job))
        return min(limits)

    def _due_through(self, id, link, job):
        latest_start = min(self.working_time(job).add(self.due(job), -self.duration(job)), self.fixed(job))
        if not link.binds_finish:
            limit = latest_start
        else:
            limit = min(self.due(job), self.working_time(job).add(self.fixed(job), self.duration(job)))
        limit = link.lag_time.add(limit, -link.lag)
        return self.working_time(id).add(limit, self.duration(id)) if link.from_start else limit

    def dependent_work(self, id):
        return sum(map(self.work, self.successors(id)))

    def dependent_roles(self, id):
        return len({self.role(job) for job in self.successors(id) if self.work(job)} - {None})

    def urgency(self, id):
        """Reasons 1 to 4 of "Who goes first". The lowest is the most urgent."""
        return self.fixed(id), -self.priority(id), self.due(id), -self.dependent_work(id), -self.dependent_roles(id)

    # When it can be done

    def limits(self, id, time_of):
        """The earliest start and the earliest finish that its links and releases allow.

        `time_of(link)` is when the link's other job starts or finishes.
        """
        working_time, duration = self.working_time(id), self.duration(id)
        start = finish = self.release(id)
        if id in self.activities:
            start = working_time.next_opening(start)
        for link in self.links(id):
            bound = link.lag_time.add(time_of(link), link.lag)
            if link.lag < 0 and not link.from_start:
                # A finish that is moved back is still a finish: the close of a day, not the opening of the next.
                bound = link.lag_time.last_closing(bound)
            if link.binds_finish:
                finish = max(finish, bound)
                bound = working_time.add(bound, -duration)
            start = max(start, bound)
        if duration:
            start = working_time.next_opening(start)
        return Dates(start, finish=max(finish, working_time.add(start, duration)))

    def earliest(self, id):
        """Its start and finish if no role were ever busy."""

        def time_of(link):
            if link.from_start:
                return min(self.earliest(first).start for first in self.awaited(link))
            return self.earliest(link.other).finish

        return self.limits(id, time_of)

    def earliest_finish(self, id):
        return self.earliest(id).finish
