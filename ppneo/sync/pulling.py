"""Reads what it takes to bring some components up to date: from the graph, or from the cache where that holds."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np

from ppneo.arrays import Ints, distinct, find
from ppneo.plan.amending import amend
from ppneo.plan.draft import Draft
from ppneo.plan.plan import Plan
from ppneo.plan.validation import RepeatedIds, validate
from ppneo.store import components, fingerprints, plans
from ppneo.store.database import Run
from ppneo.store.results import Results
from ppneo.store.schedules import ScheduleNode, read_schedules
from ppneo.sync.grouping import group
from ppneo.sync.plan_cache import CachedPlan, PlanCache, StoredPlan
from ppneo.sync.task import Task
from ppneo.threads import side_by_side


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
    amended_plan: Plan | None = None
    """The validated plan, if it is the cached one with other values. `results` is then the cached one too."""


def pull(read: Run, task: Task, cache: PlanCache, repeated: RepeatedIds, zone: tzinfo) -> Pulled:
    """Read as little as the task allows. The components leave the cache, and return to it once they are written."""
    cached, cached_keys = _still_valid(read, cache, task.keys)
    pulled = None
    if cached and task.from_marks and set(task.keys) == cached_keys == set(cached.schedules):
        pulled = _amend_cached(read, cached, task.nodes, repeated, zone)
    if pulled is None:
        trusted_keys = cached_keys if task.from_marks else set()
        pulled = _read_components(read, task, cached, trusted_keys, repeated)
    cache.forget(pulled.keys)
    return pulled


def _still_valid(read: Run, cache: PlanCache, keys: Collection[str]) -> tuple[CachedPlan | None, set[str]]:
    """The largest cached plan with any of these keys, and which those are, if their schedules are unchanged."""
    if found := cache.largest(keys):
        cached, cached_keys = found
        if read_schedules(read, cached_keys) == {key: cached.schedules[key] for key in cached_keys}:
            return cached, cached_keys
    return None, set()


def _read_components(
    read: Run, task: Task, cached: CachedPlan | None, trusted_keys: set[str], repeated: RepeatedIds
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
    return Pulled(plan, results, keys, read_schedules(read, keys), cached)


def _unedited(plan: StoredPlan, keys: set[str], edited: Ints) -> Draft:
    has_key = np.isin(plan.grouping.keys, list(keys))[plan.grouping.component]
    is_edited = find(edited, plan.draft.handle) >= 0
    return plan.draft.select(has_key & ~is_edited)


def _amend_cached(read: Run, cached: CachedPlan, edited: Ints, repeated: RepeatedIds, zone: tzinfo) -> Pulled | None:
    """The short way, for edits that changed nothing but the values of some jobs. None if more has changed."""
    old = cached.plan
    if repeated != old.repeated:
        return None
    is_edited = np.isin(old.draft.handle, edited)
    fresh, shared = plans.read_draft(read, edited), plans.read_shared(read, old.draft)
    if _structure(fresh) != _structure(old.draft.select(is_edited)) or _contents(shared) != _contents(old.shared):
        return None
    results_were_changed = Results.read(read, fresh.handle).fingerprints != cached.result_fingerprints[is_edited]
    if results_were_changed.any():
        return None

    draft = old.draft.with_values_of(fresh)
    amended = amend(cached.analysis.validated, draft, fresh.handle, lambda part: validate(part, zone, repeated, shared))
    if amended is None:
        return None
    node_fingerprints = old.fingerprints.copy()
    node_fingerprints[is_edited] = fingerprints.of_plan(fresh, shared, repeated)
    plan = StoredPlan(draft, shared, repeated, node_fingerprints, old.grouping)
    return Pulled(plan, cached.results, set(cached.schedules), cached.schedules, cached, amended)


def _structure(draft: Draft) -> object:
    """Which nodes there are and how they are linked, in a form that can be compared."""
    nodes = [column.tolist() for column in (draft.handle, draft.kind, draft.column("id"), draft.column("component"))]
    links = [
        (draft.link[row], draft.source[row], draft.target[row], sorted(draft.link_record(row).items()))
        for row in range(len(draft.link))
    ]
    return nodes, sorted(links)


def _contents(draft: Draft) -> object:
    """The same, with every value of the nodes."""
    return _structure(draft), [draft.record(row) for row in range(len(draft))]
