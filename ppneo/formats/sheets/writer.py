"""From an outline to the rows of a sheet that reads back as the same plan."""

from collections import Counter
from collections.abc import Iterator, Mapping

from ppneo.formats.outline.model import NO_CALENDAR, Outline, Task
from ppneo.formats.sheets import calendar_cells, predecessors
from ppneo.formats.sheets.staffing import quoted

_ALWAYS = ("ID", "Name", "Level", "Work (h)", "Start", "Finish", "Predecessors", "Resources", "Not before")


def rows_of(outline: Outline) -> list[list[object]]:
    """The titles, then a row for each task. Optional columns that are empty throughout are left out."""
    records = list(_Rows(outline))
    titles = [title for title in next(iter(records), _ALWAYS) if title in _ALWAYS or _is_used(title, records)]
    return [list(titles), *([record[title] for title in titles] for record in records)]


def _is_used(title: str, records: list[dict[str, object]]) -> bool:
    return any(record[title] is not None for record in records)


class _Rows:
    def __init__(self, outline: Outline) -> None:
        self._outline, self._summaries = outline, outline.summaries()
        self._resources = _distinct({key: str(resource.name).strip() for key, resource in outline.resources.items()})
        names = {key: str(calendar.get("name") or key) for key, calendar in outline.calendars.items()}
        self._calendars = _distinct({NO_CALENDAR: NO_CALENDAR} | {k: calendar_cells.label(n) for k, n in names.items()})
        self._described = {NO_CALENDAR}

    def __iter__(self) -> Iterator[dict[str, object]]:
        return map(self._record, self._outline.tasks)

    def _record(self, task: Task) -> dict[str, object]:
        key = task.assignments[0].resource if task.assignments else None
        resource = self._outline.resources[key] if key else None
        return {
            "ID": int(task.key),
            "Name": task.name,
            "Level": task.level,
            "Work (h)": None if task.key in self._summaries else _plain(task.hours),
            "Start": task.start,
            "Finish": task.finish,
            "Predecessors": ";".join(map(predecessors.text, task.predecessors)) or None,
            "Resources": key and quoted(self._resources[key]),
            "Not before": task.release_at,
            "Fixed start": task.fixed_start,
            "Deadline": task.deadline,
            "Priority": None if task.priority is None else _plain(task.priority),
            "Spent (h)": _plain(task.spent) or None,
            "Done": "yes" if task.done else None,
            "Calendar": self._calendar(task.calendar),
            "Resource calendar": resource and self._calendar(resource.calendar),
            "Hours per week": resource and resource.hours_per_week and _plain(resource.hours_per_week),
            "Available from": resource and resource.available_from,
            "Available until": resource and resource.available_until,
        }

    def _calendar(self, key: str | None) -> str | None:
        if key is None or key in self._described:
            return key and self._calendars[key]
        self._described.add(key)
        return calendar_cells.text(self._calendars[key], self._outline.calendars[key])


def _plain(value: float) -> float:
    return round(value, 7) if value % 1 else int(value)


def _distinct(names: Mapping[str, str]) -> dict[str, str]:
    """A name that is taken gets a number."""
    uses: Counter[str] = Counter()
    distinct = {}
    for key, name in names.items():
        uses[name.casefold()] += 1
        distinct[key] = name if uses[name.casefold()] == 1 else f"{name} ({uses[name.casefold()]})"
    return distinct
