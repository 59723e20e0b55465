"""A query's rows, for a terminal or a spreadsheet."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from ppneo.csv_cells import TAB, guarded
from ppneo.reports.table import table

Rows = Iterable[Mapping[str, object]]


def as_table(columns: Sequence[str], rows: Rows) -> str:
    return table(columns, ([_short(row[name]) for name in columns] for row in rows))


def as_csv(columns: Sequence[str], rows: Rows) -> str:
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_inert(row[name]) for name in columns] for row in rows)
    return out.getvalue().removesuffix("\n")


def _short(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return round(value, 2) if isinstance(value, float) else _flat(value)


def _inert(value: object) -> object:
    """After a tab a spreadsheet takes a cell for text, and unlike an apostrophe the tab does not show."""
    value = value.isoformat() if isinstance(value, date) else _flat(value)
    return guarded(value, TAB) if isinstance(value, str) else value


def _flat(value: object) -> object:
    if isinstance(value, list):
        return ", ".join(str(_flat(each)) for each in value)
    return json.dumps(value, default=str, ensure_ascii=False) if isinstance(value, dict) else value
