"""Baselines in the graph: a `Baseline` node that `KEEPS` a record for each node that the plan had.

Nothing links them to the plan, so they outlive its jobs, lock none of them and join no components. A baseline is
written in batches without its label, and gets that last, so a reader sees it whole or not at all.
"""

import json
import secrets
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, NamedTuple

from ppneo import settings
from ppneo.errors import PpneoError
from ppneo.plan.baseline import RESULT_TIMES, Baseline
from ppneo.plan.model import JOB
from ppneo.plan.values import quote
from ppneo.store.batches import BATCH_SECONDS, handles, in_batches, records
from ppneo.store.database import Database
from ppneo.store.errors import StoreError
from ppneo.store.transfer import with_native_times

ABANDONED_AFTER_SECONDS = 3 * BATCH_SECONDS
"""A save that has written nothing for so long was killed."""
_LINKS_WITH_VALUES = "ppneo_links"
_JOB_LABELS = [kind.label for kind in JOB]
_MOST_NAMED = 10


class Listed(NamedTuple):
    """A row of `ppneo baseline list`. The token tells it from a later one of the same name."""

    token: str
    name: str
    saved_at: datetime
    as_of: datetime | None
    jobs: int
    is_periodic: bool
    file_prefix: str | None


def list_baselines(database: Database) -> list[Listed]:
    """The oldest first."""
    found = []
    for row in database.read("baselines/list"):
        saved_at = datetime.fromtimestamp(row["saved_at"] / 1000, UTC)
        as_of = None if row["as_of"] is None else datetime.fromtimestamp(row["as_of"], UTC)
        found.append(Listed(**row)._replace(saved_at=saved_at, as_of=as_of))
    return found


def find_baseline(database: Database, name: str | None) -> Listed:
    """The one with this name, or for None the newest."""
    listed = list_baselines(database)
    if not listed:
        named = "" if name is None else f" {quote(name)}"
        raise PpneoError(f"There is no baseline{named}; `ppneo baseline save NAME` keeps today's schedule as one.")
    if found := [each for each in listed if name in (None, each.name)]:
        return found[-1]
    newest = ", ".join(quote(each.name) for each in listed[: -_MOST_NAMED - 1 : -1])
    raise PpneoError(f"There is no baseline {quote(name)}; choose one of {newest}.")


def read_baseline(database: Database, listed: Listed) -> Baseline:
    stored = handles(database.read, "baselines/read_handles", token=listed.token)
    batches = records(database.read, "baselines/read_records", stored)
    found = [_record(dict(row)) for batch in batches for row in batch["rows"]]
    if listed not in list_baselines(database):
        raise PpneoError(f"The baseline {quote(listed.name)} was dropped while it was read; choose another.")
    return Baseline(listed.name, listed.saved_at, found, listed.is_periodic, listed.file_prefix)


def store_baseline(
    database: Database, baseline: Baseline, *, replace: bool = False, between_batches: Callable[[], None] = lambda: None
) -> None:
    """`replace` lets it take the place of one with the same name."""
    token = secrets.token_hex(8)

    def write(name: str, **parameters: Any) -> list[Any]:
        return database.write_quietly(lambda run: run(name, token=token, **parameters), seconds=BATCH_SECONDS)

    def write_part(part: slice) -> None:
        between_batches()
        write("baselines/add_records", rows=[_properties(record) for record in baseline.records[part]])

    try:
        write("baselines/begin")
        list(in_batches(len(baseline.records), write_part))
        published = write("baselines/publish", properties=_head(baseline), replace=replace)
    except BaseException:
        # If this fails too, it is deleted as abandoned.
        with suppress(StoreError):
            write("baselines/withdraw")
        raise
    delete_leftovers(database)
    if not published:
        raise PpneoError(f"Saving the baseline {quote(baseline.name)} stalled for too long; save it again.")
    if not published[0]["is_free"]:
        raise name_is_taken(baseline.name)


def name_is_taken(name: str) -> PpneoError:
    return PpneoError(f"There is a baseline {quote(name)} already; choose another name, or drop that one first.")


def drop_baseline(database: Database, listed: Listed) -> None:
    database.write_quietly(lambda run: run("baselines/withdraw", token=listed.token), seconds=BATCH_SECONDS)
    delete_leftovers(database)


def delete_leftovers(database: Database) -> None:
    """The records of baselines that were dropped, or whose saving was cut short."""
    limits = {"abandoned_after": ABANDONED_AFTER_SECONDS, "most": settings.batch_size()}
    while database.read("baselines/any_leftovers", **limits)[0]["found"]:
        database.write_quietly(lambda run: run("baselines/delete_leftovers", **limits), seconds=BATCH_SECONDS)


def _head(baseline: Baseline) -> dict[str, Any]:
    nows = {record["as_of"] for record in baseline.records if "as_of" in record}
    return {
        "name": baseline.name,
        "saved_at": baseline.saved_at,
        "as_of": max(map(datetime.fromisoformat, nows), default=None),
        "jobs": sum(record["kind"] in _JOB_LABELS for record in baseline.records),
        "periodic": baseline.is_periodic or None,
        "file_prefix": baseline.file_prefix,
    }


def _properties(record: Mapping[str, Any]) -> dict[str, Any]:
    """Neo4j holds no maps, so links that have properties are stored as ids, and once more as JSON."""
    properties = with_native_times(record)
    with_values: dict[str, Any] = {}
    for name, value in record.items():
        if name in RESULT_TIMES:
            is_list = isinstance(value, list)
            properties[name] = list(map(datetime.fromisoformat, value)) if is_list else datetime.fromisoformat(value)
        elif isinstance(value, dict):
            properties[name], with_values[name] = value["id"], value
        elif isinstance(value, list) and any(isinstance(each, dict) for each in value):
            properties[name] = [each["id"] if isinstance(each, dict) else each for each in value]
            with_values[name] = value
    return properties | {_LINKS_WITH_VALUES: json.dumps(with_values)} if with_values else properties


def _record(properties: dict[str, Any]) -> dict[str, Any]:
    with_values: dict[str, Any] = json.loads(properties.pop(_LINKS_WITH_VALUES, "{}"))
    return properties | with_values
