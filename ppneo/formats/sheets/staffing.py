"""The resources and calendars that a sheet's rows name."""

import re
from collections import defaultdict

from ppneo.formats.outline.hours import ALWAYS, Hours, weekdays
from ppneo.formats.outline.model import NO_CALENDAR, Outline, Resource, Task
from ppneo.formats.sheets import calendar_cells, cells
from ppneo.formats.sheets.origins import ROLE_TITLE, Origins, role_cells
from ppneo.formats.sheets.table import Row, Table

OFFICE = weekdays((9, 17))
DEFAULT, ELAPSED = "office", "elapsed"
_UNITS = re.compile(r"(.+?)\s*\[([\d.,\s]+)%\]", re.DOTALL)


class Staffing:
    def __init__(self, table: Table, outline: Outline, origins: Origins) -> None:
        self._outline, self._origins = outline, origins
        self._rows_naming: dict[str, list[Row]] = defaultdict(list)
        self._keys: dict[str, str] = {}
        for row in table.rows:
            for field in ("calendar", "resource_calendar"):
                key, calendar = calendar_cells.parse(row.text(field))
                if calendar and outline.calendars.setdefault(key, calendar) != calendar:
                    row.complain(field, f"gives {key!r} other hours than an earlier row; keep one")
        outline.calendars.setdefault(DEFAULT, {"name": "Office", **OFFICE.record()})
        outline.calendars.setdefault(ELAPSED, {"name": "Elapsed", **ALWAYS.record()})
        outline.calendar = DEFAULT

    def calendar(self, row: Row, field: str) -> str | None:
        return row.read(field, self._calendar_key)

    def hours(self, calendar: str | None) -> Hours:
        return ALWAYS if calendar == NO_CALENDAR else Hours.of(self._outline.calendars[calendar or DEFAULT])

    def resources(self, row: Row) -> dict[str, float]:
        """The units of each resource that the row names."""
        units = {self._key(name): share for name, share in row.read("resources", _names) or []}
        for key in units:
            self._rows_naming[key].append(row)
        self._describe([key for key in units if key.casefold() not in self._origins.roles], row)
        return units

    def describe_exported_roles(self, rows: list[tuple[Row, Task]]) -> None:
        """A row that was given another resource still has the hours of its first one, which must not rub off."""
        owners = {row.where: task.origin.owner for row, task in rows if task.origin and task.origin.owner}
        for label, alias in self._origins.roles.items():
            exported, naming = self._origins.rows_of_role[label], self._rows_naming[self._keys.get(label, label)]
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
        stated = {
            "calendar": self.calendar(row, "resource_calendar"),
            "hours_per_week": row.number("hours_per_week"),
            "available_from": row.moment("available_from"),
            "available_until": row.moment("available_until"),
        }
        for key in keys:
            known = vars(self._outline.resources[key])
            for name, value in stated.items():
                if value is not None and known[name] not in (None, value):
                    row.complain("resources", f"{key!r} has another {name} in an earlier row; keep one")
                known[name] = known[name] if value is None else value

    def _key(self, name: str) -> str:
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


def _names(text: str) -> list[tuple[str, float]]:
    """A comma parts names only where no semicolon does, and neither does inside quotation marks."""
    separators = ";\n" if ";" in text else ",\n"
    found = []
    for entry in map(str.strip, re.findall(rf'(?:"[^"]*"|\[[^][]*\]|[^{separators}])+', text)):
        if len(entry) > 1 and entry[0] == entry[-1] == '"':
            found.append((entry[1:-1].replace('""', '"'), 1.0))
        elif with_units := _UNITS.fullmatch(entry):
            found.append((with_units[1], cells.number(with_units[2]) / 100 or 1))
        elif entry:
            found.append((entry, 1.0))
    return found


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if re.search(r'[,;\n"[]|^(-|n/?a|null|nan)$', name, re.I) else name
