"""`ppneo baseline` and `diff`, and the baselines that an import brings or the service saves."""

import logging
from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any

from ppneo.comparing.diff import diff
from ppneo.comparing.snapshot import Snapshot
from ppneo.errors import PpneoError
from ppneo.formats.json_baselines import records_of, snapshot_of
from ppneo.plan.baseline import Baseline
from ppneo.plan.values import quote
from ppneo.store import snapshots
from ppneo.store.baselines import (
    Listed,
    drop_baseline,
    find_baseline,
    list_baselines,
    name_is_taken,
    read_baseline,
    store_baseline,
)
from ppneo.store.database import Database
from ppneo.store.graph_format import check_format
from ppneo.store.journal import read_marks
from ppneo.store.schema import initialise

log = logging.getLogger(__name__)


def save(
    database: Database,
    name: str,
    zone: tzinfo,
    *,
    is_periodic: bool = False,
    between_batches: Callable[[], None] = lambda: None,
) -> dict[str, Any]:
    """Keep the stored plan and its dates under a name. Returns its row of `listed`."""
    if not isinstance(name, str) or not name.strip():
        raise PpneoError("Give the baseline a name, such as kickoff.")
    if not check_format(database).is_upgraded:
        initialise(database)
    if any(each.name == name for each in list_baselines(database)):
        raise name_is_taken(name)
    version = _stored(database, zone)
    baseline = Baseline(name, datetime.now(UTC), records_of(version), is_periodic)
    store_baseline(database, baseline, between_batches=between_batches)
    return _row(find_baseline(database, name), zone)


def listed(database: Database, zone: tzinfo) -> list[dict[str, Any]]:
    """The oldest first."""
    check_format(database)
    return [_row(each, zone) for each in list_baselines(database)]


def drop(database: Database, name: str) -> None:
    check_format(database)
    drop_baseline(database, find_baseline(database, name))


def compare(database: Database, name: str | None, zone: tzinfo) -> dict[str, Any]:
    """The diff between a baseline, by default the newest, and the stored schedule."""
    check_format(database)
    baseline = read_baseline(database, find_baseline(database, name))
    changes = diff(snapshot_of(baseline, zone), _stored(database, zone), baseline.file_prefix or "")
    return {"baseline": baseline.name, **changes}


def all_baselines(database: Database) -> list[Baseline]:
    return [read_baseline(database, each) for each in list_baselines(database)]


def bring_in(database: Database, baselines: Iterable[Baseline]) -> list[str]:
    """Store those of an imported file, and return a note on each that was not. Only a file's own is ever replaced."""
    stored, notes = {each.name: each for each in list_baselines(database)}, []
    for baseline in baselines:
        namesake = stored.get(baseline.name)
        if namesake is None or (namesake.file_prefix is not None and baseline.file_prefix is not None):
            store_baseline(database, baseline, replace=namesake is not None)
        elif abs(namesake.saved_at - baseline.saved_at) > timedelta(milliseconds=1):
            notes.append(f"Another baseline {quote(baseline.name)} is stored, and stays; drop it to get the file's.")
    return notes


def _stored(database: Database, zone: tzinfo) -> Snapshot:
    version = snapshots.read_snapshot(database, snapshots.whole_plan(database), zone)
    if not version.dates:
        raise PpneoError("No job has been scheduled yet; run `ppneo sync` first.")
    if read_marks(database.read, 1):
        log.warning("Some edits are not in the schedule yet; `ppneo sync` brings it up to date.")
    return version


def _row(listed: Listed, zone: tzinfo) -> dict[str, Any]:
    return {
        "name": listed.name,
        "saved_at": listed.saved_at.astimezone(zone).replace(microsecond=0),
        "as_of": listed.as_of and listed.as_of.astimezone(zone),
        "jobs": listed.jobs,
    }
