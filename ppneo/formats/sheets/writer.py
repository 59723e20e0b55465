"""Lays an outline out as the rows of a sheet that reads back as the same plan."""

from collections.abc import Iterator

from ppneo.formats.findings import Findings
from ppneo.formats.outline.model import NO_CALENDAR, Outline, Task
from ppneo.formats.outline.origin import CALENDAR_TITLE, DETAILS_TITLE, ID_TITLE, Alias, bracketed, distinct_labels
from ppneo.formats.sheets import calendar_cells, predecessors
from ppneo.formats.sheets.origins import ROLE_CALENDAR_TITLE, ROLE_TITLE
from ppneo.formats.sheets.staffing import quoted
from ppneo.formats.sheets.table import EMPTY_CELLS

_ALWAYS_WRITTEN = ("ID", "Name", "Level", "Work (h)", "Start", "Finish", "Predecessors", "Resources", "Not before")


def rows_of(outline: Outline, findings: Findings) -> list[list[object]]:
    """The titles, then a row for each task. Optional columns that are empty throughout are left out."""
    findings.leave_out("roles with no work", len(_roles_with_no_row(outline)))
    records = list(_Rows(outline))
    all_titles = records[0] if records else _ALWAYS_WRITTEN
    titles = [title for title in all_titles if title in _ALWAYS_WRITTEN or _is_used(title, records)]
    return [list(titles), *([record[title] for title in titles] for record in records)]


def _roles_with_no_row(outline: Outline) -> set[str]:
    """A role is described in the rows of what it does or owns, so a sheet cannot hold any other."""
    assigned = {assignment.resource for task in outline.tasks for assignment in task.assignments}
    owners = {task.origin.owner for task in outline.tasks if task.origin and task.origin.owner}
    return outline.resources.keys() - assigned - owners


def _is_used(title: str, records: list[dict[str, object]]) -> bool:
    return any(record[title] is not None for record in records)


class _Rows:
    """Each task's cells by title, in the order of the columns. None is an empty cell."""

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

    def __iter__(self) -> Iterator[dict[str, object]]:
        return map(self._record, self._outline.tasks)

    def _record(self, task: Task) -> dict[str, object]:
        assignee = task.assignments[0].resource if task.assignments else None
        # A deliverable's row describes its owner, who may have no activity.
        role = assignee or (task.origin and task.origin.owner)
        resource = self._outline.resources[role] if role else None
        return {
            "ID": int(task.key),
            "Name": task.name,
            "Level": task.level,
            "Work (h)": None if task.key in self._summaries else _rounded(task.hours),
            "Start": task.start,
            "Finish": task.finish,
            "Predecessors": ";".join(map(predecessors.text, task.predecessors)) or None,
            "Resources": assignee and quoted(self._resource_labels[assignee]),
            "Not before": task.release_at,
            "Fixed start": task.fixed_start,
            "Deadline": task.deadline,
            "Priority": None if task.priority is None else _rounded(task.priority),
            "Spent (h)": _rounded(task.spent) or None,
            "Done": "yes" if task.done else None,
            "Calendar": self._calendar_cell(task.calendar),
            "Resource calendar": resource and self._calendar_cell(resource.calendar),
            "Hours per week": resource and resource.hours_per_week and _rounded(resource.hours_per_week),
            "Available from": resource and resource.available_from,
            "Available until": resource and resource.available_until,
            ID_TITLE: task.origin and bracketed(task.origin.id),
            DETAILS_TITLE: task.origin and task.origin.details(),
            ROLE_TITLE: role and self._role_alias(role),
            CALENDAR_TITLE: self._calendar_alias(task.calendar),
            ROLE_CALENDAR_TITLE: resource and self._calendar_alias(resource.calendar),
        }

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


def _rounded(value: float) -> float:
    """A whole number with no decimals, and any other with enough of them for a second in hours."""
    return round(value, 7) if value % 1 else int(value)
