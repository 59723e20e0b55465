"""`--stable`: results that differ as little as they can from the stored ones."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints
from ppneo.plan.draft import Draft, is_set, objects
from ppneo.plan.times import HOUR, NEVER
from ppneo.scheduling import engine
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.stability import Dates, drift, edited, movable, simulate_around
from ppneo.store.declared_cypher import LABEL_BITS
from ppneo.store.results import INTERRUPTION, LABELS, Results, Waits
from ppneo.sync.options import Options

_CRITICAL = LABEL_BITS["Critical"]


class HeldStill(NamedTuple):
    results: Results
    drift_hours: Floats
    """For each node of the draft, how far its dates are from valid ones."""


def held_still(
    draft: Draft, analysis: Analysis, previous: Analysis, stored: Results, now: int, options: Options
) -> HeldStill | None:
    """Schedule the edited roles around the stored dates of the others. None if some work then no longer fits."""
    plan, net = analysis.plan, analysis.net
    row_of_node = draft.rows(plan.handle)[net.job]
    is_deliverable = plan.is_deliverable[net.job]
    dates = _stored_dates(stored, row_of_node, analysis)
    changes = Changes(previous.plan, previous.net, plan, net)
    is_edited = edited(changes, dates, now)
    is_held = ~is_deliverable & ~movable(changes, is_edited)
    timeline = simulate_around(net, analysis.urgency, is_held, dates, options.preemption, options.let_finish)
    if timeline.does_not_fit.any():
        return None

    fresh = Results.of(draft, plan, engine.results(analysis, timeline, options.zone))
    has_moved = fresh.differs(stored, "start") | fresh.differs(stored, "finish")
    keeps_results = np.zeros(len(draft), np.bool_)
    keeps_results[row_of_node[is_held | (is_deliverable & ~has_moved[row_of_node])]] = True
    keeps_results[row_of_node[is_edited]] = False
    drift_hours = np.bincount(row_of_node, drift(net, timeline, is_held, dates), len(draft)) / HOUR
    return HeldStill(_merged(draft, stored, fresh, keeps_results), drift_hours)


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
