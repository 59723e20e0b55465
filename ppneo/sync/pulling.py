"""Reads what it takes to bring some components up to date: from the graph, or from the cache where that holds."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, distinct, find
from ppneo.plan.amending import amend
from ppneo.plan.draft import Draft
from ppneo.plan.patching import comparable_links
from ppneo.plan.plan import Plan
from ppneo.plan.validation import RepeatedIds, validate
from ppneo.store import components, fingerprints, plans
from ppneo.store.amended_results import with_changes
from ppneo.store.batches import neighbours
from ppneo.store.database import Run
from ppneo.store.journal import UNSYNCED
from ppneo.store.results import Results
from ppneo.store.schedules import ScheduleNode, read_schedules
from ppneo.sync.grouping import group
from ppneo.sync.patched_plan import patched_plan, truly_edited
from ppneo.sync.plan_cache import CachedPlan, PlanCache, StoredPlan
from ppneo.sync.task import Task
from ppneo.threads import side_by_side


class Amendment(NamedTuple):
    """What need not be worked out again for cached components in which a few nodes were edited."""

    plan: Plan | None
    """None if it must be validated whole."""
    result_fingerprints: Ints


@dataclass(frozen=True)
class Pulled:
    """Whole components, as they are stored now."""

    stored: StoredPlan
    results: Results
    keys: set[str]
    """Every key that was asked for or met."""
    schedules: dict[str, ScheduleNode]
    cached: CachedPlan | None
    """What the cache held of the largest of them, to reuse its analysis."""
    cached_keys: set[str]
    """The keys of all that the cache held of them, in that plan or in others."""
    amendment: Amendment | None = None
    """If only the edited nodes were read. `results` are then the cached ones, and those of new nodes."""

    @property
    def result_fingerprints(self) -> Ints:
        return self.amendment.result_fingerprints if self.amendment else self.results.fingerprints


def pull(read: Run, task: Task, cache: PlanCache, repeated: RepeatedIds, zone: tzinfo) -> Pulled:
    """Read as little as the task allows. The components leave the cache, and return to it once they are written."""
    cached, cached_keys = _still_valid(read, cache, task.keys)
    pulled = None
    if cached and task.from_marks and _keys_with_work(read, task) == cached_keys == set(cached.schedules):
        pulled = _amend_cached(read, cached, task.nodes, repeated, zone)
    if pulled is None:
        trusted_keys = cached_keys if task.from_marks else set()
        pulled = _read_components(read, task, cache, cached, trusted_keys, repeated)
    cache.forget(pulled.keys)
    return pulled


def _keys_with_work(read: Run, task: Task) -> set[str]:
    """A mark has a placeholder for the key of a new node. That is work only if it has a Schedule node to remove."""
    keys = set(task.keys)
    return keys - {UNSYNCED} if UNSYNCED in keys and not read_schedules(read, [UNSYNCED]) else keys


def _still_valid(read: Run, cache: PlanCache, keys: Collection[str]) -> tuple[CachedPlan | None, set[str]]:
    """The largest cached plan with any of these keys, and which those are, if their schedules are unchanged."""
    if found := cache.largest(keys):
        cached, cached_keys = found
        if read_schedules(read, cached_keys) == {key: cached.schedules[key] for key in cached_keys}:
            return cached, cached_keys
    return None, set()


def _read_components(
    read: Run, task: Task, cache: PlanCache, cached: CachedPlan | None, trusted_keys: set[str], repeated: RepeatedIds
) -> Pulled:
    """Read the task's components and all that they are linked to, but for the unedited nodes of the trusted keys."""
    known = _unedited(cached.plan, trusted_keys, task.nodes) if cached and trusted_keys else components.EMPTY_DRAFT
    to_read = distinct(np.append(task.nodes, components.members(read, set(task.keys) - trusted_keys)))
    task.limits.check_size(len(to_read))

    def read_plan() -> components.Components:
        return components.pull(read, task.keys, to_read, known, stay_within=task.stay_within, limits=task.limits)

    def read_results() -> Results:
        results = Results.read(read, to_read)
        if task.skip_unchanged and task.keys:
            _ = results.fingerprints  # They will be needed, and the plan takes longer to read, so now there is time.
        return results

    whole_components, results = side_by_side(0 if task.stay_within else len(to_read), read_plan, read_results)
    draft, shared, keys = whole_components
    # New nodes have no key that tells whose they are, so a batch of them may not take in any others.
    if task.stay_within and not task.keys and (find(to_read, draft.handle) < 0).any():
        raise components.OverlapError

    was_read = draft.handle[find(known.handle, draft.handle) < 0]
    met_on_the_way = was_read[find(to_read, was_read) < 0]
    results = results.updated(was_read, Results.read(read, met_on_the_way))
    if cached and len(known):
        results = cached.results.updated(draft.handle, results)

    grouping = group(draft, shared, task.split)
    plan = StoredPlan(draft, shared, repeated, fingerprints.of_plan(draft, shared, repeated), grouping)
    return Pulled(plan, results, keys, read_schedules(read, keys), cached, cache.held(keys))


def _unedited(plan: StoredPlan, keys: set[str], edited: Ints) -> Draft:
    has_key = np.isin(plan.grouping.keys, list(keys))[plan.grouping.component]
    is_edited = find(edited, plan.draft.handle) >= 0
    return plan.draft.select(has_key & ~is_edited)


def _amend_cached(read: Run, cached: CachedPlan, edited: Ints, repeated: RepeatedIds, zone: tzinfo) -> Pulled | None:
    """The short way, which reads only the edited nodes. None if the edit reaches further than `with_edit` follows."""
    old = cached.plan
    if repeated != old.repeated:
        return None
    fresh = plans.read_draft(read, edited)
    new_nodes = fresh.handle[old.draft.rows(fresh.handle) == NONE]
    was_deleted = (old.draft.rows(edited) != NONE) & (fresh.rows(edited) == NONE)
    linking_to_new = neighbours(read, "sync/read_sources", new_nodes)
    if was_deleted.any() or (fresh.rows(linking_to_new) == NONE).any():
        return None
    pulled = with_edit(cached, fresh, Results.read(read, fresh.handle), zone)
    if pulled is None or _contents(plans.read_shared(read, pulled.stored.draft)) != _contents(old.shared):
        return None
    return pulled


def with_edit(cached: CachedPlan, fresh: Draft, fresh_results: Results, zone: tzinfo) -> Pulled | None:
    """The cached components, with some nodes as they are stored now.

    None if `patched_plan` cannot take those in, or if somebody has changed their results.
    """
    old = cached.plan
    row = old.draft.rows(fresh.handle)
    is_new = row == NONE
    if (fresh_results.fingerprints[~is_new] != cached.result_fingerprints[row[~is_new]]).any():
        return None
    stored = patched_plan(old, fresh)
    if stored is None:
        return None

    def validated(part: Draft) -> Plan:
        return validate(part, zone, old.repeated, old.shared)

    edited, has_same_links = truly_edited(old, fresh), stored.draft.source is old.draft.source
    plan = amend(cached.analysis.validated, stored.draft, edited, validated, has_same_links=has_same_links)
    results, result_fingerprints = cached.results, cached.result_fingerprints
    if is_new.any():
        results = with_changes(results, fresh_results.select(is_new))
        places = np.searchsorted(old.draft.handle, fresh.handle[is_new])
        result_fingerprints = np.insert(result_fingerprints, places, fresh_results.fingerprints[is_new])
    keys = set(cached.schedules)
    return Pulled(stored, results, keys, cached.schedules, cached, keys, Amendment(plan, result_fingerprints))


def _contents(draft: Draft) -> object:
    """The nodes with their values and links, in a form that can be compared."""
    records = [draft.record(row) for row in range(len(draft))]
    return draft.handle.tolist(), draft.kind.tolist(), records, comparable_links(draft, np.arange(len(draft.link)))
