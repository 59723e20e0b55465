"""The text of `ppneo schedule --json`. It is what `json.dumps` would make of the rows, only much sooner.

Each different value of a column is encoded once, with its key, and a row is then only joined from those pieces.
"""

import json
from collections.abc import Iterator
from datetime import tzinfo
from functools import partial
from typing import Any

import numpy as np

from ppneo.arrays import Ints
from ppneo.formats.schedule_rows import Column, schedule_columns
from ppneo.plan.draft import Draft, objects
from ppneo.plan.local_times import iso_times
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import NEVER

_ROWS_AT_A_TIME = 500
"""Their text fits in the processor's cache."""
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
    pieces: list[str] = []
    piece_of_cell = np.empty((len(columns), len(jobs)), np.int32)
    for number, (label, column) in enumerate(zip(labels, columns.values(), strict=True)):
        # The column's first piece is null, which a place of `NONE` picks.
        piece_of_cell[number] = len(pieces) + 1 + column.place[jobs]
        pieces += _encoded([None, *column.values], label, are_lists=column.holds_lists)

    piece = objects(pieces)
    for first in range(0, len(jobs), _ROWS_AT_A_TIME):
        cells = piece_of_cell[:, first : first + _ROWS_AT_A_TIME].T.ravel()
        text = "".join(piece[cells].tolist())
        yield text if first else text.removeprefix(_BETWEEN_ROWS)
    if len(jobs):
        yield "}"


def _encoded(values: list[Any], label: str, *, are_lists: bool) -> list[str]:
    """Each value as JSON, after the label."""
    if are_lists:
        return [label + json.dumps(value) for value in values]
    # One call for all is much quicker. JSON escapes line feeds in text, so only those of the separator are split at.
    between_brackets = json.dumps(values, allow_nan=False, separators=(f"\n{label}", ""))[1:-1]
    return (label + between_brackets).split("\n")
