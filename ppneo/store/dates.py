"""Reads the stored schedule, for an export or an agenda."""

from datetime import datetime
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints
from ppneo.errors import PpneoError
from ppneo.plan.times import DAWN, HORIZON, to_datetime
from ppneo.plan.values import quote
from ppneo.store.batches import handles, records
from ppneo.store.database import Database


class DatedJob(NamedTuple):
    id: str
    name: str
    times: list[datetime]
    """Its start, stop, start, stop, ..."""


def load_dates(database: Database) -> dict[str, list[datetime]]:
    """The times of every scheduled job, by id."""
    stored = handles(database.read, "transfer/read_handles", most=2**62)
    return {job.id: job.times for job in _dated(database, stored)}


def load_chosen_roles(database: Database) -> dict[str, str]:
    """The id of the candidate that does each activity with candidates, by the activity's id."""
    return {str(id): role for id, role in database.read("transfer/read_chosen_roles")[0]["rows"]}


def load_agenda(database: Database, id: str) -> tuple[str, list[DatedJob]]:
    """The name of a person or role, and their scheduled activities by start."""
    if not (found := database.read("transfer/read_agenda", id=id)):
        raise PpneoError(f"There is no person or role {quote(id)}; check the id.")
    activities = _dated(database, np.array(found[0]["handles"], np.int64))
    return found[0]["name"] or id, sorted(activities, key=lambda activity: (activity.times, activity.id))


def _dated(database: Database, jobs: Ints) -> list[DatedJob]:
    """Those of the nodes that have dates. A time that was set by hand is kept within what a datetime can hold."""
    return [
        DatedJob(str(id), str(name), [to_datetime(min(max(time, DAWN), HORIZON)) for time in times])
        for batch in records(database.read, "transfer/read_dates", jobs)
        for id, name, times in batch["rows"]
    ]
