"""What people call the columns of a plan."""

import re
from dataclasses import dataclass

from ppneo.formats.sheets.cells import UNITS

NAMES = {
    "id": "id, #, no, nr, number, task id, task no, task number, task #, activity id, row, key",
    "uid": "uid, unique id",
    "name": "name, task, task name, activity, activity name, title, task title, job, item",
    "description": "description, task description, summary",
    "level": "level, outline level, indent, indent level",
    "wbs": "wbs, wbs code, wbs number, outline number, outline",
    "duration": "duration, dur, original duration, planned duration, days, work days, working days",
    "work": "work, effort, hours, estimate, estimated, estimated work, estimated effort",
    "spent": "actual work, spent, actual, time spent",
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
    "origin_calendar": "ppneo calendar",
    "origin_role_calendar": "ppneo role calendar",
}
_FIELDS = {name.replace(" ", ""): field for field, names in NAMES.items() for name in names.split(", ")}
_WITH_UNIT = re.compile(r"(duration|work|effort|estimated?|spent|actual(?:work)?|progress|complete)(?:in)?(.+)")
_UNIT_OF_NAME = {"days": "d", "hours": "h"}
MOST_TITLE_ROWS = 50


@dataclass(frozen=True)
class Header:
    row: int
    titles: list[str]
    places: dict[str, int]
    units: dict[str, str]
    """What a bare number means, where the title says so."""

    def repeats(self) -> list[str]:
        """The titles that an earlier column has too."""
        titles = [_plain(title) for title in self.titles]
        return [self.titles[place] for place in self.places.values() if titles.count(titles[place]) > 1]


def find_header(rows: list[list[str]]) -> Header | None:
    """The row near the top that names the most columns, among them the tasks' names or ids."""
    headers = [_header(number, row) for number, row in enumerate(rows[:MOST_TITLE_ROWS])]
    usable = [each for each in headers if "name" in each.places or ("id" in each.places and len(each.places) > 1)]
    return max(usable, key=lambda each: len(each.places), default=None)


def _header(number: int, titles: list[str]) -> Header:
    places: dict[str, int] = {}
    units: dict[str, str] = {}
    for place, title in enumerate(map(_plain, titles)):
        unit = _UNIT_OF_NAME.get(title)
        if title not in _FIELDS and (match := _WITH_UNIT.fullmatch(title)) and match[2] in (*UNITS, "%"):
            title, unit = match.groups()
        if (field := _FIELDS.get(title)) and field not in places:
            places[field] = place
            units |= {field: unit} if unit else {}
    if (description := places.pop("description", None)) is not None:
        places.setdefault("name", description)
    return Header(number, titles, places, units)


def _plain(title: str) -> str:
    return "".join(re.findall(r"[^\W_]+|[%#]", title.casefold()))
