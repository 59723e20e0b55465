"""The text of `ppneo schedule --json`. It is what `json.dumps` would make of the rows, only much sooner.

Each different value of a column is encoded once, with its key, and a row is then only joined from those pieces.
"""

import json
from collections.abc import Iterator
from datetime import tzinfo
from functools import partial

import numpy as np

from ppneo.arrays import Ints
from ppneo.formats.joining import Lines
from ppneo.formats.schedule_rows import Column, schedule_columns
from ppneo.plan.draft import Draft
from ppneo.plan.local_times import iso_times
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import NEVER

_ROWS_AT_A_TIME = 4000
"""More than `compiling.SMALL_ROWS`, so that a large plan's rows are joined by compiled code."""
_BETWEEN_ROWS = "}, "


def schedule_json(draft: Draft, plan: Plan, schedule: Schedule, zone: tzinfo, attention: list[str]) -> Iterator[str]:
    """The text in pieces, in printable ASCII, with a line feed at its end."""
    columns = schedule_columns(draft, plan, schedule, partial(iso_times, zone=zone))
    yield '{"jobs": ['
    yield from _rows(columns, _by_start(schedule))
    yield f'], "problems": {len(schedule["problem"])}, "attention": {json.dumps(attention)}}}\n'


def problems_in_order(schedule: Schedule) -> list[str]:
    """Each job's problem, in the order that the jobs are printed in."""
    if not schedule["problem"]:
        return []
    jobs = _by_start(schedule)
    return [schedule["problem"][job] for job in jobs[schedule["Problem"][jobs]].tolist()]


def _by_start(schedule: Schedule) -> Ints:
    """The jobs in the order of `ppneo show --json`: problems first, then by start, then done work. Ties go by id."""
    start = schedule["start"]
    finish = np.where(start < NEVER, schedule["finish"], NEVER)
    return np.lexsort((finish, start, ~schedule["Problem"]))


def _rows(columns: dict[str, Column], jobs: Ints) -> Iterator[str]:
    """An object for each of these jobs, with commas between them."""
    first_key, *other_keys = map(json.dumps, columns)
    labels = [f"{_BETWEEN_ROWS}{{{first_key}: ", *(f", {key}: " for key in other_keys)]
    lines = Lines.of(map(_encoded, labels, columns.values()))
    line_of_cell = np.empty((len(columns), len(jobs)), np.int32)
    line_of_null = 0
    for number, column in enumerate(columns.values()):
        line_of_cell[number] = line_of_null + 1 + column.place[jobs]
        line_of_null += 1 + len(column.values)

    for first in range(0, len(jobs), _ROWS_AT_A_TIME):
        text = lines.join(line_of_cell[:, first : first + _ROWS_AT_A_TIME].T)
        yield text if first else text.removeprefix(_BETWEEN_ROWS)
    if len(jobs):
        yield "}"


def _encoded(label: str, column: Column) -> str:
    """A line for null and then one for each value, as JSON after the label. JSON escapes the line feeds in text."""
    values, separator = [None, *column.values], f"\n{label}"
    if column.holds_lists:
        return label + separator.join(map(json.dumps, values))
    # One call for all is much quicker than one for each.
    between_brackets = json.dumps(values, allow_nan=False, separators=(separator, ""))[1:-1]
    return label + between_brackets
