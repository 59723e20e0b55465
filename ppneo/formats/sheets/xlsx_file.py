"""XLSX workbooks, whose cells are read as the text that they show."""

import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import closing
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.styles.numbers import is_datetime
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape

from ppneo.errors import PpneoError
from ppneo.formats.findings import Findings
from ppneo.formats.limits import MOST_COLUMNS, MOST_TASKS, check_archive, check_tasks
from ppneo.formats.sheets.cells import UNCALCULATED, decimal
from ppneo.formats.sheets.columns import MOST_TITLE_ROWS, find_header

_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_CELL = 32_767
_WIDTHS = (6, 40)


def read_xlsx(path: Path, findings: Findings) -> list[list[str]]:
    """The rows of the sheet that looks most like a plan."""
    try:
        check_archive(path)
        with (
            warnings.catch_warnings(action="ignore"),
            path.open("rb") as file,
            closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as values,
            closing(openpyxl.load_workbook(file, read_only=True)) as formulas,
        ):
            sheet = max(values.worksheets, key=lambda each: _promise(each, formulas[each.title]))
            findings.leave_out(f"sheets other than {sheet.title!r}", len(values.worksheets) - 1)
            rows = _rows(sheet, formulas[sheet.title], MOST_TASKS + 1)
    except (PpneoError, OSError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part makes its parsers raise.
        reason = str(error.__cause__ or error).partition("\n")[0]
        raise PpneoError(f"{path} is no readable workbook ({reason}); save it as .xlsx, with no password.") from None
    check_tasks(path, len(rows))
    return rows


def _promise(sheet: Any, formulas: Any) -> tuple[bool, int]:
    header = find_header(_rows(sheet, formulas, MOST_TITLE_ROWS))
    return (sheet.sheet_state == "visible", len(header.places)) if header else (False, 0)


def _rows(values: Any, formulas: Any, most: int) -> list[list[str]]:
    values.reset_dimensions()
    formulas.reset_dimensions()
    pairs = islice(zip(values.iter_rows(), formulas.iter_rows(), strict=True), most)
    return [list(map(_text, row[:MOST_COLUMNS], written)) for row, written in pairs]


def _text(cell: Any, written: Any) -> str:
    match value := cell.value:
        case None:
            return UNCALCULATED if written.data_type == "f" and cell.data_type != "str" else ""
        case datetime():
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
    return unescape(str(value))


def write_xlsx(rows: Iterable[Sequence[object]], path: Path) -> None:
    titles, *body = rows
    if long := next((cell for row in body for cell in row if len(str(cell)) > _LONGEST_CELL), None):
        raise PpneoError(f"{str(long)[:40]!r}... is too long for a cell; export to .csv. Nothing was written.")
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("Plan")
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(titles, *body, strict=True), 1):
        width = max(len(str(cell or "")) for cell in column) + 2
        sheet.column_dimensions[get_column_letter(number)].width = min(max(width, _WIDTHS[0]), _WIDTHS[1])
    sheet.append([_cell(sheet, title, Font(bold=True)) for title in titles])
    for row in body:
        sheet.append([_cell(sheet, value) for value in row])
    workbook.save(path)


def _cell(sheet: Any, value: object, font: Font | None = None) -> object:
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
