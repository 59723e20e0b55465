"""What docs/graph-model.md, calendars.md and teams.md say about each job of a plan, as plainly as possible.

It is written from the manual, with sets and recursion, and shares no code with ppneo. reference_simulation.py makes a
schedule from it, and test_reference.py says what the two do not cover. Times are whole hours since `ORIGIN`.
"""

from fractions import Fraction
from functools import cache
from math import inf
from typing import NamedTuple

from tests.scheduling.reference_calendars import Calendar, WorkingTime, hours_in_common
from tests.support.plans import hours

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
        self.people = [person for person in document.get("people", []) if "calendar" in person]
        # The plan never changes, so an answer that is asked for often is worked out once.
        for name in (
            *("contents", "done", "started", "team", "needs", "working_time", "duration", "time", "release"),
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
            is_over = self.is_appointment(id) and self._appointment(id).start < 0 and self._appointment(id).finish <= 0
            return self.jobs[id].get("done", "actual_finish" in self.jobs[id]) or is_over
        return bool(self.contents(id)) and all(map(self.done, self.contents(id)))

    def started(self, id):
        if id in self.activities:
            return self.done(id) or bool(self.jobs[id].get("spent_hours")) or self.actual_start(id) < inf
        return any(map(self.started, self.contents(id)))

    # The past

    def is_appointment(self, id):
        return self.jobs[id].keys() >= {"fixed_start", "duration_hours"}

    def _appointment(self, id):
        start = self.time(id, "fixed_start", None)
        return Dates(start, self.working_time(id).add(start, self._hours_left(id)))

    def actual_start(self, id):
        """Infinity if none is known."""
        if id not in self.activities:
            return min(map(self.actual_start, self.contents(id)), default=inf)
        has_begun = self.is_appointment(id) and self._appointment(id).start < 0 and not self.jobs[id].get("done")
        return min(self.time(id, "actual_start", inf), self._appointment(id).start if has_begun else inf)

    def actual_finish(self, id):
        """The last that is known of the job, or of those inside it. Minus infinity if none is."""
        if id not in self.activities:
            return max(map(self.actual_finish, self.contents(id)), default=-inf)
        if not self.done(id):
            return -inf
        is_marked = self.jobs[id].get("done", "actual_finish" in self.jobs[id])
        return self.time(id, "actual_finish", -inf) if is_marked else self._appointment(id).finish

    def _links_to_the_past(self, id):
        """Each met link that has a date to count from, with that date."""
        links = [link for link in self._written_links(id) if self._is_met(link)]
        for deliverable in self.line(id)[1:]:
            links += [link for link in self._written_links(deliverable) if self._is_met(link) and not link.binds_finish]
        links += [Link(other) for other in self._before_in_sequence(id) if self.done(other)]
        dated = [(link, (self.actual_start if link.from_start else self.actual_finish)(link.other)) for link in links]
        return [(link, time) for link, time in dated if abs(time) < inf]

    # Who does the work, when, and how fast

    def team(self, id):
        """The units of each role that does it."""
        if id not in self.activities:
            return {}
        assigned = self.jobs[id].get("assigned_to") or self.jobs.get(self.parent(id), {}).get("owner") or []
        members = [{"id": each} if isinstance(each, str) else each for each in _listed(assigned)]
        return {member["id"]: Fraction(member.get("units", 1)) for member in members}

    def role(self, id):
        """Who does it, in a plan without teams. None if nobody does."""
        return next(iter(self.team(id)), None)

    def _holders(self, role):
        return [person for person in self.people if role in person["roles"]]

    def _calendars_of(self, *nodes):
        return [self.calendars[node["calendar"]] for node in nodes if "calendar" in node]

    def _calendars_of_role(self, role):
        return self._calendars_of(self.roles[role], *self._holders(role)) if role else []

    def _calendars_of_job(self, id):
        own = self._calendars_of(self.jobs[id])
        if id not in self.activities:
            return own or self._calendars_of_role(self.jobs[id].get("owner"))
        return own + [calendar for role in self.team(id) for calendar in self._calendars_of_role(role)]

    def working_time(self, id):
        """When an activity can be worked on. For a deliverable, the hours in which its lags count."""
        choices = [self._calendars_of_job(id)]
        if self.is_appointment(id):
            choices += [self._calendars_of(self.jobs[id]), []]
            start = self.time(id, "fixed_start", None)
            choices = [calendars for calendars in choices if WorkingTime(*calendars).is_open(start)]
        return WorkingTime(*choices[0])

    def _hours_left(self, id):
        job = self.jobs[id]
        estimate = job.get("duration_hours", job.get("work_hours", 0))
        return job.get("remaining_hours", max(estimate - job.get("spent_hours", 0), 0))

    def work(self, id):
        """The hours of work that remain."""
        if "duration_hours" in self.jobs[id]:
            return self.duration(id) * (sum(self.team(id).values()) or 1)
        return self._hours_left(id)

    def rate(self, id, role):
        """The work that a unit of a role does in an open hour, when its week is spread evenly. The role may be None."""
        calendars = self._calendars_of_role(role) or self._calendars_of_job(id)
        open_per_week = hours_in_common(calendars)
        fills_the_calendar = self._calendars_of_role(role) if role else calendars
        usual = open_per_week if fills_the_calendar else DEFAULT_HOURS_PER_WEEK
        return min(Fraction(self.roles.get(role, {}).get("hours_per_week", usual)) / open_per_week, 1)

    def duration(self, id):
        """How many open hours are left of it."""
        if self.is_appointment(id):
            start, finish = self._appointment(id)
            return sum(map(self.working_time(id).is_open, range(max(start, 0), finish)))
        if "duration_hours" in self.jobs[id]:
            return self._hours_left(id)
        speed = sum(units * self.rate(id, role) for role, units in (self.team(id) or {None: 1}).items())
        duration = Fraction(self._hours_left(id)) / speed
        assert duration.denominator == 1, f"the reference counts whole hours, and {id} takes {duration}"
        return int(duration)

    def needs(self, id):
        """How much it takes of each role, and of each person with a calendar."""
        needs = dict(self.team(id))
        for role, units in self.team(id).items():
            effort = units if "duration_hours" in self.jobs[id] else units * self.rate(id, role)
            for person in self._holders(role):
                sharing = max(min(len(self._holders(role)), self.capacity(role)), 1)
                needs[person["id"]] = needs.get(person["id"], 0) + effort / sharing
        return needs

    def capacity(self, resource):
        """Of a role or a person. Their ids must differ."""
        return Fraction(self.roles.get(resource, {}).get("capacity", 1))

    def time(self, id, name, default):
        """A time that the job has. For availability, the strictest of its roles'."""
        if name.startswith("available"):
            times = [int(hours(self.roles[role][name])) for role in self.team(id) if name in self.roles[role]]
            strictest = max if name == "available_from" else min
            return default if self.is_appointment(id) else strictest(times, default=default)
        return int(hours(self.jobs[id][name])) if name in self.jobs[id] else default

    def fixed(self, id):
        """The fixed start that is still to be met, or infinity."""
        return inf if self.started(id) and not self.is_appointment(id) else self.time(id, "fixed_start", inf)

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
        return [link for link in self._written_links(id) if not self._is_met(link)]

    def _is_met(self, link):
        return self.started(link.other) if link.from_start else self.done(link.other)

    def _written_links(self, id):
        for written in self.jobs[id].get("depends_on", ()):
            written = {"id": written} if isinstance(written, str) else written
            other_end, own_end = written.get("type", "FS")
            yield Link(
                other=written["id"],
                from_start=other_end == "S",
                binds_finish=own_end == "F",
                lag=written.get("lag_hours", 0),
                lag_time=ELAPSED if written.get("elapsed") else self.working_time(id),
            )

    def earlier_in_sequence(self, id):
        """The open parts and activities that its deliverable's order puts before an activity."""
        return [other for other in self._before_in_sequence(id) if not self.done(other)]

    def _before_in_sequence(self, id):
        parent = self.parent(id)
        if id not in self.activities or not parent or not self.jobs[parent].get("sequential", True):
            return []
        return [
            other
            for other in self.contents(parent)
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

    def deciding_links(self, id):
        """Those that can move it. What holds back a deliverable's start acts only on its contents."""
        if self.open_contents(id):
            return [link for link in self.dependencies(id) if link.binds_finish] + [*map(Link, self.open_contents(id))]
        return [] if self.is_appointment(id) else self.links(id)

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
        return len({role for job in self.successors(id) if self.work(job) for role in self.team(job)})

    def urgency(self, id):
        """Reasons 1 to 5 of "Who goes first", where all or none have a turn. The lowest is the most urgent."""
        turn = self.jobs[id].get("turn", inf)
        return (
            self.fixed(id),
            -self.priority(id),
            turn,
            self.due(id),
            -self.dependent_work(id),
            -self.dependent_roles(id),
        )

    # When it can be done

    def limits(self, id, time_of, to_opening=True):
        """The earliest start and the earliest finish that its links and releases allow.

        `time_of(link)` is when the link's other job starts or finishes. Without `to_opening`, the start may lie in
        closed hours.
        """
        working_time, duration = self.working_time(id), self.duration(id)
        if self.is_appointment(id):
            start = max(self._appointment(id).start, 0)
            return Dates(start, working_time.add(start, duration))
        start = finish = self.release(id)
        if id in self.activities:
            start = working_time.next_opening(start) if to_opening or not duration else start
            start = max(start, self.time(id, "actual_start", 0))
        past = self._links_to_the_past(id)
        if self.open_contents(id):
            start = finish = max(self.actual_finish(id), 0)
            past = [(link, time) for link, time in past if link.binds_finish]
        for link, time in [(link, time_of(link)) for link in self.deciding_links(id)] + past:
            bound = link.lag_time.add(time, link.lag)
            if link.lag < 0 and not link.from_start:
                # A finish that is moved back is still a finish: the close of a day, not the opening of the next.
                bound = link.lag_time.last_closing(bound)
            if link.binds_finish:
                finish = max(finish, bound)
                bound = working_time.add(bound, -duration)
            start = max(start, bound)
        if duration and to_opening:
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


def _listed(one_or_several):
    return one_or_several if isinstance(one_or_several, list) else [one_or_several]
