"""The stored dates, read for export."""

from datetime import datetime

import numpy as np

from ppneo.arrays import Ints
from ppneo.errors import PpneoError
from ppneo.plan.times import DAWN, HORIZON, to_datetime
from ppneo.plan.values import quote
from ppneo.store.batches import handles, records
from ppneo.store.database import Database

Dated = tuple[str, str, list[datetime]]
"""A job's id, its name, and its start, stop, start, stop, ..."""


def load_dates(database: Database) -> dict[str, list[datetime]]:
    stored = handles(database.read, "transfer/read_handles", most=2**62)
    return {id: times for id, _, times in _dated(database, stored)}


def load_agenda(database: Database, id: str) -> tuple[str, list[Dated]]:
    """The name of a person or role, and their scheduled activities by start."""
    if not (found := database.read("transfer/read_agenda", id=id)):
        raise PpneoError(f"There is no person or role {quote(id)}; check the id.")
    activities = _dated(database, np.array(found[0]["handles"], np.int64))
    return found[0]["name"] or id, sorted(activities, key=lambda activity: (activity[2], activity[0]))


def _dated(database: Database, jobs: Ints) -> list[Dated]:
    return [
        (str(id), str(name), [to_datetime(min(max(time, DAWN), HORIZON)) for time in times])
        for batch in records(database.read, "transfer/read_dates", jobs)
        for id, name, times in batch["rows"]
    ]
