"""Turns an outline into the nodes and links of a draft. This is the last step of every import but JSON's."""

from datetime import date
from typing import Any

from ppneo.formats.findings import Findings
from ppneo.formats.outline.model import NO_CALENDAR, Assignment, Outline, Predecessor, Task
from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import Kind, Link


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
        if not self._ignore_roles:
            self._add_roles()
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
        return {key: id for key, id in ids.items() if key in self._nodes}

    def _add_roles(self) -> None:
        for key, resource in self._outline.resources.items():
            self._add_node(
                Kind.ROLE,
                _role_id(key),
                name=resource.name,
                hours_per_week=resource.hours_per_week,
                available_from=resource.available_from,
                available_until=resource.available_until,
            )
            self._follow(_role_id(key), resource.calendar or self._outline.calendar)

    def _add_task(self, task: Task, position: int) -> None:
        values = {
            "name": task.name,
            "priority": task.priority,
            "release_at": task.release_at,
            "deadline": task.deadline,
            "position": task.origin.position if task.origin and task.keeps_position else position,
        }
        if task.key in self._summaries or task.is_deliverable:
            self._findings.leave_out("assignments to summary tasks", len(task.assignments))
            self._add_deliverable(task, values | {"release_at": task.fixed_start or task.release_at})
        elif self._is_shared(task):
            self._add_deliverable(task, values)
            self._add_shares(task)
        else:
            self._add_activity(task.key, task, next(iter(task.assignments), None), values)
        if task.parent:
            kind, _ = self._nodes[task.key]
            link = Link.PRODUCES if kind is Kind.ACTIVITY else Link.PART_OF
            self._links.append((link, task.key, task.parent.key, {}))
        self._add_dependencies(task.key, task.predecessors)
        self.where[task.key] = task.where

    def _is_shared(self, task: Task) -> bool:
        """Whether the task needs an activity for each resource. Without roles, only if their hours differ."""
        if not self._ignore_roles:
            return len(task.assignments) > 1
        hours = [
            {**self._outline.calendars.get(self._calendar_of(each), {}), "name": None} for each in task.assignments
        ]
        return any(other != hours[0] for other in hours)

    def _add_deliverable(self, task: Task, values: Record) -> None:
        self._add_node(Kind.DELIVERABLE, task.key, sequential=task.sequential, **values)
        if task.owner:
            self._links.append((Link.OWNS, _role_id(task.owner), task.key, {}))
        self._follow(task.key, task.calendar or self._outline.calendar)

    def _add_shares(self, task: Task) -> None:
        """Put an activity for each of the task's resources inside its deliverable."""
        for position, assignment in enumerate(task.assignments, 1):
            id, resource = f"{task.key}:{assignment.resource}", self._outline.resources[assignment.resource]
            name = f"{task.name or task.key} ({resource.name or assignment.resource})"
            self._add_activity(id, task, assignment, {"name": name, "position": position})
            self._links.append((Link.PRODUCES, id, task.key, {}))
            # A link to the deliverable's finish would move only that finish, so each share gets it too.
            self._add_dependencies(id, [link for link in task.predecessors if link.type.endswith("F")])
            self.where[id] = task.where

    def _add_activity(self, id: str, task: Task, assignment: Assignment | None, values: Record) -> None:
        """Add the activity of a whole task, or under another id that of one resource's share in it."""
        is_share = id != task.key
        work, spent = task.hours, task.spent
        if assignment and (is_share or not self._ignore_roles):
            # A role already works part time at its own rate, so with roles only units above 100% change the hours.
            units = assignment.units if self._ignore_roles else max(assignment.units, 1)
            work, spent = assignment.work / units, assignment.spent / units
        done = task.done or bool(is_share and assignment and assignment.done)
        progress = {"work_hours": work, "spent_hours": spent or None, "done": done or None}
        self._add_node(Kind.ACTIVITY, id, fixed_start=task.fixed_start, **progress, **values)
        if assignment is None:
            self._follow(id, task.calendar or self._outline.calendar)
        elif self._ignore_roles:
            self._follow(id, self._outline.shared_calendar(task.calendar, self._calendar_of(assignment)))
        else:
            self._follow(id, task.calendar)
            if not task.is_left_to_owner:
                self._links.append((Link.ASSIGNED_TO, id, _role_id(assignment.resource), {}))

    def _calendar_of(self, assignment: Assignment) -> str:
        return self._outline.resources[assignment.resource].calendar or self._outline.calendar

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


def _role_id(key: str) -> str:
    return f"role:{key}"


def _calendar_id(key: str) -> str:
    return f"calendar:{key}"
