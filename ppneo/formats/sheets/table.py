"""The rows under a sheet's header, each of which keeps its own errors."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import TypeVar

from ppneo.errors import PpneoError
from ppneo.formats.findings import Findings
from ppneo.formats.sheets import cells, dates
from ppneo.formats.sheets.columns import find_header
from ppneo.plan.properties import TIMES
from ppneo.plan.values import quote

NOTHING = ("", "-", "\u2013", "\u2014", "na", "n/a", "null", "nan")
_FREE_TEXT = ("name", "id")
_TOTALS = ("total", "totals", "grand total", "sum")

Value = TypeVar("Value")


class Table:
    def __init__(self, grid: list[list[str]], decimal_comma: bool, date_order: str | None, findings: Findings) -> None:
        if not (header := find_header(grid)):
            raise PpneoError(
                f"{findings.path} has no header row; title its columns, as in ID, Name, Duration, Predecessors."
            )
        self.header, self.decimal_comma, self.findings = header, decimal_comma, findings
        below = enumerate(grid[header.row + 1 :], header.row + 2)
        rows = [
            Row(self, f"row {number}", [_trim(cell) for cell in row])
            for number, row in below
            if row != grid[header.row]
        ]
        self.rows = [row for row in rows if any(row.values) and self._is_task(row)]
        times = (*TIMES, "start", "finish", "constraint_date")
        self.date_order = date_order or dates.evident_order(row.text(name) for row in self.rows for name in times)
        self._check_shape()

    def has(self, *fields: str) -> bool:
        return any(field in self.header.places for field in fields)

    def _is_task(self, row: "Row") -> bool:
        name, id = row.text("name"), row.text("id")
        is_total = id.lower().rstrip(":") in _TOTALS or (not id and name.lower().rstrip(":") in _TOTALS)
        if is_total or not (name or (id and sum(map(bool, row.values)) > 1)):
            self.findings.assumed.append(
                f"Skipped {row.where}, which is no task: {quote(' '.join(row.values).strip())}"
            )
            return False
        if row.read("active", cells.flag) is False:
            self.findings.leave_out("inactive tasks")
            return False
        return True

    def _check_shape(self) -> None:
        titles = self.header.titles
        for title in self.header.repeats():
            self.findings.error(f"row {self.header.row + 1}", f"two columns are titled {quote(title)}; keep one")
        for row in self.rows:
            if extra := next(filter(None, row.values[len(titles) :]), None):
                self.findings.error(
                    row.where, f"{quote(extra)} has no column; add a title, or quote the cell before it"
                )
        for place in sorted(set(range(len(titles))) - set(self.header.places.values())):
            filled = sum(bool(row.cell(place)) for row in self.rows)
            self.findings.leave_out(f"cells of the column {quote(titles[place].strip() or place + 1)}", filled)


@dataclass
class Row:
    table: Table
    where: str
    values: list[str]

    def cell(self, place: int) -> str:
        return self.values[place] if place < len(self.values) else ""

    def text(self, field: str) -> str:
        text = self.cell(self.table.header.places.get(field, len(self.values)))
        if text == cells.UNCALCULATED:
            self.complain(field, "is a formula with no stored result; open the workbook and save it")
            return ""
        return "" if field not in _FREE_TEXT and text.lower() in NOTHING else text

    def read(self, field: str, parse: Callable[[str], Value]) -> Value | None:
        try:
            return parse(text) if (text := self.text(field)) else None
        except ValueError as error:
            self.complain(field, f"{quote(self.text(field))} {error}")
            return None

    def number(self, field: str) -> float | None:
        return self.read(field, partial(cells.number, decimal_comma=self.table.decimal_comma))

    def length(self, field: str, unit: str) -> cells.Length | None:
        unit = self.table.header.units.get(field, unit)
        return self.read(field, partial(cells.length, unit=unit, decimal_comma=self.table.decimal_comma))

    def moment(self, field: str) -> date | None:
        return self.read(field, partial(dates.moment, order=self.table.date_order))

    def complain(self, field: str, complaint: str) -> None:
        header = self.table.header
        self.table.findings.error(self.where, f"{header.titles[header.places[field]].strip()} {complaint}")


def _trim(cell: str) -> str:
    return cell.strip().strip("\u200b\ufeff")
