"""The resources and calendars that a sheet's rows name.

A sheet needs no list of them. A resource exists once a row names it, and any such row may give its hours. An
export has a row of its own for each person, and for each role that is in a team, a candidate or a person's.
"""

from collections import defaultdict

from ppneo.formats.findings import Harm
from ppneo.formats.outline.hours import ALWAYS, MIDNIGHT, Hours
from ppneo.formats.outline.model import NO_CALENDAR, Assignment, Outline, Person, Resource, Task
from ppneo.formats.outline.origin import parse_alias
from ppneo.formats.sheets import calendar_cells, resource_cells
from ppneo.formats.sheets.assignments import Bookings, rows_by_task
from ppneo.formats.sheets.columns import listed
from ppneo.formats.sheets.origins import ROLE_TITLE, Origins, role_cells
from ppneo.formats.sheets.table import Row, Table
from ppneo.formats.sheets.words import comparable
from ppneo.plan.times import HOUR

DEFAULT, ELAPSED = "office", "elapsed"
"""The keys of the two calendars that every sheet has."""
_OFFICE_OPENS = 9 * HOUR


class Staffing:
    """Adds resources and calendars to the outline. Names that differ only in case are one resource."""

    def __init__(self, table: Table, outline: Outline, origins: Origins) -> None:
        self._table, self._outline, self._origins = table, outline, origins
        self._rows_naming: dict[str, list[Row]] = defaultdict(list)
        self._keys: dict[str, str] = {}
        """By `_identity`, the spelling that came first."""
        self._materials: dict[str, str] = {}
        """The same for the resources that do no work."""
        self.bookings: dict[Task, Bookings] = {}
        """From a sheet of assignments, a row for each of a task's `assignments`."""
        # A row may name a calendar that only a later row spells out, so all are collected first.
        for row in (*table.rows, *table.resource_rows):
            for field in ("calendar", "resource_calendar"):
                self._add_calendar(row, field)
        outline.calendars.setdefault(DEFAULT, {"name": "Office", **_office(table.notation.hours_per_day).record()})
        outline.calendars.setdefault(ELAPSED, {"name": "Elapsed", **ALWAYS.record()})
        outline.calendar = DEFAULT

    def read(self, rows: list[tuple[Row, Task]], resources: Table | None, assignments: Table | None) -> None:
        """Give each task its calendar and its assignments, and the outline its resources and people."""
        if resources:
            self._read_resource_sheet(resources)
        entries = {row: resource_cells.entries_of(row) for row in (*self._table.rows, *self._table.resource_rows)}
        self._find_materials([entry for each in entries.values() for entry in each])

        for row, task in rows:
            task.calendar = self._calendar(row, "calendar")
            task.assignments = self._assignments(row, entries[row])
        for row in self._table.resource_rows:
            if row.text("origin_person"):
                self._add_person(row, entries[row])
            else:
                self._assignments(row, entries[row])
        if assignments:
            self._read_assignment_sheet(assignments)
        self._describe_exported_roles(rows)
        materials = f"materials and costs, which do no work ({listed(self._materials.values(), most=5)})"
        self._table.findings.leave_out(materials, len(self._materials), Harm.NONE)

    def _add_calendar(self, row: Row, field: str) -> None:
        """Add the calendar that a cell spells out, if it does."""
        key, calendar = calendar_cells.parse(row.text(field))
        if not calendar:
            return
        if key not in self._outline.calendars:
            # The usual hours stand in for wrong ones, so that the error is not repeated for every task.
            self._outline.calendars[key] = {"name": key}
            with self._table.findings.at(row.where):
                Hours.of(calendar)
                self._outline.calendars[key] = calendar
        elif self._outline.calendars[key] != calendar:
            row.complain(field, f"gives {key!r} other hours than an earlier row; keep one")

    def _find_materials(self, entries: list[resource_cells.Entry]) -> None:
        """A name with a bare number is a material, unless the file also has it as a worker."""
        workers = {*self._keys, *(self._identity(entry.name) for entry in entries if entry.is_material is False)}
        for entry in entries:
            if entry.is_material or self._identity(entry.name) not in workers:
                self._materials.setdefault(self._identity(entry.name), entry.name)

    def _read_resource_sheet(self, table: Table) -> None:
        for row in table.rows:
            name = row.text("name") or row.text("resources")
            if row.meaning("resource_type", "marks") == "material":
                self._materials.setdefault(self._identity(name), name)
            elif name:
                self._describe([self._key(name)], row)
        table.count_unread()

    def _read_assignment_sheet(self, table: Table) -> None:
        for task, rows in rows_by_task(table, self._outline.tasks, self._outline.summaries()).items():
            by_key = {self._key(row.text("resources")): row for row in rows if self._names_a_worker(row)}
            if by_key:
                units = [row.read("units", table.notation.capacity) or 1 for row in by_key.values()]
                task.assignments = list(map(Assignment, by_key, units))
                self.bookings[task] = Bookings(list(by_key.values()))
        table.count_unread()

    def _names_a_worker(self, row: Row) -> bool:
        """Whether a row of the sheet of assignments does. A material's units are a quantity, such as `5 m3`."""
        name = row.text("resources")
        if any(map(str.isalpha, row.text("units"))):
            self._materials.setdefault(self._identity(name), name)
        return bool(name) and self._identity(name) not in self._materials

    def _calendar(self, row: Row, field: str) -> str | None:
        """The key of the calendar in this cell, or None if it is empty."""
        return row.read(field, self._calendar_key)

    def _assignments(self, row: Row, entries: list[resource_cells.Entry]) -> list[Assignment]:
        """The resources that the row names, with their units. New ones are added to the outline."""
        units = {
            self._key(each.name): each.units for each in entries if self._identity(each.name) not in self._materials
        }
        for key in units:
            self._rows_naming[key].append(row)
        self._describe([key for key in units if key.casefold() not in self._origins.roles], row)
        return [Assignment(key, share) for key, share in units.items()]

    def _add_person(self, row: Row, entries: list[resource_cells.Entry]) -> None:
        """The row's resources are the person's roles, and their calendar is the person's own."""
        alias, calendar = row.read("origin_person", parse_alias), self._calendar(row, "resource_calendar")
        roles = [self._key(each.name) for each in entries]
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
            "capacity": row.read("capacity", row.table.notation.capacity) or None,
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
                    naming_field = "resources" if row.text("resources") else "name"
                    row.complain(naming_field, f"{key!r} has another {name} in an earlier row; keep one")
                setattr(resource, name, value)

    def _key(self, name: str) -> str:
        """The key of the resource of this name, which is added if it is new."""
        key = self._keys.setdefault(self._identity(name), name)
        self._outline.resources.setdefault(key, Resource(name))
        return key

    def _identity(self, name: str) -> str:
        """What all spellings of a name have in common. The labels of an export differ in more than case."""
        return name.casefold() if name.casefold() in self._origins.roles else comparable(name)

    def _calendar_key(self, text: str) -> str:
        key, _ = calendar_cells.parse(text)
        if key.lower() == NO_CALENDAR:
            return NO_CALENDAR
        if key not in self._outline.calendars:
            raise ValueError(f"has no hours; write them once, as in '{key}: Mon-Fri 09:00-17:00'")
        return key


def _office(hours_per_day: float) -> Hours:
    """Monday to Friday, from 09:00 for that many hours. A day that would run past midnight ends there instead."""
    length = round(hours_per_day * 60) * 60
    opens = min(_OFFICE_OPENS, MIDNIGHT - length)
    return Hours((((opens, opens + length),),) * 5 + ((), ()))
