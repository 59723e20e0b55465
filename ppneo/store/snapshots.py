"""Reads the stored plan together with its dates: all of it, or the components that some edits could change."""

import logging
from collections.abc import Collection
from datetime import tzinfo

import numpy as np

from ppneo.arrays import Ints, distinct
from ppneo.comparing.snapshot import Dated, Snapshot
from ppneo.plan.properties import MADE
from ppneo.store import components
from ppneo.store.batches import handles, records
from ppneo.store.database import Database
from ppneo.store.schedules import read_schedules
from ppneo.store.transfer import load_nodes

_ATTEMPTS = 3

log = logging.getLogger(__name__)


def whole_plan(database: Database) -> Ints:
    """Its jobs and roles, and the people and calendars that they use."""
    return handles(database.read, "baselines/read_used")


def around(database: Database, ids: Collection[str], edited: Collection[str]) -> Ints:
    """The nodes with these ids, and their whole components. A calendar reaches its followers only if it is `edited`."""
    found = database.read("baselines/read_mentioned", ids=list(ids), edited=list(edited))[0]
    named, seeds = (distinct(np.array(found[name], np.int64)) for name in ("handles", "seeds"))
    if not len(seeds):
        return named
    draft, shared, _ = components.pull(database.read, [], seeds)
    return distinct(np.concatenate([named, draft.handle, shared.handle]))


def read_snapshot(database: Database, nodes: Ints, zone: tzinfo) -> Snapshot:
    """Neo4j has no snapshots. So this reads again, a few times at most, if a sync wrote to these nodes meanwhile."""
    for _ in range(_ATTEMPTS):
        schedules = read_schedules(database.read)
        draft = load_nodes(database, nodes, also=[MADE])
        rows = [row for batch in records(database.read, "baselines/read_results", nodes) for row in batch["rows"]]
        keys = {key for _, key, *_ in rows if key in schedules}
        afterwards = read_schedules(database.read, keys)
        if all(afterwards.get(key) == schedules[key] and not schedules[key].writing for key in keys):
            break
    else:
        log.warning("A sync kept writing while the schedule was read, so some dates may be of different moments.")

    dates = {}
    for id, key, start, finish, segments, wait, interrupted_by, is_critical, problem, chosen_role in rows:
        if key in schedules and (as_of := schedules[key].as_of) is not None:
            awaited, reason = wait or (None, None)
            others = tuple(sorted(filter(None, interrupted_by)))
            dates[id] = Dated(
                as_of, start, finish, tuple(segments), awaited, reason, others, is_critical, problem, chosen_role
            )
    return Snapshot(draft, dates, zone)
