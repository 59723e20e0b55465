"""Checks a sweep's findings before a pass acts on them.

A sweep also sees marked edits, and those have often been scheduled by the time that it reports them. Pulling a large
component again for nothing would hold up the next edit for seconds.
"""

import numpy as np

from ppneo.arrays import Ints, find
from ppneo.store.schedules import ScheduleNode, read_schedules
from ppneo.sync.component_sync import ComponentSync
from ppneo.sync.plan_cache import StoredPlan
from ppneo.sync.sweeper import NODES_AT_ONCE, SweptComponent, read_fingerprints

_ABSENT, _IN_ANOTHER_COMPONENT = 0, 1
"""Stand-ins for the fingerprint of a node that a component does not have."""


def still_changed(sync: ComponentSync, swept: dict[str, SweptComponent]) -> list[str]:
    """The keys of those components that need a pass after all."""
    schedules = read_schedules(sync.lease.database.read, swept)

    def is_scheduled(key: str, component: SweptComponent) -> bool:
        if key not in schedules:
            return False
        fingerprint = np.append(component.fingerprints, sync.options.fingerprint).sum()
        return schedules[key].is_for(fingerprint) or _raced_with_an_edit(sync, schedules[key], component)

    return [key for key, component in swept.items() if not is_scheduled(key, component)]


def _raced_with_an_edit(sync: ComponentSync, schedule: ScheduleNode, swept: SweptComponent) -> bool:
    """A sweep can race with an edit. Read the differing nodes again; true if they now match the cache."""
    found = sync.cache.largest([schedule.key])
    if found is None:
        return False
    cached, _ = found
    if cached.schedules != {schedule.key: schedule}:
        return False
    differing = _differing_nodes(cached.plan, swept)
    if not 0 < len(differing) <= NODES_AT_ONCE:
        return False

    draft, fingerprints = read_fingerprints(sync.lease.database.read, differing, sync.survey.repeated)
    fingerprints[draft.column("component") != schedule.key] = _IN_ANOTHER_COMPONENT
    as_stored = _look_up(draft.handle, fingerprints, differing)
    as_cached = _look_up(cached.plan.draft.handle, cached.plan.fingerprints, differing)
    return np.array_equal(as_stored, as_cached)


def _differing_nodes(cached: StoredPlan, swept: SweptComponent) -> Ints:
    as_cached = _look_up(cached.draft.handle, cached.fingerprints, swept.handles)
    changed_or_new = swept.handles[as_cached != swept.fingerprints]
    missed = cached.draft.handle[find(swept.handles, cached.draft.handle) < 0]
    return np.union1d(changed_or_new, missed)


def _look_up(handles: Ints, fingerprints: Ints, wanted: Ints) -> Ints:
    return np.append(fingerprints, _ABSENT)[find(handles, wanted)]
