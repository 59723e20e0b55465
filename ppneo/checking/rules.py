"""What must hold of any schedule, however it was made."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from ppneo.checking.calendars import Calendar, after_lag, length, open_spans
from ppneo.checking.nodes import Node, UnreadableError

Bound = tuple[datetime, str]


class Check:
    def __init__(self, nodes: list[Node]) -> None:
        self.jobs = [node for node in nodes if {"Activity", "Deliverable"} & set(node.labels)]
        self.problems = sum("problem" in job.text for job in self.jobs)
        self._top_down = _top_down(self.jobs)
        self._done: set[Node] = set()
        self._started: set[Node] = set()
        for job in reversed(self._top_down):
            finished = job.flag("done", False) if "Activity" in job.labels else bool(job.contents)
            if finished and "problem" not in job.text and self._done.issuperset(job.contents):
                self._done.add(job)
            if job in self._done or _has_begun(job) or not self._started.isdisjoint(job.contents):
                self._started.add(job)
        self._not_before: dict[Node, Bound | None] = {}
        self._busy: dict[Node, list[tuple[datetime, datetime, str]]] = defaultdict(list)

    def violations(self) -> list[str]:
        found = []
        if any(job.writing for job in self.jobs):
            found.append("A schedule is being written, or its write was cut short.")
        for job in self._top_down:
            try:
                found += [f"Job {job} {complaint}." for complaint in self._job(job)]
            except (UnreadableError, OverflowError) as error:
                if "problem" not in job.text:
                    found.append(f"Job {job} has no problem, though {error}.")
        for role, spans in self._busy.items():
            for (_, stop, one), (start, _, other) in pairwise(sorted(spans)):
                if start < stop:
                    found.append(f"Role {role} does {one} and {other} at once, at {start:%Y-%m-%d %H:%M} UTC.")
        return found

    def _job(self, job: Node) -> Iterator[str]:
        if job in self._done:
            yield from ["is done, yet has dates"] if {"start", "finish"} & job.text.keys() else []
            return
        self._not_before[job] = bound = max(self._bounds(job), default=None)
        start, finish = job.time("start"), job.time("finish")
        if "problem" in job.text:
            yield from ["has both a problem and dates"] if start or finish else []
        elif not start or not finish:
            yield "has neither dates nor a problem"
        else:
            if len(job.wholes) > 1 or len(job.of.get("OWNS", ())) > 1 or len(job.to.get("ASSIGNED_TO", ())) > 1:
                yield "has dates, though it has two parents, owners or roles"
            if bound and start < bound[0]:
                yield f"starts before {bound[1]}"
            yield from (f"finishes before {words}" for moment, words in self._linked(job, "F") if finish < moment)
            yield from (
                self._activity(job, start, finish)
                if "Activity" in job.labels
                else self._deliverable(job, start, finish)
            )
        if "Deliverable" in job.labels and job.flag("sequential", True):
            yield from self._sequence(job)

    def _bounds(self, job: Node) -> Iterator[Bound]:
        for name, words in (("as_of", "now"), ("release_at", f"the release of {job}")):
            if moment := job.time(name):
                yield moment, words
        yield from self._linked(job, "S")
        yield from filter(None, map(self._not_before.get, job.wholes))

    def _linked(self, job: Node, end: str) -> Iterator[Bound]:
        """What the job's dependencies demand of its start ("S") or its finish ("F")."""
        for awaited, type, lag_hours, elapsed in job.dependencies:
            lag = _number(lag_hours)
            if type not in ("FS", "SS", "FF", "SF") or not abs(lag) <= 1e6:
                raise UnreadableError(f"a dependency of {job} is unreadable")
            if type[1] != end or awaited in self._done or (type[0] == "S" and awaited in self._started):
                continue
            moment = _first_start(awaited) if type[0] == "S" else awaited.time("finish")
            lag = round(lag * 3600)
            words = f"{awaited} is {'started' if type[0] == 'S' else 'finished'}" + (
                f", with {lag_hours} h of lag" if lag else ""
            )
            yield after_lag([] if elapsed else _calendars(job), moment, lag) if moment else _NEVER, words

    def _activity(self, job: Node, start: datetime, finish: datetime) -> Iterator[str]:
        moments = [job.moment(text, "segments") for text in job.lists.get("segments", ())] or [start, finish]
        if len(moments) % 2 or moments != sorted(moments) or (moments[0], moments[-1]) != (start, finish):
            yield "has segments that do not run from its start to its finish"
        spans = list(zip(moments[::2], moments[1::2], strict=False))
        role = next(iter(job.roles), None)
        calendars = _calendars(job)
        rate = _rate(job, role)
        work, spent = job.number("work_hours", 0), job.number("spent_hours", 0)
        worked = sum(length(open_spans(calendars, *span)) for span in spans) * rate / 3600
        if not (min(work, spent) >= 0 and math.isclose(worked, max(work - spent, 0), abs_tol=2 / 3600)):
            yield f"gets {worked:g} hours of work, not {work - spent:g}"
        if spent <= 0 and start < (job.time("fixed_start") or start):
            yield "starts before its fixed start"
        if role:
            self._busy[role] += [(begin, stop, str(job)) for begin, stop in spans if begin < stop]
            if start < (role.time("available_from") or start) or finish > (role.time("available_until") or finish):
                yield f"runs while role {role} is not available"

    def _deliverable(self, job: Node, start: datetime, finish: datetime) -> Iterator[str]:
        inside = [part for part in job.contents if part not in self._done]
        last = max(map(_finish, inside), default=start)
        if finish < last or (finish > last and not any(link.type.endswith("F") for link in job.dependencies)):
            yield "does not finish with the last job inside it"
        if start != min((part.time("start") or start for part in inside), default=start):
            yield "does not start with the first job inside it"

    def _sequence(self, job: Node) -> Iterator[str]:
        steps = [step for step in job.of.get("PRODUCES", ()) if step not in self._done]
        steps.sort(key=lambda step: (_position(step), step.text.get("id", "")))
        earlier = [part for part in job.of.get("PART_OF", ()) if part not in self._done]
        for step in steps:
            start = step.time("start")
            yield from (
                f"has {step} start before {other} is finished" for other in earlier if start and start < _finish(other)
            )
            earlier = [step]


_NEVER = datetime.fromisoformat("9999-12-31T23:59:59Z")


def _calendars(job: Node) -> list[Calendar]:
    if "Activity" in job.labels:
        return job.calendars + [calendar for role in job.roles for calendar in role.calendars]
    return job.calendars or [calendar for owner in job.of.get("OWNS", ()) for calendar in owner.calendars]


def _rate(job: Node, role: Node | None) -> float:
    """The hours of work in an open hour."""
    calendars = (role and role.calendars) or job.calendars
    open_hours = calendars[0].weekly_hours if calendars else 7 * 24
    usual = open_hours if (role or job).calendars else 40
    hours = role.number("hours_per_week", usual) if role else usual
    return min(hours / open_hours, 1) if open_hours else 1


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _has_begun(job: Node) -> bool:
    return "Activity" in job.labels and _number(job.text.get("spent_hours", "0")) > 0


def _first_start(job: Node) -> datetime | None:
    """A deliverable with a problem has no dates, though the first work inside it may."""
    starts, inside, seen = [], [job], {job}
    for each in inside:
        if start := each.time("start"):
            starts.append(start)
        else:
            inside += [part for part in each.contents if part not in seen]
            seen.update(each.contents)
    return min(starts, default=None)


def _finish(job: Node) -> datetime:
    return job.time("finish") or _NEVER


def _position(job: Node) -> float:
    position = _number(job.text.get("position", "inf"))
    return position if math.isfinite(position) else math.inf


def _top_down(jobs: list[Node]) -> list[Node]:
    """Wholes before their contents, and last the jobs that are inside a ring of deliverables."""
    order = [job for job in jobs if not job.wholes]
    listed = set(order)
    for job in order:
        order += [part for part in job.contents if part not in listed]
        listed.update(job.contents)
    return order + [job for job in jobs if job not in listed]
