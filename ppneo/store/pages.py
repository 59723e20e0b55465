"""Reads what `ppneo web` shows, a screenful at a time. The statements are in `cypher/web/`."""

import math
from collections.abc import Sequence
from datetime import tzinfo
from typing import Any, NamedTuple

from ppneo.plan.times import HOUR
from ppneo.store.batches import in_batches
from ppneo.store.database import Database, Run
from ppneo.store.facts import Job, moment, typed_moment

MOST_SUMMED = 5_000
"""The jobs of a project that are read for its line. A larger one shows no totals."""


class Pulse(NamedTuple):
    """What the graph says of its own state. If none of it has changed, neither has the schedule."""

    has_writer: bool
    synced_at: int | None
    """In milliseconds since 1970, like `forecast_at`."""
    as_of: int | None
    edits_waiting: int
    forecast_at: int | None
    baselines: list[str]


class OwnTime(NamedTuple):
    """A person, as far as leave is concerned."""

    name: str
    calendar: str | None
    is_shared: bool
    """Whether anybody or anything else follows that calendar."""
    roles_have_calendars: bool
    taken_ids: list[str]
    """Of calendars, those that start with the person's id."""


def pulse(database: Database) -> Pulse:
    return Pulse(**database.read("web/pulse")[0])


def count_jobs(database: Database) -> int:
    """At once, from Neo4j's own counts, which include other programs' nodes."""
    return int(database.read("reports/outline_size")[0]["jobs"])


def projects(database: Database, zone: tzinfo, skip: int, most: int) -> list[Job]:
    """Deliverables first, by id, each with the totals of what is inside it."""
    rows = map(_finite, database.read("web/projects", skip=skip, most=most, most_inside=MOST_SUMMED))
    return [
        row
        | {name: moment(row[name], zone) for name in ("start", "finish")}
        | {"deadline": typed_moment(row["deadline"], zone, end_of_day=True), "forecast": _forecast(row, zone)}
        for row in rows
    ]


def inputs(read: Run, zone: tzinfo, ids: Sequence[str]) -> dict[str, Job]:
    """The rows of `web/inputs`, by id. `deadline` stays as it was typed, for a form to show."""
    batches = in_batches(len(ids), lambda part: read("web/inputs", ids=ids[part]))
    rows = (_finite(row) for batch in batches for row in batch[0]["jobs"])
    return {row["id"]: row | _past(row, zone) | {"forecast": _forecast(row, zone)} for row in rows}


def link_lag(read: Run, id: str, on: str | None, type: str) -> Job:
    """`lag_hours` of the link by which one job waits for another, or None."""
    lag: Job = _finite(read("web/link_lag", id=id, on=on, type=type)[0])
    return lag


def awaited(database: Database, ids: Sequence[str], most: int) -> list[str]:
    """These jobs, and those on their critical chains."""
    return list(database.read("web/awaited", ids=ids, most=most)[0]["ids"]) if ids else []


def baseline_dates(database: Database, zone: tzinfo, token: str, ids: Sequence[str]) -> dict[str, Job]:
    rows = database.read("web/baseline_dates", token=token, ids=ids)[0]["jobs"]
    return {row["id"]: {name: moment(row[name], zone) for name in ("start", "finish")} for row in rows}


def search(database: Database, kind: str, text: str, most: int) -> list[dict[str, Any]]:
    """`kind` is job, deliverable, role or person."""
    return [dict(row) for row in database.read("web/search", kind=kind, text=text, most=most)]


def workload(database: Database, zone: tzinfo, skip: int, most: int, most_weeks: int) -> list[dict[str, Any]]:
    rows = database.read("web/workload", timezone=str(zone), skip=skip, most=most, most_weeks=most_weeks)
    return list(map(_finite, rows))


def own_time(database: Database, person: str) -> OwnTime:
    return OwnTime(**database.read("web/own_time", id=person)[0])


def calendar_lines(database: Database, calendar: str) -> dict[str, Any]:
    """A calendar's properties, without its id and those that it lacks."""
    rows = database.read("reports/calendars", ids=[calendar])
    return {name: value for row in rows for name, value in dict(row).items() if value and name != "id"}


def _past(row: Job, zone: tzinfo) -> Job:
    """An appointment that has taken place has no `actual_finish`, so it is taken to have lasted as planned."""
    start = typed_moment(row["actual_start"], zone)
    finish = typed_moment(row["actual_finish"], zone, end_of_day=True)
    if row["done"] and start and not finish and row["duration_hours"]:
        finish = moment(int(start.timestamp() + row["duration_hours"] * HOUR), zone)
    return {"actual_start": start, "actual_finish": finish if row["done"] else None}


def _forecast(row: Job, zone: tzinfo) -> dict[str, Any] | None:
    if row["forecast"] is None:
        return None
    return {
        name: moment(value, zone) if name.startswith("finish") else value for name, value in row["forecast"].items()
    }


def _finite(value: Any) -> Any:
    """A row with None for NaN and infinity. A user can store them, but JSON cannot hold them."""
    if hasattr(value, "items"):
        return {name: _finite(each) for name, each in value.items()}
    if isinstance(value, list):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
