"""What is stored about jobs, for the chart and for `ppneo why`."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from datetime import datetime, tzinfo
from functools import lru_cache
from typing import Any

from ppneo.plan.times import DAWN, HORIZON, parse_time, to_datetime, to_seconds
from ppneo.plan.values import parse_flag, parse_number
from ppneo.scheduling.explanation import Dependency, ScheduledJob
from ppneo.store.batches import in_batches
from ppneo.store.database import Database
from ppneo.store.graph_format import check_format

Job = dict[str, Any]
"""A row of a statement, such as `reports/facts`, in which every time is a datetime. What a job lacks is None."""

_RESULT_TIMES = ("as_of", "start", "finish", "earliest_finish", "latest_finish", "due")
_MOMENTS_KEPT = 4096
"""Many jobs share a time."""

log = logging.getLogger(__name__)


def charted(database: Database, project: str | None, role: str | None, most: int) -> list[str]:
    """The ids of the jobs that a chart of this project or role shows, or of all jobs."""
    check_format(database)
    return list(database.read("reports/charted", project=project, role=role, most=most)[0]["ids"])


def facts(database: Database, zone: tzinfo, ids: Sequence[str]) -> dict[str, Job]:
    """A row for each of these jobs that exists, by id."""
    batches = in_batches(len(ids), lambda part: database.read("reports/facts", ids=ids[part]))
    jobs = {row["id"]: _job(row, zone) for batch in batches for row in batch[0]["jobs"]}
    if any(job["writing"] for job in jobs.values()):
        log.warning("A sync is halfway through this schedule; ask again when `ppneo status` shows no backlog.")
    return jobs


def scheduled_job(row: Job) -> ScheduledJob:
    """A row of `facts`, for a job that has dates, with named fields."""
    values = {field.name: row[field.name] for field in fields(ScheduledJob)}
    values["fixed_start"] = None if row["is_started"] and not row["is_appointment"] else row["fixed_start"]
    values["links"] = tuple(Dependency(**link) for link in row["links"])
    values |= {name: tuple(row[name]) for name in ("calendars", "interrupted_by")}
    return ScheduledJob(**values)


@lru_cache(maxsize=_MOMENTS_KEPT)
def moment(seconds: int | None, zone: tzinfo) -> datetime | None:
    """A time that ppneo stored, kept within the years that a datetime can hold."""
    return None if seconds is None else to_datetime(min(max(seconds, DAWN), HORIZON), zone)


def typed_moment(text: str | None, zone: tzinfo, *, end_of_day: bool = False) -> datetime | None:
    """A time that a user wrote. One that cannot be read counts as missing: the sync has made it a problem already."""
    if text is None:
        return None
    with suppress(ValueError):
        return moment(to_seconds(parse_time(text), zone, end_of_day=end_of_day), zone)
    return None


def _job(row: Job, zone: tzinfo) -> Job:
    return row | {
        **{name: moment(row[name], zone) for name in _RESULT_TIMES},
        "name": row["name"] or row["id"],
        "segments": [moment(time, zone) for time in row["segments"]],
        "deadline": typed_moment(row["deadline"], zone, end_of_day=True),
        "fixed_start": typed_moment(row["fixed_start"], zone),
        "calendars": list(filter(None, row["calendars"])),
        "links": sorted(map(_link, row["links"]), key=str),
    }


def _link(link: dict[str, Any]) -> dict[str, Any]:
    """A lag that cannot be read counts as none, as with `typed_moment`."""
    lag, elapsed = 0.0, False
    with suppress(ValueError):
        lag, elapsed = parse_number(link["lag_hours"] or 0), parse_flag(link["elapsed"] or False)
    return link | {"type": link["type"].strip(), "lag_hours": lag, "elapsed": elapsed}
