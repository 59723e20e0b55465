"""`--stable`: results that differ as little as they can from the stored ones."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints, totals
from ppneo.plan.draft import Draft, is_set, objects
from ppneo.plan.times import HOUR, NEVER
from ppneo.scheduling import engine
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.scheduler import Timeline
from ppneo.scheduling.stability import Dates, drift, edited, movable, simulate_around
from ppneo.store.declared_cypher import LABEL_BITS
from ppneo.store.results import INTERRUPTION, LABELS, Results, Waits
from ppneo.store.schedules import ScheduleNode
from ppneo.sync.options import Options
from ppneo.sync.pulling import Pulled

_CRITICAL = LABEL_BITS["Critical"]


class HeldStill(NamedTuple):
    results: Results
    drift_hours: Floats
    """For each component, how far its dates are from valid ones. With NaN it needs its true schedule instead."""


class _Attempt(NamedTuple):
    """A schedule in which some nodes count as edited."""

    is_edited: Flags
    is_held: Flags
    timeline: Timeline
    drift_hours: Floats
    """For each component. It is infinite where some work does not fit."""


def held_still(
    pulled: Pulled,
    as_found: list[ScheduleNode],
    analysis: Analysis,
    changes: Changes,
    options: Options,
    most_drift_hours: float,
) -> HeldStill | None:
    """Schedule the edited roles around the stored dates of the others. None if no component can be held like that.

    The passing of time is no edit: work that should have started by now stays put too, and adds to the drift. Only
    where that grows too large do its roles move as well. `as_found` has each component's fingerprints as pulled.
    """
    plan, net, draft = analysis.plan, analysis.net, pulled.stored.draft
    row_of_node = draft.rows(plan.handle)[net.job]
    component = pulled.stored.grouping.component[row_of_node]
    was_edited, may_hold = _history(pulled, as_found)
    if not may_hold.any():
        return None
    if pulled.cached and changes.old_net.now != net.now:
        unedited = engine.analyse(pulled.cached.analysis.validated, net.now) if was_edited.any() else analysis
        changes = Changes(unedited.plan, unedited.net, plan, net)
    dates = _stored_dates(pulled.results, row_of_node, analysis)

    def attempt(is_edited: Flags) -> _Attempt:
        is_held = ~plan.is_deliverable[net.job] & ~movable(changes, is_edited)
        timeline = simulate_around(net, analysis.urgency, is_held, dates, options.preemption, options.let_finish)
        drift_hours = totals(component, drift(net, timeline, is_held, dates), len(as_found)) / HOUR
        drift_hours[component[timeline.does_not_fit]] = np.inf
        return _Attempt(is_edited, is_held, timeline, drift_hours)

    lacks_dates = ~net.is_gate & (dates.finish == NEVER)
    tried = attempt((edited(changes, dates, net.now) & was_edited[component]) | lacks_dates)
    must_catch_up = tried.is_held & (dates.start < net.now) & (tried.drift_hours > most_drift_hours)[component]
    if must_catch_up.any():
        tried = attempt(tried.is_edited | must_catch_up)

    is_kept = may_hold & (tried.drift_hours <= most_drift_hours)
    if not is_kept.any():
        return None
    results = _results(pulled, analysis, row_of_node, tried, options)
    return HeldStill(results, np.where(is_kept, tried.drift_hours, np.nan))


def _history(pulled: Pulled, as_found: list[ScheduleNode]) -> tuple[Flags, Flags]:
    """For each component: whether its plan has changed since it was written, and whether any of it may be held.

    An edited one must have been in the cached plan, or the edit cannot be told. Any other must be in memory too, and
    have the results that were written.
    """
    draft, grouping = pulled.stored.draft, pulled.stored.grouping
    was_edited, may_hold = np.ones(len(as_found), np.bool_), np.zeros(len(as_found), np.bool_)
    if pulled.cached is None or any(schedule.writing for schedule in pulled.schedules.values()):
        return was_edited, may_hold
    may_hold[grouping.component[pulled.cached.plan.draft.rows(draft.handle) != NONE]] = True
    for component, found in enumerate(as_found):
        stored = pulled.schedules.get(found.key)
        if stored and stored.plan_fingerprint == found.plan_fingerprint:
            was_edited[component] = False
            has_own_results = stored.results_fingerprint == found.results_fingerprint
            may_hold[component] = has_own_results and found.key in pulled.cached_keys
    return was_edited, may_hold


def _results(pulled: Pulled, analysis: Analysis, row_of_node: Ints, tried: _Attempt, options: Options) -> Results:
    """Held activities keep their stored results, and so do the deliverables that have not moved, unless edited."""
    plan, draft, stored = analysis.plan, pulled.stored.draft, pulled.results
    fresh = Results.of(draft, plan, engine.results(analysis, tried.timeline, options.zone))
    has_moved = fresh.differs(stored, "start") | fresh.differs(stored, "finish")
    is_deliverable = plan.is_deliverable[analysis.net.job]
    keeps_results = np.zeros(len(draft), np.bool_)
    keeps_results[row_of_node[tried.is_held | (is_deliverable & ~has_moved[row_of_node])]] = True
    keeps_results[row_of_node[tried.is_edited]] = False
    return _merged(draft, stored, fresh, keeps_results)


def _stored_dates(stored: Results, rows: Ints, analysis: Analysis) -> Dates:
    def seconds(name: str) -> Ints:
        return np.nan_to_num(stored.columns[name][rows], nan=NEVER, neginf=NEVER).astype(np.int64)

    segments = stored.columns["segments"][rows]
    interruptions = []
    for node in np.flatnonzero(is_set(segments)).tolist():
        # A stored value of the wrong type was read as false.
        times = segments[node] or []
        stops, resumptions = times[1::2], times[2::2]
        interruptions += [(node, stop, resumption) for stop, resumption in zip(stops, resumptions, strict=False)]
    options = analysis.net.options
    is_chosen = (
        stored.columns["chosen_role"][rows[options["node"]]] == objects(analysis.plan.roles.ids)[options["role"]]
    )
    return Dates(seconds("start"), seconds("finish"), np.array(interruptions, np.int64).reshape(-1, 3), is_chosen)


def _merged(draft: Draft, stored: Results, fresh: Results, keeps_results: Flags) -> Results:
    """The stored results for some nodes and fresh ones for the others.

    Slack and critical chains belong to a whole schedule, so they stay as they were until the next true one.
    """
    columns = {name: np.where(keeps_results, stored.columns[name], column) for name, column in fresh.columns.items()}
    has_dates = ~np.isnan(columns["finish"])
    columns["latest_finish"] = np.where(has_dates, np.fmax(stored.columns["latest_finish"], columns["finish"]), np.nan)
    was_critical = stored.columns[LABELS].astype(np.int64) & _CRITICAL
    other_labels = columns[LABELS].astype(np.int64) & ~_CRITICAL
    columns[LABELS] = (other_labels | was_critical * has_dates).astype(np.float64)
    merged = replace(fresh, columns=columns)

    source, target = draft.rows(stored.waits.source), draft.rows(stored.waits.target)
    target_stayed = ~merged.differs(stored, "finish")[target]
    is_still_true = (target >= 0) & (target_stayed | (stored.waits.reason == INTERRUPTION))
    kept_waits = stored.waits.where(keeps_results[source] & is_still_true)
    fresh_waits = fresh.waits.where(~keeps_results[draft.rows(fresh.waits.source)])
    return replace(merged, waits=Waits.joined(kept_waits, fresh_waits))
