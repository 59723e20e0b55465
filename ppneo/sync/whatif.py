"""`ppneo whatif` and `advise`: edits that are made in memory, on a copy of the stored plan. They only ever read."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ppneo.comparing import advice
from ppneo.comparing.diff import diff
from ppneo.comparing.edits import apply
from ppneo.comparing.edits.lookup import Editing
from ppneo.comparing.snapshot import Snapshot, scheduled
from ppneo.errors import PpneoError
from ppneo.plan.draft import Draft
from ppneo.plan.model import Kind
from ppneo.plan.times import to_datetime
from ppneo.plan.values import quote
from ppneo.store import snapshots
from ppneo.store.database import Database
from ppneo.store.graph_format import check_format
from ppneo.store.lookup import find
from ppneo.store.schedules import read_schedules
from ppneo.sync.cycle_guard import cycles_of, refuse_new_cycle
from ppneo.sync.edit_values import ids_in
from ppneo.sync.edit_words import edit_in_words
from ppneo.sync.edits import prepare
from ppneo.sync.options import Options
from ppneo.threads import progress

NamedEdit = tuple[str, Mapping[str, Any]]
"""A name and values, as `edit()` takes them."""

log = logging.getLogger(__name__)


def whatif(database: Database, edits: Sequence[NamedEdit], options: Options) -> dict[str, Any]:
    """The diff between the stored schedule and the one that these edits and a sync would give."""
    check_format(database)
    mentioned = {id for _, values in edits for id in ids_in(values)}
    nodes = snapshots.around(database, mentioned, edited={str(values.get("id")) for _, values in edits})
    now, moves_everything = _now(database, options)
    if moves_everything:
        nodes = np.union1d(nodes, snapshots.whole_plan(database))
    stored = snapshots.read_snapshot(database, nodes, options.zone)
    after = _scheduled(edited(stored, edits), now, options)

    unedited = _scheduled(stored.draft, now, options)
    same_now = [id for id, dated in stored.dates.items() if dated.as_of == now and id in unedited.dates]
    if any(stored.dates[id].finish != unedited.dates[id].finish for id in same_now):
        log.warning("The stored schedule is behind its plan, or was made with other flags. That shows as moves too.")
    # Work that was never synced has no dates to compare with, but for those that it would get.
    return diff(replace(stored, dates={**unedited.dates, **stored.dates}), after)


def advise(database: Database, job: str, options: Options) -> dict[str, Any]:
    """The moves that make a job finish sooner, the best first. Each comes with its edits."""
    id = find(database, "job", job)
    now, _ = _now(database, options)
    stored = snapshots.read_snapshot(database, snapshots.around(database, [id], edited=[]), options.zone)
    before = _scheduled(stored.draft, now, options)
    finish, problem = before.dates[id].finish, before.dates[id].problem
    if finish is None:
        raise PpneoError(f"{quote(id)} cannot be scheduled: {problem}" if problem else f"{quote(id)} is done already.")

    moves, found = advice.moves(before, id), []
    with progress("Trying moves") as show_stage:
        for number, move in enumerate(moves, 1):
            show_stage(f"Trying move {number} of {len(moves)}")
            if outcome := advice.outcome(before, _scheduled(edited(before, move.edits), now, options), id):
                found.append({"move": move.sentence, "edits": [edit_in_words(*each) for each in move.edits], **outcome})
    return {
        "job": id,
        "finish": to_datetime(finish, options.zone),
        "tried": len(moves),
        "moves": sorted(found, key=advice.rank),
    }


def _now(database: Database, options: Options) -> tuple[int, bool]:
    """The given now, or else that of the last sync; and whether a sync from it would move what no edit touches."""
    stored = {each.as_of for each in read_schedules(database.read).values() if each.as_of is not None}
    if options.fixed_now is None:
        return max(stored, default=options.now()), False
    return options.now(), bool(stored - {options.now()})


def edited(version: Snapshot, edits: Sequence[NamedEdit]) -> Draft:
    """The plan after these edits. Raises PpneoError for the first edit that the graph would refuse."""
    plan, draft = Editing(version.draft, version.dates), version.draft
    for name, values in edits:
        calls, may_close_cycle, _ = prepare(name, values, lambda id: bool(plan.find(Kind.DELIVERABLE, id)))
        for call in calls:
            apply(plan, call.name, call.parameters)
        before, draft = draft, plan.draft()
        if may_close_cycle:
            refuse_new_cycle(cycles_of(draft), before=partial(cycles_of, before))
    return draft


def _scheduled(draft: Draft, now: int, options: Options) -> Snapshot:
    return scheduled(draft, now, options.zone, preemption=options.preemption, let_finish=options.let_finish)
