"""Stores the turns that `improve` has found. They are plan data, so this is an edit: it needs no lease."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ppneo.arrays import Flags
from ppneo.plan.draft import Draft
from ppneo.plan.model import Kind
from ppneo.plan.properties import TURN_INPUTS, TURN_ROLE
from ppneo.store.batches import BATCH_SECONDS, in_batches
from ppneo.store.database import Database
from ppneo.threads import outcome

_PATIENCE_SECONDS = 30


def other_turns(old: Draft, new: Draft) -> Flags:
    """By row: whether two versions of a draft differ in an activity's turn or its chosen candidate."""
    differs = np.logical_or.reduce([old.column(name) != new.column(name) for name in TURN_INPUTS])
    has_other_turn: Flags = differs & old.having(Kind.ACTIVITY)
    return has_other_turn


def write_turns(database: Database, draft: Draft, is_wanted: Flags, most_at_once: int) -> None:
    """Store those of some rows. Ctrl-C takes effect only once all are written, as half an order may be a bad one."""
    rows = np.flatnonzero(is_wanted)

    def write(part: slice) -> None:
        parameters = {
            "handles": draft.handle[rows[part]].tolist(),
            "ids": draft.text_ids(rows[part]),
            "turns": draft.column("turn")[rows[part]].tolist(),
            "roles": draft.column(TURN_ROLE)[rows[part]].tolist(),
        }
        database.write(
            lambda run: run("improve/write_turns", **parameters), seconds=BATCH_SECONDS, patience=_PATIENCE_SECONDS
        )

    with ThreadPoolExecutor(1) as thread:
        outcome(thread.submit(list, in_batches(len(rows), write, most=most_at_once)))
