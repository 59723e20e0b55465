"""The rows under a sheet's header. Cells are asked for by field, and a bad one is reported with its row and title."""

import re
from collections import Counter
from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeVar

from ppneo.formats.findings import Findings, Harm
from ppneo.formats.sheets import cells, dates
from ppneo.formats.sheets.columns import Header, Renamed, find_header, no_header
from ppneo.formats.sheets.dialects import Dialect
from ppneo.formats.sheets.layout import Grid, lines_below
from ppneo.plan.properties import TIMES
from ppneo.plan.values import quote

EMPTY_CELLS = ("", "-", "\u2013", "\u2014", "na", "n/a", "null", "nan")
"""What people and programs write for "no value"."""
RESOURCE_FIELDS = ("resource_calendar", "capacity", "hours_per_week", "available_from", "available_until")
"""The fields that describe a row's resources."""
_FREE_TEXT = ("name", "id")
"""The fields in which the words for no value are taken as they stand."""
_DATE_FIELDS = (
    *TIMES,
    "start",
    "finish",
    "constraint_date",
    "stop",
    "resume",
    "status_date",
    "done",
    "created",
    "baseline_start",
    "baseline_finish",
)
_FRACTION = re.compile(r"0?[.,]\d+|[01]([.,]0+)?")
_MOST_ROWS_NAMED = 5

Value = TypeVar("Value")


class SheetOptions(NamedTuple):
    """The flags that say how to read a table."""

    renamed: Renamed
    date_order: str | None
    hours_per_day: float


class Table:
    """A grid's header, and the rows below it by what they are."""

    def __init__(self, grid: Grid, options: SheetOptions, findings: Findings, dialect: Dialect | None = None) -> None:
        if not (header := find_header(grid.rows, options.renamed, dialect)):
            raise no_header(findings.path, grid.rows)
        self.header, self.dialect, self.grid, self.findings = header, header.dialect, grid, findings
        self.notation = cells.Notation(
            header.words, options.hours_per_day, grid.decimal_comma, header.dialect.groups_thousands
        )
        self.rows: list[Row] = []
        self.inactive_rows: list[Row] = []
        self.resource_rows: list[Row] = []
        """The rows that only describe the resources that they name, or a person of an export."""
        self._sort_rows([Row(self, *line) for line in lines_below(header, grid, options.renamed)])
        self._fields = {field for each in (header, *(row.header for row in self.rows)) for field in each.places}
        self._wholes: dict[str, float] = {}
        self.date_order = options.date_order or self._evident_date_order()
        self.status_date = self._labelled_status_date()
        self._check_shape()

    def has(self, *fields: str) -> bool:
        """Whether the sheet has a column for any of these fields."""
        return not self._fields.isdisjoint(fields)

    def whole(self, field: str) -> float:
        """What stands for 100% in this field. A column of 0, 0.5 and 1 is a percentage that lost its format."""
        if field not in self._wholes:
            texts = {text for row in self.rows if (text := row.text(field))}
            is_fraction = field not in self.dialect.bare_units and all(map(_FRACTION.fullmatch, texts))
            if is_fraction and any(text.strip("0.,") for text in texts):
                self.findings.assumed.append("Progress was read as a fraction, in which 1 is done; add % if it is not.")
            self._wholes[field] = 1 if is_fraction else 100
        return self._wholes[field]

    def count_unread(self, unused_fields: Container[str] = ()) -> None:
        """Count the cells of the columns whose title is unknown, or whose field means nothing in this table."""
        filled: Counter[str | int] = Counter()
        unread_places: dict[int, list[int]] = {}
        for row in self.rows:
            header = row.header
            if header.row not in unread_places:
                read = {
                    place for field, places in header.places.items() if field not in unused_fields for place in places
                }
                unread_places[header.row] = [place for place in range(len(header.titles)) if place not in read]
            filled.update(header.titles[place] or place + 1 for place in unread_places[header.row] if row.cell(place))
        for title, count in filled.items():
            self.findings.leave_out_column(quote(title), count)

    def _sort_rows(self, rows: list["Row"]) -> None:
        skipped = []
        for row in rows:
            if _only_describes_resources(row):
                self.resource_rows.append(row)
            elif _is_remark(row):
                skipped.append(row)
            elif row.flag("active") is False:
                self.inactive_rows.append(row)
            else:
                self.rows.append(row)
        self.findings.leave_out("inactive tasks", len(self.inactive_rows), Harm.NONE)
        if skipped:
            self.findings.assumed.append(_skipped_note(skipped))

    def _evident_date_order(self) -> str | None:
        fields = [field for field in _DATE_FIELDS if self.has(field)]
        written = (text for row in (*self.rows, *self.resource_rows) for field in fields for text in row.texts(field))
        order = dates.order_of(written, self.notation.words)
        if order.is_assumed:
            self.findings.assumed.append(
                f"Dates were read in the order {order.name}; if they are not, add --date-order."
            )
        return order.name

    def _labelled_status_date(self) -> date | None:
        """The date after a label such as `Status date` above the header, in the same cell or in the next."""
        for number, values in enumerate(self.grid.rows[: self.header.row], 1):
            texts = [part for cell in values for text in cell.split(": ", 1) if (part := text.strip())]
            for label, text in pairwise(texts):
                if self.notation.words.meaning("titles", label) == "status_date":
                    labelled = replace(self.header, titles=[label], places={"status_date": [0]})
                    return Row(self, number, labelled, [text], indent=0).moment("status_date")
        return None

    def _check_shape(self) -> None:
        """Refuse repeated titles, and cells beyond the last title."""
        for title in self.header.repeated_titles():
            self.findings.error(f"row {self.header.row + 1}", f"two columns are titled {quote(title)}; keep one")
        for row in self.rows:
            if extra := next(filter(None, row.values[len(row.header.titles) :]), None):
                self.findings.error(
                    row.where, f"{quote(extra)} has no column; add a title, or quote the cell before it"
                )


@dataclass(eq=False)
class Row:
    """One task's cells. Reading an empty or a missing cell gives None. So does a bad one, which is also reported."""

    table: Table
    line: int
    """As the spreadsheet numbers it."""
    header: Header
    """The table's, except in a row of a subtable."""
    values: list[str]
    indent: int

    @property
    def where(self) -> str:
        """Such as "row 7"."""
        title = self.table.grid.title
        return f"sheet {quote(title)}, row {self.line}" if title else f"row {self.line}"

    def cell(self, place: int) -> str:
        return self.values[place] if place < len(self.values) else ""

    def texts(self, field: str) -> list[str]:
        """The cells of the field that have a value, as they were typed."""
        texts = [self.cell(place) for place in self.header.places.get(field, ())]
        if cells.UNCALCULATED in texts:
            self.complain(field, "is a formula with no stored result; open the workbook and save it")
            return []
        return [text for text in texts if text and (field in _FREE_TEXT or text.lower() not in EMPTY_CELLS)]

    def text(self, field: str) -> str:
        """The first of those, or "" if there is none."""
        return next(iter(self.texts(field)), "") if field in self.header.places else ""

    def read(self, field: str, parse: Callable[[str], Value], text: str | None = None) -> Value | None:
        """The cell, parsed. The ValueError of `parse` goes on a sentence that begins with the title and the text."""
        text = text or self.text(field)
        try:
            return parse(text) if text else None
        except ValueError as error:
            self.complain(field, f"{quote(text)} {error}")
            return None

    def meaning(self, field: str, table: str) -> str | None:
        """What the cell means in this table of `words.py`, or None. No word is an error."""
        return self.table.notation.words.meaning(table, text) if (text := self.text(field)) else None

    def number(self, field: str) -> float | None:
        return self.read(field, self.table.notation.number)

    def flag(self, field: str) -> bool | None:
        return self.read(field, self.table.notation.flag)

    def share(self, field: str) -> float | None:
        """A percentage, from 0 to 1."""
        return self.read(field, partial(self.table.notation.share, whole=self.table.whole(field)))

    def length(self, field: str, unit: str) -> cells.Length | None:
        """A length of time. A bare number is in the unit of the column's title, or else in this one."""
        if field not in self.header.places:
            return None
        return self.read(field, partial(self.table.notation.length, unit=self.header.units.get(field, unit)))

    def moment(self, field: str, text: str | None = None) -> date | None:
        """A date or a time. `text` is the part of the cell to read, if not all of it."""
        if field not in self.header.places or self.meaning(field, "marks") == "no_date":
            return None
        return self.read(field, self.parse_moment, text)

    def parse_moment(self, text: str) -> date:
        found = dates.moment(text, self.table.date_order, self.table.notation.words)
        if self.table.dialect.midnight_means_the_day and isinstance(found, datetime) and found.time() == time():
            return found.date()
        return found

    def complain(self, field: str, complaint: str) -> None:
        """Report an error in a cell. The complaint goes on a sentence that begins with the column's title."""
        places = self.header.places[field]
        place = next((place for place in places if self.cell(place)), places[0])
        self.table.findings.error(self.where, f"{self.header.titles[place]} {complaint}")


def _only_describes_resources(row: Row) -> bool:
    is_identified = row.text("name") or row.text("id")
    return not is_identified and bool(row.text("resources")) and any(map(row.text, (*RESOURCE_FIELDS, "origin_role")))


def _is_remark(row: Row) -> bool:
    """Totals and stray remarks are no tasks."""
    name, id = row.text("name"), row.text("id")
    is_total = row.meaning("id" if id else "name", "marks") == "total"
    filled_cells = sum(1 for value in row.values if value)
    return is_total or not (name or (id and filled_cells > 1))


def _skipped_note(rows: list[Row]) -> str:
    first = quote(" ".join(filter(None, rows[0].values)))
    if len(rows) == 1:
        return f"Skipped {rows[0].where}, which is no task: {first}"
    more = f" and {len(rows) - _MOST_ROWS_NAMED:,} more" if len(rows) > _MOST_ROWS_NAMED else ""
    return (
        f"Skipped {', '.join(row.where for row in rows[:_MOST_ROWS_NAMED])}{more}, which are no tasks. First: {first}"
    )
