"""What must hold of any schedule, however it was made."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from ppneo.checking.nodes import Node, UnreadableError

Span = tuple[datetime, datetime]
Bound = tuple[datetime, str]


class Check:
    def __init__(self, nodes: list[Node]) -> None:
        self.jobs = [node for node in nodes if {"Activity", "Deliverable"} & set(node.labels)]
        self.problems = sum("problem" in job.text for job in self.jobs)
        self._top_down = _top_down(self.jobs)
        self._done: set[Node] = set()
        for job in reversed(self._top_down):
            finished = job.flag("done", False) if "Activity" in job.labels else bool(job.contents)
            if finished and "problem" not in job.text and self._done.issuperset(job.contents):
                self._done.add(job)
        self._not_before: dict[Node, Bound | None] = {}
        self._busy: dict[Node, list[tuple[datetime, datetime, str]]] = defaultdict(list)

    def violations(self) -> list[str]:
        found = []
        if any(job.writing for job in self.jobs):
            found.append("A schedule is being written, or its write was cut short.")
        for job in self._top_down:
            try:
                found += [f"Job {job} {complaint}." for complaint in self._job(job)]
            except UnreadableError as error:
                found += [f"Job {job} has dates, though {error}."] if "finish" in job.text else []
                if "finish" not in job.text and "problem" not in job.text and job not in self._done:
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
        for awaited in job.to.get("DEPENDS_ON", ()):
            if awaited not in self._done:
                yield _finish(awaited), f"{awaited} is finished"
        yield from filter(None, map(self._not_before.get, job.wholes))

    def _activity(self, job: Node, start: datetime, finish: datetime) -> Iterator[str]:
        moments = [job.moment(text, "segments") for text in job.segments] or [start, finish]
        if len(moments) % 2 or moments != sorted(moments) or (moments[0], moments[-1]) != (start, finish):
            yield "has segments that do not run from its start to its finish"
        spans = list(zip(moments[::2], moments[1::2], strict=False))
        role = next(iter(job.roles), None)
        rate = (role.number("hours_per_week", 40) if role else 40) / (7 * 24)
        work, spent = job.number("work_hours", 0), job.number("spent_hours", 0)
        worked = sum((stop - begin).total_seconds() for begin, stop in spans) * rate / 3600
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
        if finish != max(map(_finish, inside), default=start):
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


def _finish(job: Node) -> datetime:
    return job.time("finish") or _NEVER


def _position(job: Node) -> float:
    try:
        position = job.number("position", math.inf)
    except UnreadableError:
        return math.inf
    return position if math.isfinite(position) else math.inf


def _top_down(jobs: list[Node]) -> list[Node]:
    """Wholes before their contents, and last the jobs that are inside a ring of deliverables."""
    order = [job for job in jobs if not job.wholes]
    listed = set(order)
    for job in order:
        order += [part for part in job.contents if part not in listed]
        listed.update(job.contents)
    return order + [job for job in jobs if job not in listed]
