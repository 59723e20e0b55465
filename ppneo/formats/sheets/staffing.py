"""The resources and calendars that a sheet's rows name.

A sheet has no list of them. A resource exists once a row names it, and any such row may give its hours. An
export has a row of its own for each person, and for each role that is in a team, a candidate or a person's.
"""

import re
from collections import defaultdict
from functools import partial

from ppneo.formats.outline.hours import ALWAYS, weekdays
from ppneo.formats.outline.model import NO_CALENDAR, Assignment, Outline, Person, Resource, Task
from ppneo.formats.outline.origin import parse_alias
from ppneo.formats.sheets import calendar_cells, cells
from ppneo.formats.sheets.origins import ROLE_TITLE, Origins, role_cells
from ppneo.formats.sheets.table import Row, Table

OFFICE = weekdays((9, 17))
DEFAULT, ELAPSED = "office", "elapsed"
"""The keys of the two calendars that every sheet has."""
_UNITS_PLACES = 12
"""Enough decimals for a third of a resource to take three times as long, to the second."""
_NAME_WITH_UNITS = re.compile(r"(.+?)\s*\[([\d.,\s]+)%\]", re.DOTALL)


class Staffing:
    """Adds resources and calendars to the outline. Names that differ only in case are one resource."""

    def __init__(self, table: Table, outline: Outline, origins: Origins) -> None:
        self._table, self._outline, self._origins = table, outline, origins
        self._rows_naming: dict[str, list[Row]] = defaultdict(list)
        self._keys: dict[str, str] = {}
        """By name in lower case, the spelling that came first."""
        # A row may name a calendar that only a later row spells out, so all are collected first.
        for row in (*table.rows, *table.resource_rows):
            for field in ("calendar", "resource_calendar"):
                key, calendar = calendar_cells.parse(row.text(field))
                if calendar and outline.calendars.setdefault(key, calendar) != calendar:
                    row.complain(field, f"gives {key!r} other hours than an earlier row; keep one")
        outline.calendars.setdefault(DEFAULT, {"name": "Office", **OFFICE.record()})
        outline.calendars.setdefault(ELAPSED, {"name": "Elapsed", **ALWAYS.record()})
        outline.calendar = DEFAULT

    def read(self, rows: list[tuple[Row, Task]]) -> None:
        """Give each task its calendar and its assignments, and the outline its resources and people."""
        for row, task in rows:
            task.calendar = self._calendar(row, "calendar")
            task.assignments = self._assignments(row)
        for row in self._table.resource_rows:
            if row.text("origin_person"):
                self._add_person(row)
            else:
                self._assignments(row)
        self._describe_exported_roles(rows)

    def _calendar(self, row: Row, field: str) -> str | None:
        """The key of the calendar in this cell, or None if it is empty."""
        return row.read(field, self._calendar_key)

    def _assignments(self, row: Row) -> list[Assignment]:
        """The resources that the row names, with their units. New ones are added to the outline."""
        units = {self._key(name): share for name, share in row.read("resources", _parse_resources) or []}
        for key in units:
            self._rows_naming[key].append(row)
        self._describe([key for key in units if key.casefold() not in self._origins.roles], row)
        return [Assignment(key, share) for key, share in units.items()]

    def _add_person(self, row: Row) -> None:
        """The row's resources are the person's roles, and their calendar is the person's own."""
        alias, calendar = row.read("origin_person", parse_alias), self._calendar(row, "resource_calendar")
        roles = [self._key(name) for name, _ in row.read("resources", _parse_resources) or []]
        if alias and any(alias.id == other.id for other in self._outline.people):
            row.complain("origin_person", "is also in an earlier row; keep one")
        elif alias and calendar:
            self._outline.people.append(Person(alias.id, alias.name, calendar, roles))

    def _describe_exported_roles(self, rows: list[tuple[Row, Task]]) -> None:
        """Read each exported role's hours from the rows that were exported with it.

        A row that was given to another resource still shows the hours of its first one, which the new one must not get.
        """
        owners = {row.where: task.origin.owner for row, task in rows if task.origin and task.origin.owner}
        for label, alias in self._origins.roles.items():
            exported = self._origins.rows_of_role[label]
            naming = self._rows_naming[self._keys.get(label, label)]
            still_named = {row.where for row in naming}
            describing = [row for row in exported if row.where in still_named or owners.get(row.where) == alias.id]
            if naming and not describing:
                # All its tasks were exchanged for others, and nothing tells whether the hours were moved too.
                describing = exported
                if role_cells(naming[0]) != role_cells(exported[0]):
                    mend = f"move its calendar, hours, availability and {ROLE_TITLE} cells with its name"
                    naming[0].complain("resources", f"{alias.label!r} has other hours in {exported[0].where}; {mend}")
            for row in describing:
                self._describe([self._key(alias.label)], row)

    def _describe(self, keys: list[str], row: Row) -> None:
        """Give these resources the calendar, hours and availability that the row states. Rows must not disagree."""
        stated = {
            "calendar": self._calendar(row, "resource_calendar"),
            "capacity": row.read("capacity", partial(cells.capacity, decimal_comma=row.table.decimal_comma)),
            "hours_per_week": row.number("hours_per_week"),
            "available_from": row.moment("available_from"),
            "available_until": row.moment("available_until"),
        }
        for key in keys:
            resource = self._outline.resources[key]
            for name, value in stated.items():
                if value is None:
                    continue
                if getattr(resource, name) not in (None, value):
                    row.complain("resources", f"{key!r} has another {name} in an earlier row; keep one")
                setattr(resource, name, value)

    def _key(self, name: str) -> str:
        """The key of the resource of this name, which is added if it is new."""
        key = self._keys.setdefault(name.casefold(), name)
        self._outline.resources.setdefault(key, Resource(name))
        return key

    def _calendar_key(self, text: str) -> str:
        key, _ = calendar_cells.parse(text)
        if key.lower() == NO_CALENDAR:
            return NO_CALENDAR
        if key not in self._outline.calendars:
            raise ValueError(f"has no hours; write them once, as in '{key}: Mon-Fri 09:00-17:00'")
        return key


def _parse_resources(text: str) -> list[tuple[str, float]]:
    """The names and units in a cell such as `Builder;Roofer[200%]`.

    Commas separate names only in a cell with no semicolon. Nothing separates inside quotation marks or brackets.
    """
    separators = ";\n" if ";" in text else ",\n"
    found = []
    for part in map(str.strip, re.findall(rf'(?:"[^"]*"|\[[^][]*\]|[^{separators}])+', text)):
        with_units = _NAME_WITH_UNITS.fullmatch(part)
        name, percent = with_units.groups() if with_units else (part, "100")
        if len(name) > 1 and name[0] == name[-1] == '"':
            name = name[1:-1].replace('""', '"')
        if name:
            found.append((name, cells.number(percent) / 100 or 1))
    return found


def entry(name: str, units: float = 1) -> str:
    """A resource as a cell names it, in quotation marks if it would be split up or taken for an empty cell."""
    if re.search(r'[,;\n"[]|^(-|n/?a|null|nan)$', name, re.IGNORECASE):
        name = '"' + name.replace('"', '""') + '"'
    return name if units == 1 else f"{name}[{cells.decimal(units * 100, places=_UNITS_PLACES)}%]"
