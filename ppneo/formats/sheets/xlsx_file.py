"""Reads and writes XLSX workbooks. Cells are read as text, so that one reader serves them and CSV."""

import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import closing
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl
from defusedxml.ElementTree import iterparse
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.styles.numbers import is_datetime
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape

from ppneo.errors import PpneoError
from ppneo.formats.findings import Findings
from ppneo.formats.limits import MOST_COLUMNS, MOST_TASKS, check_archive, check_tasks
from ppneo.formats.sheets.cells import UNCALCULATED, decimal
from ppneo.formats.sheets.columns import MOST_TITLE_ROWS, Header, Pairs, find_header, listed, parse_renamed
from ppneo.formats.sheets.layout import Book, Grid

_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
"""What XML does not allow, and an underscore that would be taken for the start of an escape such as `_x000A_`."""
_LONGEST_CELL = 32_767
_INDENT = "  "
"""Stands for each step by which a cell's format indents its text."""
_NARROWEST_COLUMN, _WIDEST_COLUMN = 6, 40


def read_xlsx(path: Path, findings: Findings, columns: Pairs = None) -> Book:
    """The cells of the sheet that looks most like a plan, and of any sheets of its resources and assignments.

    openpyxl gives either a formula's stored result or the formula, so the file is opened both ways.
    """
    renamed = parse_renamed(columns)
    try:
        check_archive(path)
        with (
            warnings.catch_warnings(action="ignore"),
            path.open("rb") as file,
            closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as values,
            closing(openpyxl.load_workbook(file, read_only=True)) as formulas,
        ):
            tops = {each.title: _rows(each, formulas[each.title], MOST_TITLE_ROWS) for each in values.worksheets}
            headers = {title: find_header(rows, renamed) for title, rows in tops.items()}
            hidden = {each.title for each in values.worksheets if each.sheet_state != "visible"}
            chosen = _choose_sheets(headers, hidden)
            grids = {
                content: _grid(values[title], formulas[title], headers[title], content == "tasks")
                for content, title in chosen.items()
            }
    except (PpneoError, OSError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part makes its parsers raise.
        reason = str(error.__cause__ or error).partition("\n")[0]
        raise PpneoError(f"{path} is no readable workbook ({reason}); save it as .xlsx, with no password.") from None
    findings.leave_out(f"sheets other than {listed(chosen.values())}", len(headers) - len(chosen))
    for grid in grids.values():
        check_tasks(path, len(grid.rows))
    return Book(**grids)


def _choose_sheets(headers: dict[str, Header | None], hidden: set[str]) -> dict[str, str]:
    """The title of the sheet for each field of `Book` that has one. Visible sheets with more known titles go first."""
    found = {title: header for title, header in headers.items() if header}

    def rank(title: str) -> tuple[bool, int, bool]:
        return title in hidden, -len(found[title].places), not found[title].has("duration", "work")

    chosen: dict[str, str] = {}
    for title in sorted(found, key=rank):
        chosen.setdefault(_content(found[title]), title)
    return chosen if "tasks" in chosen else {"tasks": next(iter(chosen.values() or headers))}


def _content(header: Header) -> str:
    """What a sheet with this header lists."""
    if header.has("duration", "predecessors", "level", "origin_id"):
        return "tasks"
    if header.has("name") and header.has("resources"):
        return "assignments" if header.has("units") else "tasks"
    return "resources" if header.has("capacity") else "tasks"


def _grid(values: Any, formulas: Any, header: Header | None, is_main: bool) -> Grid:
    depths = _group_depths(values) if header and header.dialect.rows_are_grouped else {}
    return Grid(_rows(values, formulas, MOST_TASKS + 1), depths=depths, title=None if is_main else values.title)


def _group_depths(sheet: Any) -> dict[int, int]:
    """How many groups each row is in. openpyxl keeps that from a workbook that it reads row by row."""
    depths: dict[int, int] = {}
    with sheet._get_source() as source:
        rows = (element for _, element in iterparse(source) if element.tag.endswith("}row"))
        for place, row in enumerate(islice(rows, MOST_TASKS + 1), 1):
            depths[int(row.get("r", place))] = int(row.get("outlineLevel", 0))
            row.clear()
    return depths


def _rows(values: Any, formulas: Any, most: int) -> list[list[str]]:
    # Some programs store a wrong size for the sheet, which would cut rows off.
    values.reset_dimensions()
    formulas.reset_dimensions()
    pairs = islice(zip(values.iter_rows(), formulas.iter_rows(), strict=True), most)
    return [list(map(_text, row[:MOST_COLUMNS], as_formula)) for row, as_formula in pairs]


def _text(cell: Any, as_formula: Any) -> str:
    """A cell as text that `cells.py` and `dates.py` read as the same value."""
    match value := cell.value:
        case None:
            return UNCALCULATED if as_formula.data_type == "f" and cell.data_type != "str" else ""
        case datetime():
            # A time is stored as a fraction of a day, so it is rounded to the second.
            value = (value + timedelta(milliseconds=500)).replace(microsecond=0)
            is_day = value.time() == time() and is_datetime(cell.number_format.lower()) == "date"
            return str(value.date() if is_day else value)
        case timedelta():
            return f"{decimal(value / timedelta(hours=1))}h"
        case bool() | date() | time():
            return str(value)
        case int() | float() if "%" in cell.number_format:
            return f"{decimal(value * 100)}%"
        case int() | float():
            return str(value).removesuffix(".0")
    return _INDENT * int(cell.alignment.indent) + unescape(str(value))


def write_xlsx(rows: Iterable[Sequence[object]], path: Path) -> None:
    """Write one sheet, whose first row is the titles."""
    titles, *body = rows
    if long := next((cell for row in body for cell in row if len(str(cell)) > _LONGEST_CELL), None):
        raise PpneoError(f"{str(long)[:40]!r}... is too long for a cell; export to .csv. Nothing was written.")
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("Plan")
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(titles, *body, strict=True), 1):
        width = max(len(str(cell or "")) for cell in column) + 2
        sheet.column_dimensions[get_column_letter(number)].width = min(max(width, _NARROWEST_COLUMN), _WIDEST_COLUMN)
    sheet.append([_cell(sheet, title, Font(bold=True)) for title in titles])
    for row in body:
        sheet.append([_cell(sheet, value) for value in row])
    workbook.save(path)


def _cell(sheet: Any, value: object, font: Font | None = None) -> object:
    """A value as openpyxl should store it. A workbook has no time zones, so a time with an offset becomes text."""
    if isinstance(value, datetime) and value.tzinfo:
        value = value.isoformat(" ")
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value))
    # Text stays text, also after somebody edits the cell.
    cell.data_type, cell.quotePrefix = "s", value.startswith(("=", "+", "-", "@"))
    if font:
        cell.font = font
    return cell
