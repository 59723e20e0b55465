"""Turns a stored plan into an outline. This is the first step of every export but JSON's and the agenda's.

An outline has no owners, candidates, sequences or inherited priorities. They are spelled out as assignments, links and
plain priorities, so that no date changes, and `restoring.py` takes that back on import.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, tzinfo
from typing import Any, TypeVar

from ppneo.formats.draft_links import DraftLink, links_of
from ppneo.formats.findings import Findings, Harm
from ppneo.formats.outline.model import (
    NO_CALENDAR,
    Assignment,
    Measure,
    Outline,
    Person,
    Predecessor,
    Resource,
    Task,
    implied_by_sequence,
)
from ppneo.formats.outline.origin import Origin
from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import JOB, Kind, Link
from ppneo.plan.properties import TURN_ROLE
from ppneo.plan.times import parse_time
from ppneo.plan.values import parse_flag, parse_number, quote

Dates = Mapping[str, Sequence[datetime]]
"""Each scheduled job's start, stop, start, stop, ..."""

Value = TypeVar("Value")


def outline_of(draft: Draft, dates: Dates, chosen: Mapping[str, str], zone: tzinfo, findings: Findings) -> Outline:
    """The plan with its dates, in the wall-clock time of this zone. It may have problems.

    `chosen` has the `chosen_role` of the activities with candidates, by id.
    """
    outline = _OutlineBuilder(draft, dates, chosen, zone, findings).outline()
    findings.leave_out(
        "people with no calendar or no role", int(draft.having(Kind.PERSON).sum()) - len(outline.people), harm=Harm.NONE
    )
    return outline


class _OutlineBuilder:
    """Builds one draft's outline. A node is known by its row in the draft."""

    def __init__(self, draft: Draft, dates: Dates, chosen: Mapping[str, str], zone: tzinfo, findings: Findings) -> None:
        self._dates, self._chosen, self._zone, self._findings = dates, chosen, zone, findings
        self._kinds = [Kind(kind) for kind in draft.kind.tolist()]
        self._nodes = [draft.record(row) for row in range(len(draft))]
        self._links: dict[tuple[int | None, Link], list[DraftLink]] = defaultdict(list)
        """By subject and type."""
        for link in links_of(draft):
            if link.fits:
                self._links[link.subject, link.type].append(link)

        jobs = self._rows(JOB)
        self._keys = dict(zip(jobs, _task_numbers([self._id(row) for row in jobs]), strict=True))
        self._contents: dict[int | None, list[int]] = defaultdict(list)
        """What is inside each deliverable, by position. The projects are under None."""
        for row in sorted(jobs, key=lambda row: self._read(row, "position", parse_number, math.inf)):
            self._contents[self._parent(row)].append(row)

    def outline(self) -> Outline:
        outline = Outline(
            calendars={self._calendar_key(row): self._nodes[row] for row in self._rows(Kind.CALENDAR)},
            resources={self._id(row): self._resource(row) for row in self._rows(Kind.ROLE)},
            people=[person for row in self._rows(Kind.PERSON) if (person := self._person(row))],
        )
        tasks = self._tasks()
        for row in self._rows(Kind.DELIVERABLE):
            if self._read(row, "sequential", parse_flag, True):
                self._spell_out_sequence(self._contents[row], tasks)
        outline.tasks = list(tasks.values())
        return outline

    def _tasks(self) -> dict[int, Task]:
        """The task of each job's row, depth first."""
        tasks: dict[int, Task] = {}
        # After the projects come all jobs again, for deliverables that are inside each other and so in no project.
        stack = [*self._contents[None], *self._keys][::-1]
        while stack:
            row = stack.pop()
            if row not in tasks:
                parent = self._parent(row)
                tasks[row] = self._task(row, None if parent is None else tasks.get(parent))
                stack += reversed(self._contents[row])
        return tasks

    def _resource(self, row: int) -> Resource:
        return Resource(
            name=str(self._nodes[row].get("name") or self._id(row)),
            calendar=self._calendar(row) or NO_CALENDAR,
            hours_per_week=self._read(row, "hours_per_week", parse_number, None),
            available_from=self._read(row, "available_from", self._parse_local_time, None),
            available_until=self._read(row, "available_until", self._parse_local_time, None),
            origin=self._origin(row),
            capacity=self._read(row, "capacity", parse_number, None),
        )

    def _person(self, row: int) -> Person | None:
        """None for one who plays no part in the schedule."""
        calendar, name = self._calendar(row), self._nodes[row].get("name")
        roles = sorted({self._id(link.other) for link in self._links[row, Link.HAS_ROLE]})
        if not calendar or not roles:
            return None
        return Person(self._id(row), None if name is None else str(name), calendar, roles)

    def _origin(self, row: int) -> Origin | None:
        """What an import needs to find and restore the node. One without an id in text cannot be found again."""
        node = self._nodes[row]
        if not isinstance(node.get("id"), str) or not node["id"]:
            return None
        is_deliverable, owner = self._kinds[row] is Kind.DELIVERABLE, self._linked(row, Link.OWNS)
        return Origin(
            node["id"],
            deliverable=is_deliverable,
            sequential=is_deliverable and self._read(row, "sequential", parse_flag, True),
            owner=None if owner is None else self._id(owner),
            position=self._read(row, "position", parse_number, None),
            done=self._is_done(row),
            assigned=bool(self._links[row, Link.ASSIGNED_TO]),
            own_priority="priority" in node,
            own_calendar=bool(self._links[row, Link.FOLLOWS]),
            own_hours="hours_per_week" in node,
            duration="duration_hours" in node,
            appointment="duration_hours" in node and "fixed_start" in node,
            tie_break=self._read(row, "tie_break", parse_number, None),
            turn=self._read(row, "turn", parse_number, None),
            turn_role=self._read(row, TURN_ROLE, str, None),
            low=self._read(row, "work_hours_low", parse_number, None),
            high=self._read(row, "work_hours_high", parse_number, None),
        )

    def _task(self, row: int, parent: Task | None) -> Task:
        id = self._id(row)
        task = Task(self._keys[row], f"job {quote(id)}", str(self._nodes[row].get("name") or id), parent=parent)
        task.origin = self._origin(row)
        task.level = parent.level + 1 if parent else 1
        task.priority = self._read(row, "priority", parse_number, parent.priority if parent else None)
        task.release_at = self._read(row, "release_at", self._parse_local_time, None)
        task.fixed_start = self._read(row, "fixed_start", self._parse_local_time, None)
        task.deadline = self._read(row, "deadline", self._parse_local_time, None)
        if self._kinds[row] is Kind.ACTIVITY:
            self._read_progress(row, task)
            self._spell_out_roles(row, task)
        task.calendar = self._calendar(row) or self._calendar(self._linked(row, Link.OWNS))
        if not task.calendar:
            task.calendar = None if task.assignments else NO_CALENDAR
        task.predecessors = [self._predecessor(link) for link in self._links[row, Link.DEPENDS_ON]]
        task.predecessors.sort(key=lambda link: (int(link.task), link.type))
        if times := self._dates.get(id):
            task.start, task.finish = (_wall_clock(time, self._zone) for time in (times[0], times[-1]))
            if len(times) > 2:
                self._findings.leave_out("interruptions (only the start and the finish are written)")
        return task

    def _read_progress(self, row: int, task: Task) -> None:
        is_duration = "duration_hours" in self._nodes[row]
        task.measure = Measure.FIXED_DURATION if is_duration else Measure.WORK
        task.hours = self._read(row, "duration_hours" if is_duration else "work_hours", parse_number, 0.0)
        task.spent = self._read(row, "spent_hours", parse_number, 0.0)
        task.remaining = self._read(row, "remaining_hours", parse_number, None)
        task.done = self._is_done(row)
        task.actual_start = self._read(row, "actual_start", self._parse_local_time, None)
        if task.done:
            task.actual_finish = self._read(row, "actual_finish", self._parse_local_time, None)
        elif "actual_finish" in self._nodes[row]:
            self._findings.leave_out("earlier finishes of reopened activities", harm=Harm.NONE)

    def _is_done(self, row: int) -> bool:
        return self._read(row, "done", parse_flag, "actual_finish" in self._nodes[row])

    def _spell_out_roles(self, row: int, task: Task) -> None:
        """Assign an activity to whoever does it: its own roles, or else a candidate, or else its owner."""
        units = self._numbers_by_role(row, Link.ASSIGNED_TO, "units")
        task.assignments = [Assignment(id, share if share and share > 0 else 1) for id, share in units.items()]
        if candidates := self._numbers_by_role(row, Link.CAN_BE_DONE_BY, "work_hours"):
            self._spell_out_choice(task, self._chosen.get(self._id(row)), candidates)
        elif not units and (owner := self._linked(self._parent(row), Link.OWNS)) is not None:
            task.assignments = [Assignment(self._id(owner))]

    def _spell_out_choice(self, task: Task, chosen: str | None, candidates: dict[str, float | None]) -> None:
        """Show the chosen candidate, with its own hours. Before any sync the first stands in."""
        if not task.assignments:
            task.assignments = [Assignment(chosen if chosen and chosen in candidates else min(candidates))]
        shown, own_work = task.assignments[0].resource, None
        if (work := candidates.get(shown)) is not None:
            own_work, task.hours = task.hours, work
        if task.origin:
            task.origin = replace(task.origin, candidates=tuple(candidates.items()), chosen=shown, work=own_work)

    def _numbers_by_role(self, row: int, type: Link, name: str) -> dict[str, float | None]:
        """A property of an activity's links to roles, in the order of the roles' ids."""
        links = sorted(self._links[row, type], key=lambda link: self._id(link.other))
        return {self._id(link.other): _read(link.values, name, parse_number, None) for link in links}

    def _predecessor(self, link: DraftLink) -> Predecessor:
        return Predecessor(
            task=self._keys[link.other],
            type=str(link.values.get("type", "FS")).strip().upper(),
            lag_hours=_read(link.values, "lag_hours", parse_number, 0.0),
            elapsed=_read(link.values, "elapsed", parse_flag, False),
        )

    def _spell_out_sequence(self, contents: list[int], tasks: Mapping[int, Task]) -> None:
        """The order of a sequential deliverable, as links: its parts, then its open activities in a row."""
        parts = [tasks[row] for row in contents if self._kinds[row] is not Kind.ACTIVITY]
        activities = [tasks[row] for row in contents if self._kinds[row] is Kind.ACTIVITY]
        for task, other in implied_by_sequence(parts, activities, {task for task in activities if task.done}):
            if not task.waits_for(other):
                task.predecessors.append(Predecessor(other.key))
            elif task.origin and Predecessor(other.key) in task.predecessors:
                task.origin = replace(task.origin, linked=True)

    def _calendar(self, row: int | None) -> str | None:
        """The key of the calendar that the node itself follows."""
        calendar = self._linked(row, Link.FOLLOWS)
        return None if calendar is None else self._calendar_key(calendar)

    def _calendar_key(self, row: int) -> str:
        """The calendar's id. If that could be taken for `NO_CALENDAR` it gets a space, which no label shows."""
        id = self._id(row)
        return f"{id} " if id.rstrip() == NO_CALENDAR else id

    def _parent(self, row: int) -> int | None:
        return self._linked(row, Link.PRODUCES if self._kinds[row] is Kind.ACTIVITY else Link.PART_OF)

    def _linked(self, row: int | None, type: Link) -> int | None:
        """The node at the other end of a link that should be single. Of several, the one with the lowest id."""
        return min((link.other for link in self._links[row, type]), key=self._id, default=None)

    def _rows(self, kinds: Kind) -> list[int]:
        """The nodes of these kinds, by id."""
        return sorted((row for row, kind in enumerate(self._kinds) if kind in kinds), key=self._id)

    def _id(self, row: int) -> str:
        return str(self._nodes[row].get("id"))

    def _read(self, row: int, name: str, parse: Callable[[Any], Value], default: Value) -> Value:
        return _read(self._nodes[row], name, parse, default)

    def _parse_local_time(self, value: object) -> date | None:
        moment = parse_time(value)
        return _wall_clock(moment, self._zone) if isinstance(moment, datetime) and moment.tzinfo else moment


def _read(values: Record, name: str, parse: Callable[[Any], Value], default: Value) -> Value:
    """A property, or the default if it is missing or unreadable. The export reports the latter as the job's problem."""
    with suppress(KeyError, ValueError):
        return parse(values[name])
    return default


def _wall_clock(moment: datetime, zone: tzinfo) -> datetime:
    """The local time with no zone.

    When clocks go back, the second pass of an hour keeps its offset to tell it apart.
    """
    local = moment.astimezone(zone)
    return local if local.fold else local.replace(tzinfo=None)


def _task_numbers(ids: list[str]) -> list[str]:
    """A number for each of these sorted ids, since project tools know a task only by a number.

    If all ids are `PREFIX:NUMBER` with one prefix, as after an import, they get their numbers back. Otherwise the
    numbers are equally long, so that as text they sort as the ids did.
    """
    parts = [id.rpartition(":") for id in ids]
    prefixes = {prefix for prefix, _, _ in parts}
    numbers = [number for _, _, number in parts]
    are_plain = all(each.isdecimal() and len(each) < 10 and str(int(each)) == each for each in numbers)
    if are_plain and len(prefixes) == 1 and len(set(numbers)) == len(ids):
        return numbers
    first = 1 if len(ids) < 10 else 10 ** len(str(len(ids))) + 1
    return [str(first + place) for place in range(len(ids))]
