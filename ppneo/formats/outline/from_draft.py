"""From a stored plan to an outline. What an outline cannot say is spelled out, so that no date changes."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, tzinfo
from typing import Any, TypeVar

from ppneo.formats.findings import Findings
from ppneo.formats.outline.model import (
    NO_CALENDAR,
    Assignment,
    Outline,
    Predecessor,
    Resource,
    Task,
    implied_by_sequence,
)
from ppneo.formats.outline.origin import Origin
from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import JOB, RELATIONSHIPS, Kind, Link
from ppneo.plan.times import parse_time
from ppneo.plan.values import parse_flag, parse_number, quote

Dates = Mapping[str, Sequence[datetime]]
"""Each scheduled job's start, stop, start, stop, ..."""

Value = TypeVar("Value")


def outline_of(draft: Draft, dates: Dates, zone: tzinfo, findings: Findings) -> Outline:
    findings.leave_out("people", int(draft.having(Kind.PERSON).sum()))
    return _Outliner(draft, dates, zone, findings).outline()


class _Outliner:
    def __init__(self, draft: Draft, dates: Dates, zone: tzinfo, findings: Findings) -> None:
        self._dates, self._zone, self._findings = dates, zone, findings
        self._kinds = [Kind(kind) for kind in draft.kind.tolist()]
        self._nodes = [draft.record(row) for row in range(len(draft))]
        self._links: dict[tuple[int | None, Link], list[tuple[int, Record]]] = defaultdict(list)
        ends = zip(map(Link, draft.link.tolist()), draft.rows(draft.source), draft.rows(draft.target), strict=True)
        for at, (link, source, target) in enumerate(ends):
            if RELATIONSHIPS[link].fits(self._kinds[source], self._kinds[target]):
                row, other = (target, source) if RELATIONSHIPS[link].subject_is_target else (source, target)
                self._links[int(row), link].append((int(other), draft.link_record(at)))
        jobs = self._rows(JOB)
        self._keys = dict(zip(jobs, _numbers([self._id(row) for row in jobs]), strict=True))
        self._contents: dict[int | None, list[int]] = defaultdict(list)
        for row in sorted(jobs, key=lambda row: self._read(row, "position", parse_number, math.inf)):
            self._contents[self._parent(row)].append(row)
        self._outline = Outline()

    def outline(self) -> Outline:
        self._outline.calendars = {self._calendar_key(row): self._nodes[row] for row in self._rows(Kind.CALENDAR)}
        self._outline.resources = {self._id(row): self._resource(row) for row in self._rows(Kind.ROLE)}
        tasks: dict[int, Task] = {}
        # Jobs that are inside each other have no top; they come last.
        waiting = [*self._contents[None], *self._keys][::-1]
        while waiting:
            if (row := waiting.pop()) not in tasks:
                tasks[row] = self._task(row, tasks.get(-1 if (parent := self._parent(row)) is None else parent))
                waiting += reversed(self._contents[row])
        for row in self._rows(Kind.DELIVERABLE):
            if self._read(row, "sequential", parse_flag, True):
                self._chain(self._contents[row], tasks)
        self._outline.tasks = list(tasks.values())
        return self._outline

    def _resource(self, row: int) -> Resource:
        return Resource(
            str(self._nodes[row].get("name") or self._id(row)),
            self._calendar(row) or NO_CALENDAR,
            self._read(row, "hours_per_week", parse_number, None),
            self._read(row, "available_from", self._local, None),
            self._read(row, "available_until", self._local, None),
            self._origin(row),
        )

    def _origin(self, row: int) -> Origin | None:
        """A node without an id in text cannot be found again."""
        node = self._nodes[row]
        if not isinstance(node.get("id"), str) or not node["id"]:
            return None
        is_deliverable, owner = self._kinds[row] is Kind.DELIVERABLE, self._first(row, Link.OWNS)
        return Origin(
            node["id"],
            deliverable=is_deliverable,
            sequential=is_deliverable and self._read(row, "sequential", parse_flag, True),
            owner=None if owner is None else self._id(owner),
            position=self._read(row, "position", parse_number, None),
            done=self._read(row, "done", parse_flag, False),
            assigned=bool(self._links[row, Link.ASSIGNED_TO]),
            own_priority="priority" in node,
            own_calendar=bool(self._links[row, Link.FOLLOWS]),
            own_hours="hours_per_week" in node,
        )

    def _task(self, row: int, parent: Task | None) -> Task:
        id = self._id(row)
        task = Task(self._keys[row], f"job {quote(id)}", str(self._nodes[row].get("name") or id), parent=parent)
        task.origin = self._origin(row)
        task.level = parent.level + 1 if parent else 1
        task.priority = self._read(row, "priority", parse_number, parent.priority if parent else None)
        for name in ("release_at", "fixed_start", "deadline"):
            setattr(task, name, self._read(row, name, self._local, None))
        task.hours = self._read(row, "work_hours", parse_number, 0.0)
        task.spent = self._read(row, "spent_hours", parse_number, 0.0)
        task.done = self._read(row, "done", parse_flag, False)
        if (role := self._role(row)) is not None:
            task.assignments = [Assignment(self._id(role), task.hours, task.spent)]
        task.calendar = self._calendar(row) or self._calendar(self._first(row, Link.OWNS))
        task.calendar = task.calendar or (None if task.assignments else NO_CALENDAR)
        task.predecessors = [self._predecessor(other, values) for other, values in self._links[row, Link.DEPENDS_ON]]
        task.predecessors.sort(key=lambda link: (int(link.task), link.type))
        if times := self._dates.get(id):
            task.start, task.finish = (_wall_clock(time, self._zone) for time in (times[0], times[-1]))
            self._findings.leave_out("interruptions (only the start and the finish are written)", len(times) > 2)
        return task

    def _predecessor(self, other: int, values: Record) -> Predecessor:
        type = str(values.get("type", "FS")).strip().upper()
        lag, elapsed = _read(values, "lag_hours", parse_number, 0.0), _read(values, "elapsed", parse_flag, False)
        return Predecessor(self._keys[other], type, lag, elapsed)

    def _chain(self, contents: list[int], tasks: Mapping[int, Task]) -> None:
        """The order of a sequential deliverable, as links: its parts, then its open activities in a row."""
        parts = [tasks[row] for row in contents if self._kinds[row] is not Kind.ACTIVITY]
        activities = [tasks[row] for row in contents if self._kinds[row] is Kind.ACTIVITY]
        for task, other in implied_by_sequence(parts, activities, {task for task in activities if task.done}):
            if not task.waits_for(other):
                task.predecessors.append(Predecessor(other.key))
            elif task.origin and Predecessor(other.key) in task.predecessors:
                task.origin = replace(task.origin, linked=True)

    def _role(self, row: int) -> int | None:
        role, whole = self._first(row, Link.ASSIGNED_TO), self._first(row, Link.PRODUCES)
        return self._first(whole, Link.OWNS) if role is None else role

    def _calendar(self, row: int | None) -> str | None:
        calendar = self._first(row, Link.FOLLOWS)
        return None if calendar is None else self._calendar_key(calendar)

    def _calendar_key(self, row: int) -> str:
        """Its id. One that could be taken for "no calendar" gets a space, which no label shows."""
        id = self._id(row)
        return f"{id} " if id.rstrip() == NO_CALENDAR else id

    def _parent(self, row: int) -> int | None:
        return self._first(row, Link.PRODUCES if self._kinds[row] is Kind.ACTIVITY else Link.PART_OF)

    def _first(self, row: int | None, link: Link) -> int | None:
        return min((other for other, _ in self._links[row, link]), key=self._id, default=None)

    def _rows(self, kinds: Kind) -> list[int]:
        return sorted((row for row, kind in enumerate(self._kinds) if kind in kinds), key=self._id)

    def _id(self, row: int) -> str:
        return str(self._nodes[row].get("id"))

    def _read(self, row: int, name: str, parse: Callable[[Any], Value], default: Value) -> Value:
        return _read(self._nodes[row], name, parse, default)

    def _local(self, value: object) -> date | None:
        moment = parse_time(value)
        return _wall_clock(moment, self._zone) if isinstance(moment, datetime) and moment.tzinfo else moment


def _read(values: Record, name: str, parse: Callable[[Any], Value], default: Value) -> Value:
    """A value that cannot be read is its job's problem, and reported as one."""
    with suppress(KeyError, ValueError):
        return parse(values[name])
    return default


def _wall_clock(moment: datetime, zone: tzinfo) -> datetime:
    """An hour that comes twice keeps its offset the second time."""
    local = moment.astimezone(zone)
    return local if local.fold else local.replace(tzinfo=None)


def _numbers(ids: list[str]) -> list[str]:
    """Imported tasks get their numbers back. Others get numbers that sort as the ids did, for `--prefix`."""
    prefixes, _, numbers = zip(*(id.rpartition(":") for id in ids), strict=True) if ids else ((), (), ())
    usable = all(each.isdecimal() and len(each) < 10 and str(int(each)) == each for each in numbers)
    if usable and len(set(prefixes)) == 1 and len(set(numbers)) == len(ids):
        return list(numbers)
    first = 1 if len(ids) < 10 else 10 ** len(str(len(ids))) + 1
    return [str(first + place) for place in range(len(ids))]
