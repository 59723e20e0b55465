"""From pulled components to what must be written for them. It is all in memory: `ComponentSync` reads and writes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints, Objects, totals
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.policy import most_urgent_first
from ppneo.scheduling.replay import replay, whole_run
from ppneo.store.amended_results import PlanAndSchedule, changed_results, with_changes
from ppneo.store.differences import Differences
from ppneo.store.results import Results
from ppneo.store.schedules import ScheduleNode
from ppneo.sync.options import Options
from ppneo.sync.plan_cache import CachedPlan, TrueSchedule
from ppneo.sync.pulling import Pulled
from ppneo.sync.stable import held_still
from ppneo.sync.write_groups import WriteGroup, groups_to_write


class Update(NamedTuple):
    differences: Differences
    groups: list[WriteGroup]
    once_written: CachedPlan


class _Scheduled(NamedTuple):
    true_schedule: TrueSchedule | None
    results: Results
    drift_hours: Floats | None = None
    """For each component, or NaN if it has its true schedule."""
    changed: Results | None = None
    """If it is known: those of the results that may differ from the stored ones."""


def update(
    pulled: Pulled, now: int, options: Options, stable_hours: float | None = None, *, keeps_run: bool = True
) -> Update:
    """`stable_hours` is the drift up to which work is held still. With None, it is always the true schedule.

    The scheduler's run takes much memory, and only a later edit needs it. Without `keeps_run` it is let go early.
    """
    stored, amendment = pulled.stored, pulled.amendment
    plan = (amendment and amendment.plan) or validate(stored.draft, options.zone, stored.repeated, stored.shared)
    if pulled.cached:
        analysis, changes = engine.analyse_changes(plan, now, pulled.cached.analysis)
    else:
        analysis, changes = engine.analyse(plan, now), None
    scheduled = _schedule(pulled, analysis, changes, options, stable_hours)
    if not keeps_run:
        scheduled = scheduled._replace(true_schedule=None)

    keys = stored.grouping.key_of_each_node()
    differences = _differences(pulled, scheduled, keys)
    result_fingerprints = _result_fingerprints(pulled, scheduled.results, differences)
    schedules = schedule_nodes(pulled, result_fingerprints, now, options, scheduled.drift_hours)
    groups = groups_to_write(stored.draft, stored.grouping, differences.changed, schedules, pulled.schedules)

    # Every node will have its new key, so no components will need to be written together any more.
    as_written = replace(
        stored,
        draft=replace(stored.draft, values=stored.draft.values | {"component": keys}),
        grouping=replace(stored.grouping, write_group=stored.grouping.component),
    )
    by_key = {schedule.key: schedule for schedule in schedules}
    cached = CachedPlan(as_written, analysis, scheduled.true_schedule, scheduled.results, result_fingerprints, by_key)
    return Update(differences, groups, cached)


def schedule_nodes(
    pulled: Pulled, result_fingerprints: Ints, now: int, options: Options, drift_hours: Floats | None = None
) -> list[ScheduleNode]:
    """The Schedule node that each component should have."""
    grouping = pulled.stored.grouping
    of_plan = totals(grouping.component, pulled.stored.fingerprints, len(grouping.keys)) + options.fingerprint
    of_results = totals(grouping.component, result_fingerprints, len(grouping.keys))
    sizes = np.bincount(grouping.component)
    drifts = np.full(len(sizes), np.nan) if drift_hours is None else drift_hours
    return [
        ScheduleNode(
            key=key,
            as_of=now,
            writing=False,
            plan_fingerprint=int(of_plan[component]),
            results_fingerprint=int(of_results[component]),
            nodes=int(sizes[component]),
            is_disconnected=bool(grouping.is_disconnected[component]),
            drift_hours=None if np.isnan(drifts[component]) else float(drifts[component]),
        )
        for component, key in enumerate(grouping.keys)
    ]


def _schedule(
    pulled: Pulled, analysis: Analysis, changes: Changes | None, options: Options, stable_hours: float | None
) -> _Scheduled:
    held = None
    if stable_hours is not None and changes:
        as_found = schedule_nodes(pulled, pulled.result_fingerprints, analysis.net.now, options)
        held = held_still(pulled, as_found, analysis, changes, options, stable_hours)
    if held is None:
        return _truly_scheduled(pulled, analysis, changes, options)
    needs_true_schedule = np.isnan(held.drift_hours)[pulled.stored.grouping.component]
    results = held.results
    if needs_true_schedule.any():
        true_results = _truly_scheduled(pulled, analysis, changes, options).results
        results = results.updated(results.handle, true_results.select(needs_true_schedule))
    return _Scheduled(None, results, held.drift_hours)


def _truly_scheduled(pulled: Pulled, analysis: Analysis, changes: Changes | None, options: Options) -> _Scheduled:
    """Go on from the cached run and from the cached results, as far as there are any."""
    cached = pulled.cached
    old = cached.true_schedule if cached else None
    policy = most_urgent_first(analysis.net, analysis.urgency, options.preemption, options.let_finish)
    if old and changes:
        run = replay(old.run, changes, analysis.layout.upward, policy)
    else:
        run = whole_run(analysis.net, policy)
    new = TrueSchedule(run, engine.results(analysis, run.timeline, options.zone))
    if not (cached and old and pulled.amendment):
        return _Scheduled(new, Results.of(pulled.stored.draft, analysis.plan, new.schedule))
    changed = changed_results(
        PlanAndSchedule(cached.analysis.plan, old.schedule), PlanAndSchedule(analysis.plan, new.schedule)
    )
    return _Scheduled(new, with_changes(pulled.results, changed), changed=changed)


def _differences(pulled: Pulled, scheduled: _Scheduled, keys: Objects) -> Differences:
    draft = pulled.stored.draft
    if scheduled.changed is None:
        return Differences(draft, pulled.results, scheduled.results, keys)
    is_compared = np.zeros(len(draft), np.bool_)
    is_compared[draft.rows(scheduled.changed.handle)] = True
    return Differences(draft, pulled.results.select(is_compared), scheduled.changed, keys[is_compared])


def _result_fingerprints(pulled: Pulled, results: Results, differences: Differences) -> Ints:
    """Hashing a million results takes a second, so after an amendment only the changed ones are."""
    if not pulled.amendment:
        return results.fingerprints
    fingerprints = pulled.result_fingerprints.copy()
    fingerprints[differences.changed] = results.select(differences.changed).fingerprints
    return fingerprints
