"""`--stable`: results that differ as little as they can from the stored ones."""

from dataclasses import replace

import numpy as np

from ppneo.arrays import Flags, Floats, Ints
from ppneo.plan.draft import Draft, is_set
from ppneo.plan.times import HOUR, NEVER
from ppneo.scheduling import engine
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.stability import Dates, drift, edited, movable, simulate_around
from ppneo.store.results import CRITICAL, INTERRUPTION, Results
from ppneo.sync.options import Options


def held_still(
    draft: Draft, analysis: Analysis, previous: Analysis, stored: Results, now: int, options: Options
) -> tuple[Results, Floats] | None:
    """The results with other roles held still, and each node's drift in hours; None if some work no longer fits."""
    plan, net = analysis.plan, analysis.net
    rows = draft.rows(plan.handle)[net.job]
    dates = _dates(stored, rows)
    changes = Changes(previous.plan, previous.net, plan, net)
    touched = edited(changes, dates, now)
    held = ~plan.is_deliverable[net.job] & ~movable(changes, touched)
    timeline = simulate_around(net, analysis.urgency, held, dates, options.preemption)
    if timeline.misfit.any():
        return None

    fresh = Results.of(draft, plan, engine.results(analysis, timeline, options.zone))
    moved = fresh.differs(stored, "start") | fresh.differs(stored, "finish")
    kept = np.zeros(len(draft), np.bool_)
    kept[rows[held | (plan.is_deliverable[net.job] & ~moved[rows])]] = True
    kept[rows[touched]] = False
    hours = np.bincount(rows, drift(net, timeline, held, dates), len(draft)) / HOUR
    return _merged(draft, stored, fresh, kept), hours


def _dates(stored: Results, rows: Ints) -> Dates:
    start, finish = (
        np.nan_to_num(stored.columns[name][rows], nan=NEVER, neginf=NEVER).astype(np.int64)
        for name in ("start", "finish")
    )
    segments = stored.columns["segments"][rows]
    interruptions = [
        (node, *gap)
        for node in np.flatnonzero(is_set(segments)).tolist()
        if segments[node]
        for gap in zip(segments[node][1::2], segments[node][2::2], strict=False)
    ]
    return Dates(start, finish, np.array(interruptions, np.int64).reshape(-1, 3))


def _merged(draft: Draft, stored: Results, fresh: Results, kept: Flags) -> Results:
    """Slack and chains belong to a whole schedule, so they stay as they were until the next."""
    columns = {name: np.where(kept, stored.columns[name], column) for name, column in fresh.columns.items()}
    dated = ~np.isnan(columns["finish"])
    columns["latest_finish"] = np.where(dated, np.fmax(stored.columns["latest_finish"], columns["finish"]), np.nan)
    was_critical = stored.columns["labels"].astype(np.int64) & CRITICAL
    columns["labels"] = (columns["labels"].astype(np.int64) & ~CRITICAL | was_critical * dated).astype(np.float64)
    merged = replace(fresh, columns=columns)

    source, target = draft.rows(stored.waits[:, 0]), draft.rows(stored.waits[:, 1])
    still_true = (target >= 0) & (~merged.differs(stored, "finish")[target] | (stored.waits[:, 2] == INTERRUPTION))
    waits = [stored.waits[kept[source] & still_true], fresh.waits[~kept[draft.rows(fresh.waits[:, 0])]]]
    return replace(merged, waits=np.concatenate(waits))
