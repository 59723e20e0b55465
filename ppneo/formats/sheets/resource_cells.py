"""Reads and writes the cells of the Resources column, such as `Builder;Roofer[200%];Sand[5 t]`."""

import re
from functools import partial
from typing import NamedTuple

from ppneo.formats.sheets import cells
from ppneo.formats.sheets.table import Row

_WITH_PERCENT = re.compile(r"(.+?)\s*\[([\d.,\s]+)%\]", re.DOTALL)
_WITH_QUANTITY = re.compile(r"(.+?)\s*\[((?:[A-Z]{0,3}[^\w\s]\s*)?\d[^][]*)\]", re.DOTALL)
"""How MS Project shows a material or a cost: `Sand[5 t]`, `Nails[200]`, `Travel[$90.00]`."""
_BARE_NUMBER = re.compile(r"\d+([.,]\d\d?)?")
_UNITS_PLACES = 12
"""Enough decimals for a third of a resource to take three times as long, to the second."""


class Entry(NamedTuple):
    """One name in a cell."""

    name: str
    units: float = 1
    is_material: bool | None = False
    """None for `Name[2]`: a material with no label, or a worker in a file that shows units as decimals."""


def entries_of(row: Row) -> list[Entry]:
    """The resources that a row names. Their units may also be in a column of their own."""
    loads = row.read("loads", _parse_loads)
    separators = row.table.dialect.resource_separators
    if loads and len(loads) == 1:
        separators = ""
    entries = row.read("resources", partial(_parse, separators=separators)) or []
    if loads and len(loads) == len(entries):
        return [entry._replace(units=load) for entry, load in zip(entries, loads, strict=True)]
    row.table.findings.leave_out("loads that do not pair up with a task's resources", len(loads or ()))
    if allocation := row.read("allocation", row.table.notation.capacity):
        return [entry._replace(units=allocation) for entry in entries]
    return entries


def _parse(text: str, separators: str | None) -> list[Entry]:
    """Commas separate names only in a cell with no semicolon. Nothing separates inside quotation marks or brackets."""
    if separators is None:
        separators = ";" if ";" in text else ",\uff0c\u3001"
    parts = re.findall(rf'(?:"[^"]*"|\[[^][]*\]|[^{separators}\n])+', text)
    entries = [_entry(part.strip()) for part in parts]
    return [entry for entry in entries if entry.name]


def _entry(text: str) -> Entry:
    if match := _WITH_PERCENT.fullmatch(text):
        return Entry(_unquoted(match[1]), cells.number(match[2]) / 100 or 1)
    if match := _WITH_QUANTITY.fullmatch(text):
        if not _BARE_NUMBER.fullmatch(match[2]):
            return Entry(_unquoted(match[1]), is_material=True)
        amount = cells.number(match[2]) or 1
        return Entry(_unquoted(match[1]), amount, is_material=None if amount >= 1 else False)
    return Entry(_unquoted(text))


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if len(name) > 1 and name[0] == name[-1] == '"' else name


def _parse_loads(text: str) -> list[float]:
    """The units in GanttProject's `0:100.00;3:50.00`, which is in the order of the names."""
    return [cells.number(percent) / 100 or 1 for percent in re.findall(r"\d+:(\d+(?:\.\d+)?)", text)]


def text(name: str, units: float = 1) -> str:
    """A resource as a cell names it, in quotation marks if it would be split up or taken for an empty cell."""
    if re.search(r'[,;\n"[\uff0c\u3001]|^(-|n/?a|null|nan)$', name, re.IGNORECASE):
        name = '"' + name.replace('"', '""') + '"'
    return name if units == 1 else f"{name}[{cells.decimal(units * 100, places=_UNITS_PLACES)}%]"
