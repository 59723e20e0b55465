"""What people call the columns of a plan, and how to find the row that holds those titles.

A *field* is our own name for a column, such as "duration". The readers ask for cells by field.
"""

import re
from dataclasses import dataclass

from ppneo.formats.sheets.cells import UNITS

TITLES = {
    "id": "id, #, no, nr, number, task id, task no, task number, task #, activity id, row, key",
    "uid": "uid, unique id",
    "name": "name, task, task name, activity, activity name, title, task title, job, item",
    "description": "description, task description, summary",
    "level": "level, outline level, indent, indent level",
    "wbs": "wbs, wbs code, wbs number, outline number, outline",
    "duration": "duration, dur, original duration, planned duration, days, work days, working days",
    "work": "work, effort, hours, estimate, estimated, estimated work, estimated effort",
    "spent": "actual work, spent, actual, time spent",
    "remaining": "remaining work, work remaining, remaining effort, remaining estimate, remaining hours",
    "spent_duration": "actual duration",
    "remaining_duration": "remaining duration",
    "actual_start": "actual start, actual start date",
    "actual_finish": "actual finish, actual finish date, actual end, actual end date",
    "capacity": "capacity, max units",
    "percent": "% complete, percent complete, % completed, % done, percent done, complete, completion, progress, %",
    "done": "done, completed, finished",
    "milestone": "milestone",
    "active": "active",
    "predecessors": "predecessors, predecessor, depends on, dependencies, dependency, preds, pred, after",
    "resources": "resources, resource, resource names, resource name, assigned to, assignee, owner, role, responsible",
    "priority": "priority",
    "start": "start, start date, begin, begin date, planned start",
    "finish": "finish, finish date, end, end date, planned finish",
    "deadline": "deadline, due, due date",
    "release_at": "not before, release, release at, release date, start no earlier than, earliest start",
    "fixed_start": "fixed start, must start on",
    "constraint": "constraint type, constraint",
    "constraint_date": "constraint date",
    "calendar": "calendar",
    "resource_calendar": "resource calendar",
    "hours_per_week": "hours per week",
    "available_from": "available from",
    "available_until": "available until",
    "origin_id": "ppneo id",
    "origin_details": "ppneo details",
    "origin_role": "ppneo role",
    "origin_person": "ppneo person",
    "origin_calendar": "ppneo calendar",
    "origin_role_calendar": "ppneo role calendar",
}
"""The titles that mean each field. Case, spaces and punctuation are ignored."""
_FIELD_OF_TITLE = {name.replace(" ", ""): field for field, names in TITLES.items() for name in names.split(", ")}
_WITH_UNIT = re.compile(
    r"((?:actual|remaining)?(?:duration|work)|effort|estimated?|spent|actual|progress|complete)(?:in)?(.+)"
)
"""A title that ends in its unit, such as `Duration (h)` or `Work in days`, after `_normalised`."""
_UNIT_OF_TITLE = {"days": "d", "hours": "h"}
MOST_TITLE_ROWS = 50


@dataclass(frozen=True)
class Header:
    """A sheet's row of titles."""

    row: int
    """Its place in the grid, from 0."""
    titles: list[str]
    places: dict[str, int]
    """The column of each field that the sheet has, from 0. Of two columns for one field, the first counts."""
    units: dict[str, str]
    """By field, the unit of a bare number where the title gives one."""

    def repeated_titles(self) -> list[str]:
        """The titles of the columns in use that another column has too."""
        titles = [_normalised(title) for title in self.titles]
        return [self.titles[place] for place in self.places.values() if titles.count(titles[place]) > 1]


def find_header(rows: list[list[str]]) -> Header | None:
    """The row near the top that names the most columns, among them the tasks' names or ids."""
    headers = [_header(number, row) for number, row in enumerate(rows[:MOST_TITLE_ROWS])]
    usable = [each for each in headers if "name" in each.places or ("id" in each.places and len(each.places) > 1)]
    return max(usable, key=lambda each: len(each.places), default=None)


def _header(number: int, titles: list[str]) -> Header:
    """What a row would mean if it were the header."""
    places: dict[str, int] = {}
    units: dict[str, str] = {}
    for place, written in enumerate(titles):
        title, unit = _title_and_unit(_normalised(written))
        field = _FIELD_OF_TITLE.get(title)
        if field and field not in places:
            places[field] = place
            if unit:
                units[field] = unit
    # A description is used only as the name, in a sheet that has no other.
    if (description := places.pop("description", None)) is not None:
        places.setdefault("name", description)
    return Header(number, titles, places, units)


def _title_and_unit(title: str) -> tuple[str, str | None]:
    if title not in _FIELD_OF_TITLE and (match := _WITH_UNIT.fullmatch(title)):
        bare_title, unit = match.groups()
        if unit in UNITS or unit == "%":
            return bare_title, unit
    return title, _UNIT_OF_TITLE.get(title)


def _normalised(title: str) -> str:
    """The title in lower case, with only its letters, digits, `%` and `#`."""
    return "".join(re.findall(r"[^\W_]+|[%#]", title.casefold()))
