"""The resources and calendars that a sheet's rows name."""

import re

from ppneo.formats.outline.hours import ALWAYS, Hours, weekdays
from ppneo.formats.outline.model import NO_CALENDAR, Outline, Resource
from ppneo.formats.sheets import calendar_cells, cells
from ppneo.formats.sheets.table import Row, Table

OFFICE = weekdays((9, 17))
DEFAULT, ELAPSED = "office", "elapsed"
_UNITS = re.compile(r"(.+?)\s*\[([\d.,\s]+)%\]", re.DOTALL)


class Staffing:
    def __init__(self, table: Table, outline: Outline) -> None:
        self._outline = outline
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
        stated = {
            "calendar": self.calendar(row, "resource_calendar"),
            "hours_per_week": row.number("hours_per_week"),
            "available_from": row.moment("available_from"),
            "available_until": row.moment("available_until"),
        }
        for key in units:
            known = vars(self._outline.resources[key])
            for name, value in stated.items():
                if value is not None and known[name] not in (None, value):
                    row.complain("resources", f"{key!r} has another {name} in an earlier row; keep one")
                known[name] = known[name] if value is None else value
        return units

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
