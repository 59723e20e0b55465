"""The rows under a sheet's header. Cells are asked for by field, and a bad one is reported with its row and title."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import NamedTuple, TypeVar

from ppneo.errors import PpneoError
from ppneo.formats.findings import Findings
from ppneo.formats.sheets import cells, dates
from ppneo.formats.sheets.columns import find_header
from ppneo.plan.properties import TIMES
from ppneo.plan.values import quote

EMPTY_CELLS = ("", "-", "\u2013", "\u2014", "na", "n/a", "null", "nan")
"""What people and programs write for "no value"."""
_FREE_TEXT = ("name", "id")
"""The fields in which those words are taken as they stand."""
RESOURCE_FIELDS = ("resource_calendar", "capacity", "hours_per_week", "available_from", "available_until")
"""The fields that describe a row's resources."""
_TOTALS = ("total", "totals", "grand total", "sum")

Value = TypeVar("Value")


class Grid(NamedTuple):
    """All the cells of a sheet as text, whatever kind of file they came from."""

    rows: list[list[str]]
    decimal_comma: bool = False
    """Whether the file comes from where 1.500 may be fifteen hundred."""


class Table:
    """A grid's header, and the rows below it that are tasks."""

    def __init__(self, grid: Grid, date_order: str | None, findings: Findings) -> None:
        if not (header := find_header(grid.rows)):
            raise PpneoError(
                f"{findings.path} has no header row; title its columns, as in ID, Name, Duration, Predecessors."
            )
        self.header, self.decimal_comma, self.findings = header, grid.decimal_comma, findings
        self.rows: list[Row] = []
        self.resource_rows: list[Row] = []
        """The rows that only describe the resources that they name, or a person of an export."""
        first_task = header.row + 1
        for number, values in enumerate(grid.rows[first_task:], first_task + 1):
            row = Row(self, f"row {number}", [_trim(cell) for cell in values])
            # A sheet that was laid out for printing repeats its header on each page.
            if values == header.titles or not any(row.values):
                continue
            if _only_describes_resources(row):
                self.resource_rows.append(row)
            elif self._is_task(row):
                self.rows.append(row)
        times = (*TIMES, "start", "finish", "constraint_date")
        written = (row.text(name) for row in (*self.rows, *self.resource_rows) for name in times)
        self.date_order = date_order or dates.evident_order(written)
        self._check_shape()

    def has(self, *fields: str) -> bool:
        """Whether the sheet has a column for any of these fields."""
        return any(field in self.header.places for field in fields)

    def _is_task(self, row: "Row") -> bool:
        """Totals, stray remarks and inactive tasks are no tasks. The user is told of each."""
        name, id = row.text("name"), row.text("id")
        is_total = id.lower().rstrip(":") in _TOTALS or (not id and name.lower().rstrip(":") in _TOTALS)
        filled_cells = sum(1 for value in row.values if value)
        is_identified = name or (id and filled_cells > 1)
        if is_total or not is_identified:
            self.findings.assumed.append(
                f"Skipped {row.where}, which is no task: {quote(' '.join(row.values).strip())}"
            )
            return False
        if row.read("active", cells.flag) is False:
            self.findings.leave_out("inactive tasks")
            return False
        return True

    def _check_shape(self) -> None:
        """Refuse repeated titles and cells beyond the last title, and count the cells of unknown columns."""
        titles = self.header.titles
        for title in self.header.repeated_titles():
            self.findings.error(f"row {self.header.row + 1}", f"two columns are titled {quote(title)}; keep one")
        for row in self.rows:
            if extra := next(filter(None, row.values[len(titles) :]), None):
                self.findings.error(
                    row.where, f"{quote(extra)} has no column; add a title, or quote the cell before it"
                )
        for place in sorted(set(range(len(titles))) - set(self.header.places.values())):
            filled = sum(1 for row in self.rows if row.cell(place))
            self.findings.leave_out(f"cells of the column {quote(titles[place].strip() or place + 1)}", filled)


@dataclass
class Row:
    """One task's cells. Reading an empty or a missing cell gives None. So does a bad one, which is also reported."""

    table: Table
    where: str
    """Such as "row 7", as the spreadsheet numbers it."""
    values: list[str]

    def cell(self, place: int) -> str:
        return self.values[place] if place < len(self.values) else ""

    def text(self, field: str) -> str:
        """The cell as it was typed, or "" if it has no value."""
        place = self.table.header.places.get(field)
        text = "" if place is None else self.cell(place)
        if text == cells.UNCALCULATED:
            self.complain(field, "is a formula with no stored result; open the workbook and save it")
            return ""
        return "" if field not in _FREE_TEXT and text.lower() in EMPTY_CELLS else text

    def read(self, field: str, parse: Callable[[str], Value]) -> Value | None:
        """The cell, parsed. The ValueError of `parse` goes on a sentence that begins with the title and the text."""
        try:
            return parse(text) if (text := self.text(field)) else None
        except ValueError as error:
            self.complain(field, f"{quote(self.text(field))} {error}")
            return None

    def number(self, field: str) -> float | None:
        return self.read(field, partial(cells.number, decimal_comma=self.table.decimal_comma))

    def length(self, field: str, unit: str) -> cells.Length | None:
        """A length of time. A bare number is in the unit of the column's title, or else in this one."""
        unit = self.table.header.units.get(field, unit)
        return self.read(field, partial(cells.length, unit=unit, decimal_comma=self.table.decimal_comma))

    def moment(self, field: str) -> date | None:
        return self.read(field, partial(dates.moment, order=self.table.date_order))

    def complain(self, field: str, complaint: str) -> None:
        """Report an error in a cell. The complaint goes on a sentence that begins with the column's title."""
        header = self.table.header
        self.table.findings.error(self.where, f"{header.titles[header.places[field]].strip()} {complaint}")


def _only_describes_resources(row: Row) -> bool:
    is_identified = row.text("name") or row.text("id")
    return not is_identified and bool(row.text("resources")) and any(map(row.text, (*RESOURCE_FIELDS, "origin_role")))


def _trim(cell: str) -> str:
    """Without the spaces around it, also the invisible ones that come with pasted text."""
    return cell.strip().strip("\u200b\ufeff")
