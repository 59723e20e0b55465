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
    return table(columns, ([_for_table(row[name]) for name in columns] for row in rows))


def as_csv(columns: Sequence[str], rows: Rows) -> str:
    """The rows as CSV, with all text quoted and no line break at the end."""
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_for_csv(row[name]) for name in columns] for row in rows)
    return out.getvalue().removesuffix("\n")


def _for_table(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return round(value, 2) if isinstance(value, float) else _flattened(value)


def _for_csv(value: object) -> object:
    """A value that no spreadsheet runs as a formula. A tab marks it as text, and unlike an apostrophe does not show."""
    value = value.isoformat() if isinstance(value, date) else _flattened(value)
    return guarded(value, TAB) if isinstance(value, str) else value


def _flattened(value: object) -> object:
    """A list or a map as text for one cell."""
    if isinstance(value, list):
        return ", ".join(str(_flattened(each)) for each in value)
    return json.dumps(value, default=str, ensure_ascii=False) if isinstance(value, dict) else value
