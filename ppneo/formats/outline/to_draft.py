"""Turns an outline into the nodes and links of a draft. This is the last step of every import but JSON's."""

from datetime import date
from typing import Any

from ppneo.formats.findings import Findings
from ppneo.formats.outline.fitting import fit
from ppneo.formats.outline.model import NO_CALENDAR, Measure, Outline, Predecessor, Task
from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import Kind, Link
from ppneo.plan.properties import TURN_ROLE
from ppneo.plan.times import HOUR

_DECIMALS = 9
"""Enough for any hours or units, and few enough to hide the errors of floating point."""


class DraftBuilder:
    """Builds one outline's draft. Its ids are the outline's keys, which `reading.py` then gives their prefix."""

    def __init__(self, outline: Outline, findings: Findings, ignore_roles: bool) -> None:
        self.where: dict[str, str] = {}
        """For each job's id, its place in the file."""
        self._outline, self._findings, self._ignore_roles = outline, findings, ignore_roles
        self._summaries = outline.summaries()
        self._nodes: dict[str, tuple[Kind, Record]] = {}
        self._links: list[tuple[Link, str, str, Record]] = []

    def draft(self) -> Draft:
        """Build the draft, or raise all the errors that were found on the way."""
        fit(self._outline, self._findings, self._ignore_roles)
        if not self._ignore_roles:
            self._add_roles()
            self._add_people()
        for position, task in enumerate(self._outline.tasks, 1):
            with self._findings.at(task.where):
                self._add_task(task, position)
        self._findings.refuse_errors()
        place = {id: place for place, id in enumerate(self._nodes)}
        links = [(link, place[source], place[target], values) for link, source, target, values in self._links]
        return Draft.of(list(self._nodes.values()), links)

    def kept_ids(self) -> dict[str, str]:
        """The stored id of each of the draft's nodes that comes from an export, by its id in the draft."""
        outline = self._outline
        ids = {task.key: task.origin.id for task in outline.tasks if task.origin}
        ids |= {_role_id(key): resource.origin.id for key, resource in outline.resources.items() if resource.origin}
        ids |= {_calendar_id(key): id for key, id in outline.calendar_ids.items()}
        ids |= {_person_id(person.id): person.id for person in outline.people}
        return {key: id for key, id in ids.items() if key in self._nodes}

    def _add_roles(self) -> None:
        for key, resource in self._outline.resources.items():
            self._add_node(
                Kind.ROLE,
                _role_id(key),
                name=resource.name,
                capacity=resource.capacity,
                hours_per_week=resource.hours_per_week,
                available_from=resource.available_from,
                available_until=resource.available_until,
            )
            self._follow(_role_id(key), resource.calendar or self._outline.calendar)

    def _add_people(self) -> None:
        for person in self._outline.people:
            id = _person_id(person.id)
            self._add_node(Kind.PERSON, id, name=person.name)
            self._follow(id, person.calendar)
            self._links += [(Link.HAS_ROLE, id, _role_id(key), {}) for key in person.resources]

    def _add_task(self, task: Task, row: int) -> None:
        kept = task.origin if task.keeps_position else None
        values = {
            "name": task.name,
            "priority": task.priority,
            "release_at": task.release_at,
            "deadline": task.deadline,
            "position": kept.position if kept else row,
        }
        if task.key in self._summaries or task.is_deliverable:
            self._add_deliverable(task, values | {"release_at": task.fixed_start or task.release_at})
            link_to_parent = Link.PART_OF
        else:
            self._add_activity(task, values | {"tie_break": kept.tie_break if kept else row})
            link_to_parent = Link.PRODUCES
        if task.parent:
            self._links.append((link_to_parent, task.key, task.parent.key, {}))
        self._add_dependencies(task.key, task.predecessors)
        self.where[task.key] = task.where

    def _add_deliverable(self, task: Task, values: Record) -> None:
        self._add_node(Kind.DELIVERABLE, task.key, sequential=task.sequential, **values)
        if task.owner:
            self._links.append((Link.OWNS, _role_id(task.owner), task.key, {}))
        self._follow(task.key, task.calendar or self._outline.calendar)

    def _add_activity(self, task: Task, values: Record) -> None:
        self._add_node(Kind.ACTIVITY, task.key, fixed_start=task.fixed_start, **_progress(task), **values)
        self._follow(task.key, task.calendar or (None if task.assignments else self._outline.calendar))
        for resource, work in task.candidates:
            own_work = {} if work is None else {"work_hours": round(work, _DECIMALS)}
            self._links.append((Link.CAN_BE_DONE_BY, task.key, _role_id(resource), own_work))
        if not task.is_assignment_implied:
            for resource, units in task.assignments:
                own_units = {} if round(units, _DECIMALS) == 1 else {"units": units}
                self._links.append((Link.ASSIGNED_TO, task.key, _role_id(resource), own_units))

    def _add_dependencies(self, id: str, predecessors: list[Predecessor]) -> None:
        by_type = {(link.task, link.type): link for link in sorted(predecessors, key=lambda link: link.lag_hours)}
        self._findings.leave_out("repeated links (the longest lag is kept)", len(set(predecessors)) - len(by_type))
        for link in by_type.values():
            values = {"type": link.type, "lag_hours": link.lag_hours} | ({"elapsed": True} if link.elapsed else {})
            self._links.append((Link.DEPENDS_ON, id, link.task, values))

    def _follow(self, id: str, key: str | None) -> None:
        """Link a node to the calendar with this key. A calendar becomes a node when something first follows it."""
        if key and key != NO_CALENDAR:
            if _calendar_id(key) not in self._nodes:
                self._add_node(Kind.CALENDAR, _calendar_id(key), **self._outline.calendars[key])
            self._links.append((Link.FOLLOWS, id, _calendar_id(key), {}))

    def _add_node(self, kind: Kind, id: str, **values: Any) -> None:
        """Add a node with those of the values that are set. Dates become text, as in a JSON plan."""
        if id in self._nodes:
            self._findings.error(self.where.get(id, id), f"the id {id!r} is used twice; give each its own")
        values = {name: value.isoformat() if isinstance(value, date) else value for name, value in values.items()}
        self._nodes[id] = kind, {"id": id} | {name: value for name, value in values.items() if value is not None}


def _progress(task: Task) -> Record:
    """An activity's estimate, and how far it is."""
    estimate = "work_hours" if task.measure is Measure.WORK else "duration_hours"
    follows_from_estimate = abs(task.left - max(task.hours - task.spent, 0)) * HOUR < 1 / 2
    return {
        estimate: round(task.hours, _DECIMALS),
        "spent_hours": round(task.spent, _DECIMALS) or None,
        "remaining_hours": None if task.done or follows_from_estimate else round(task.left, _DECIMALS),
        "done": task.done or None,
        "actual_start": task.actual_start,
        "actual_finish": task.actual_finish,
        "turn": task.origin and task.origin.turn,
        TURN_ROLE: task.origin and task.origin.turn_role,
        "work_hours_low": task.origin and task.origin.low,
        "work_hours_high": task.origin and task.origin.high,
    }


def _role_id(key: str) -> str:
    return f"role:{key}"


def _person_id(key: str) -> str:
    return f"person:{key}"


def _calendar_id(key: str) -> str:
    return f"calendar:{key}"
