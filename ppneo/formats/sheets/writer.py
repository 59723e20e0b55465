"""Lays an outline out as the rows of a sheet that reads back as the same plan."""

from collections.abc import Iterator

from ppneo.formats.findings import Findings
from ppneo.formats.outline.model import NO_CALENDAR, Assignment, Measure, Outline, Person, Task
from ppneo.formats.outline.origin import CALENDAR_TITLE, DETAILS_TITLE, ID_TITLE, Alias, bracketed, distinct_labels
from ppneo.formats.sheets import calendar_cells, predecessors, resource_cells
from ppneo.formats.sheets.origins import PERSON_TITLE, ROLE_CALENDAR_TITLE, ROLE_TITLE
from ppneo.formats.sheets.table import EMPTY_CELLS

_ALWAYS_WRITTEN = ("ID", "Name", "Level", "Work (h)", "Start", "Finish", "Predecessors", "Resources", "Not before")
_LAST = (ID_TITLE, DETAILS_TITLE, PERSON_TITLE, ROLE_TITLE, CALENDAR_TITLE, ROLE_CALENDAR_TITLE)
"""The columns that only an import reads."""

Cells = dict[str, object]
"""A row's cells by title, in the order of the columns. None is an empty cell."""


def rows_of(outline: Outline, findings: Findings) -> list[list[object]]:
    """The titles, then the tasks, then the other roles and the people. Optional columns with no cell are left out."""
    in_a_row = _roles_with_own_row(outline) | {_described_role(task) for task in outline.tasks}
    findings.leave_out("roles with no work", len(outline.resources.keys() - in_a_row))
    records = list(_Rows(outline))
    all_titles = dict.fromkeys(title for record in records for title in record) or _ALWAYS_WRITTEN
    in_order = [*(title for title in all_titles if title not in _LAST), *_LAST]
    titles = [title for title in in_order if title in _ALWAYS_WRITTEN or _is_used(title, records)]
    return [list(titles), *([record.get(title) for title in titles] for record in records)]


def _roles_with_own_row(outline: Outline) -> set[str]:
    """The members of teams, the candidates, and the roles of people. The rows that name them cannot describe them."""
    return {
        *(each.resource for task in outline.tasks if len(task.assignments) > 1 for each in task.assignments),
        *(role for task in outline.tasks if task.origin for role, _ in task.origin.candidates),
        *(role for person in outline.people for role in person.resources),
    }


def _described_role(task: Task) -> str | None:
    """The role whose hours a task's row shows: its only resource, or a deliverable's owner. A team's row shows none."""
    if len(task.assignments) == 1:
        return task.assignments[0].resource
    return task.origin.owner if task.origin else None


def _is_used(title: str, records: list[Cells]) -> bool:
    return any(record.get(title) is not None for record in records)


class _Rows:
    """The cells of each row."""

    def __init__(self, outline: Outline) -> None:
        self._outline, self._summaries = outline, outline.summaries()
        names = {key: str(resource.name).strip() for key, resource in outline.resources.items()}
        self._resource_labels = distinct_labels(names, reserved=("",))
        names = {key: str(calendar.get("name") or key) for key, calendar in outline.calendars.items()}
        labels = {key: calendar_cells.label(name) for key, name in names.items()}
        self._calendar_labels = {NO_CALENDAR: NO_CALENDAR} | distinct_labels(
            labels, reserved=(NO_CALENDAR, *EMPTY_CELLS)
        )
        self._spelled_out = {NO_CALENDAR}

    def __iter__(self) -> Iterator[Cells]:
        outline = self._outline
        for task in outline.tasks:
            yield self._task_cells(task) | self._role_cells(_described_role(task))
        for role in sorted(_roles_with_own_row(outline)):
            yield {"Resources": self._resources_cell([Assignment(role)])} | self._role_cells(role)
        yield from map(self._person_cells, outline.people)

    def _task_cells(self, task: Task) -> Cells:
        estimate = None if task.key in self._summaries else _rounded(task.hours)
        spent, remaining = _rounded(task.spent) or None, _rounded(task.remaining)
        is_work = task.measure is not Measure.FIXED_DURATION
        return {
            "ID": int(task.key),
            "Name": task.name,
            "Level": task.level,
            "Work (h)": estimate if is_work else None,
            "Duration (h)": None if is_work else estimate,
            "Start": task.start,
            "Finish": task.finish,
            "Predecessors": ";".join(map(predecessors.text, task.predecessors)) or None,
            "Resources": self._resources_cell(task.assignments),
            "Not before": task.release_at,
            "Fixed start": task.fixed_start,
            "Deadline": task.deadline,
            "Priority": _rounded(task.priority),
            "Spent (h)": spent if is_work else None,
            "Remaining work (h)": remaining if is_work else None,
            "Actual duration (h)": None if is_work else spent,
            "Remaining duration (h)": None if is_work else remaining,
            "Done": "yes" if task.done else None,
            "Actual start": task.actual_start,
            "Actual finish": task.actual_finish,
            "Calendar": self._calendar_cell(task.calendar),
            ID_TITLE: task.origin and bracketed(task.origin.id),
            DETAILS_TITLE: task.origin and task.origin.details(),
            CALENDAR_TITLE: self._calendar_alias(task.calendar),
        }

    def _role_cells(self, key: str | None) -> Cells:
        if key is None:
            return {}
        resource = self._outline.resources[key]
        return {
            "Resource calendar": self._calendar_cell(resource.calendar),
            "Capacity": _rounded(resource.capacity),
            "Hours per week": _rounded(resource.hours_per_week),
            "Available from": resource.available_from,
            "Available until": resource.available_until,
            ROLE_TITLE: self._role_alias(key),
            ROLE_CALENDAR_TITLE: self._calendar_alias(resource.calendar),
        }

    def _person_cells(self, person: Person) -> Cells:
        label = " ".join((person.name or "").split()) or "Person"
        return {
            "Resources": self._resources_cell([Assignment(role) for role in person.resources]),
            "Resource calendar": self._calendar_cell(person.calendar),
            PERSON_TITLE: Alias(person.id, person.name, label).text(),
            ROLE_CALENDAR_TITLE: self._calendar_alias(person.calendar),
        }

    def _resources_cell(self, assignments: list[Assignment]) -> str | None:
        return ";".join(resource_cells.text(self._resource_labels[key], units) for key, units in assignments) or None

    def _role_alias(self, key: str) -> str | None:
        resource = self._outline.resources[key]
        return Alias(resource.origin.id, resource.name, self._resource_labels[key]).text() if resource.origin else None

    def _calendar_alias(self, key: str | None) -> str | None:
        if key is None or key == NO_CALENDAR:
            return None
        return self._outline.calendar_alias(key, self._calendar_labels[key]).text()

    def _calendar_cell(self, key: str | None) -> str | None:
        """A calendar in full the first time, and after that by its label."""
        if key is None or key in self._spelled_out:
            return key and self._calendar_labels[key]
        self._spelled_out.add(key)
        return calendar_cells.text(self._calendar_labels[key], self._outline.calendars[key])


def _rounded(value: float | None) -> float | None:
    """A whole number with no decimals, and any other with enough of them for a second in hours."""
    if value is None:
        return None
    return round(value, 7) if value % 1 else int(value)
