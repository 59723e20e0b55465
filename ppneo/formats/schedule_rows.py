"""A schedule as plain rows: what `ppneo.schedule` returns and `ppneo schedule --json` prints."""

from collections.abc import Callable, Iterator
from datetime import datetime, tzinfo
from functools import cache
from typing import Any

from ppneo.arrays import Ints
from ppneo.plan.draft import Draft
from ppneo.plan.plan import Plan
from ppneo.plan.properties import RESULTS, Result, ResultType
from ppneo.plan.schedule import Reason, Schedule
from ppneo.plan.times import NEVER, to_datetime


def schedule_rows(draft: Draft, plan: Plan, schedule: Schedule, zone: tzinfo) -> Iterator[dict[str, Any]]:
    """A row for each job, in the plan's order, with its results under the names that they have in the graph."""

    @cache
    def moment(seconds: int) -> datetime | None:
        return None if seconds == NEVER else to_datetime(seconds, zone)

    names = draft.column("name")[draft.rows(plan.handle)]
    columns: dict[str, list[Any]] = {
        "id": plan.ids,
        "name": [None if name is None else str(name) for name in names],
        "kind": ["Deliverable" if is_deliverable else "Activity" for is_deliverable in plan.is_deliverable.tolist()],
        "role": _ids(plan.roles.ids, schedule.role),
        "roles": _all_roles(plan, schedule),
    }
    for result in RESULTS:
        if result.in_json:
            columns[result.json_key] = _cells(result, schedule[result.name], plan, moment)
    for name in ("actual_start", "actual_finish"):
        columns[name] = list(map(moment, plan.inputs[name].tolist()))
    columns["waits_for"] = _ids(plan.ids, schedule.waits_for)
    columns["reason"] = [None if reason < 0 else Reason(reason).name.lower() for reason in schedule.reason.tolist()]
    columns["interrupted_by"] = _interrupted_by(plan, schedule)
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def _cells(result: Result, column: Any, plan: Plan, moment: Callable[[int], datetime | None]) -> list[Any]:
    """One result of every job as plain Python values, with None where a job has none."""
    match result.type:
        case ResultType.TIME:
            return list(map(moment, column.tolist()))
        case ResultType.HOURS | ResultType.NUMBER:
            unit = result.type.unit
            return [None if number == NEVER else number / unit for number in column.tolist()]
        case ResultType.COUNT:
            return [None if number == NEVER else number for number in column.tolist()]
        case ResultType.JOB:
            return _ids(plan.ids, column)
        case ResultType.TEXT | ResultType.TEXTS:
            return [column.get(job) for job in range(len(plan))]
        case ResultType.TIMES:
            return [list(map(moment, column[job])) if job in column else None for job in range(len(plan))]
        case ResultType.LABEL:
            return list(column.tolist())


def _ids(ids: list[str], places: Ints) -> list[str | None]:
    """The id at each place, or None for -1."""
    return [None if place < 0 else ids[place] for place in places.tolist()]


def _all_roles(plan: Plan, schedule: Schedule) -> list[list[str]]:
    """For each job, the ids of all the roles that do it."""
    ids = plan.roles.ids
    roles = [[] if role < 0 else [ids[role]] for role in schedule.role.tolist()]
    for job, role in zip(plan.teams.job.tolist(), plan.teams.role.tolist(), strict=True):
        if role != schedule.role[job]:
            roles[job].append(ids[role])
    return roles


def _interrupted_by(plan: Plan, schedule: Schedule) -> list[list[str]]:
    """For each job, the ids of those that interrupt it."""
    interrupted_by: list[list[str]] = [[] for _ in range(len(plan))]
    for job, other in zip(schedule.interruptions.job.tolist(), schedule.interruptions.other.tolist(), strict=True):
        interrupted_by[job].append(plan.ids[other])
    return interrupted_by
