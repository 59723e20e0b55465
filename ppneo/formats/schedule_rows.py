"""A schedule as plain values: the rows that `ppneo.schedule` returns, and the columns behind them.

Many jobs share a value, so a column holds each value once. `schedule_json.py` prints the same columns.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, tzinfo
from itertools import chain, compress, islice
from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, with_last
from ppneo.plan.draft import Draft, is_set, objects
from ppneo.plan.plan import Plan
from ppneo.plan.properties import RESULTS, Result, ResultType
from ppneo.plan.schedule import Reason, Schedule
from ppneo.plan.times import NEVER, to_datetime

Convert = Callable[[Ints], Sequence[Any]]
"""Turns the engine's numbers into the values that users see."""


class Column(NamedTuple):
    values: Sequence[Any]
    place: Ints
    """For each job, the place of its value, or `NONE` if it has none."""
    holds_lists: bool = False

    def cells(self) -> list[Any]:
        """Each job's value, or None. A list is the job's own, so that a caller may change it."""
        cells: list[Any] = objects([*self.values, None])[self.place].tolist()
        return [None if cell is None else list(cell) for cell in cells] if self.holds_lists else cells


def schedule_rows(draft: Draft, plan: Plan, schedule: Schedule, zone: tzinfo) -> list[dict[str, Any]]:
    """A row for each job, in the plan's order."""

    def moments(times: Ints) -> list[datetime]:
        return [to_datetime(time, zone) for time in times.tolist()]

    columns = schedule_columns(draft, plan, schedule, moments)
    rows = zip(*(column.cells() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def schedule_columns(draft: Draft, plan: Plan, schedule: Schedule, moments: Convert) -> dict[str, Column]:
    """The results under the names that they have in the graph. `moments` gives the form of times."""
    columns = {
        "id": Column(plan.ids, np.arange(len(plan))),
        "name": _names(draft, plan),
        "kind": Column(["Activity", "Deliverable"], plan.is_deliverable.astype(np.int64)),
        "role": Column(plan.roles.ids, schedule.role),
        "roles": _all_roles(plan, schedule),
    }
    for result in RESULTS:
        if result.in_json:
            columns[result.json_key] = _result(result, schedule[result.name], plan, moments)
    for name in ("actual_start", "actual_finish"):
        columns[name] = _converted(plan.inputs[name], moments)
    columns["waits_for"] = _jobs(plan, schedule.waits_for)
    columns["reason"] = Column([reason.name.lower() for reason in Reason], schedule.reason)
    columns["interrupted_by"] = _interrupted_by(plan, schedule)
    return columns


def _result(result: Result, column: Any, plan: Plan, moments: Convert) -> Column:
    match result.type:
        case ResultType.TIME:
            return _converted(column, moments)
        case ResultType.HOURS | ResultType.NUMBER:
            unit = result.type.unit
            return _converted(column, lambda numbers: [number / unit for number in numbers.tolist()])
        case ResultType.COUNT:
            return _converted(column, np.ndarray.tolist)
        case ResultType.JOB:
            return _jobs(plan, column)
        case ResultType.TEXT | ResultType.TEXTS:
            return _of_few(column, len(plan), holds_lists=result.type is ResultType.TEXTS)
        case ResultType.TIMES:
            times = iter(moments(np.fromiter(chain.from_iterable(column.values()), np.int64)))
            lists = {job: list(islice(times, len(seconds))) for job, seconds in column.items()}
            return _of_few(lists, len(plan), holds_lists=True)
        case ResultType.LABEL:
            return Column([False, True], column.astype(np.int64))


def _converted(numbers: Ints, convert: Convert) -> Column:
    """Converts each different number once."""
    is_given = numbers != NEVER
    place = np.full(len(numbers), NONE)
    different, place[is_given] = np.unique(numbers[is_given], return_inverse=True)
    return Column(convert(different), place)


def _jobs(plan: Plan, jobs: Ints) -> Column:
    """The ids of these jobs. Only those that are named become values."""
    is_named = np.bincount(jobs[jobs != NONE], minlength=len(plan)) > 0
    return Column(list(compress(plan.ids, is_named.tolist())), with_last(np.cumsum(is_named) - 1, NONE)[jobs])


def _of_few(value_of_job: Mapping[int, Any], jobs: int, *, holds_lists: bool) -> Column:
    place = np.full(jobs, NONE)
    place[list(value_of_job)] = np.arange(len(value_of_job))
    return Column(list(value_of_job.values()), place, holds_lists)


def _names(draft: Draft, plan: Plan) -> Column:
    names = draft.column("name")[draft.rows(plan.handle)]
    has_name = is_set(names)
    return Column(list(map(str, names[has_name])), np.where(has_name, np.cumsum(has_name) - 1, NONE))


def _all_roles(plan: Plan, schedule: Schedule) -> Column:
    """For each job, the ids of all the roles that do it."""
    ids = plan.roles.ids
    alone = [[], *([id] for id in ids)]
    place = schedule.role + 1
    teams = {job: list(alone[place[job]]) for job in plan.teams.job.tolist()}
    for job, role in zip(plan.teams.job.tolist(), plan.teams.role.tolist(), strict=True):
        if role != schedule.role[job]:
            teams[job].append(ids[role])
    place[list(teams)] = len(alone) + np.arange(len(teams))
    return Column([*alone, *teams.values()], place, holds_lists=True)


def _interrupted_by(plan: Plan, schedule: Schedule) -> Column:
    """For each job, the ids of those that interrupt it."""
    others = defaultdict(list)
    for job, other in zip(schedule.interruptions.job.tolist(), schedule.interruptions.other.tolist(), strict=True):
        others[job].append(plan.ids[other])
    place = np.zeros(len(plan), np.int64)
    place[list(others)] = 1 + np.arange(len(others))
    return Column([[], *others.values()], place, holds_lists=True)
