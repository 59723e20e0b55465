"""Results in the form that they are stored in, so that stored and computed ones compare column by column."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Flags, Floats, Ints, find, totals
from ppneo.plan.draft import Draft, objects
from ppneo.plan.hashing import combine
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Reason, Schedule
from ppneo.plan.times import HOUR, NEVER
from ppneo.store import fingerprints
from ppneo.store.database import Run
from ppneo.store.plans import records

TIMES = ("start", "finish", "latest_finish", "due", "earliest_finish")
NUMBERS = (*TIMES, "dependent_work_hours", "dependent_roles", "late_hours", "labels")
OTHERS = ("critical_path_via", "problem", "segments")
CRITICAL, LATE, PROBLEM = 1, 2, 4
REASONS = [*(reason.name.lower() for reason in Reason), "interruption"]
INTERRUPTION = len(Reason)


@dataclass(frozen=True)
class Results:
    """A row for each node, by ascending handle. A number that is absent is NaN; anything else is None."""

    handle: Ints
    columns: dict[str, NDArray[Any]]
    waits: Ints
    """A row (handle, other handle, place in REASONS) for each WAITS_FOR and INTERRUPTED_BY."""

    @classmethod
    def read(cls, run: Run, nodes: Ints) -> Self:
        columns = _blank(len(nodes))
        for batch in records(run, "sync/read_results", nodes):
            rows = np.searchsorted(nodes, batch["handles"])
            for name in NUMBERS:
                columns[name][rows] = batch[name]
            via = objects(batch["via"])
            given = np.not_equal(via, True)
            columns["critical_path_via"][rows[given]] = via[given]
            for handle, problem, segments in batch["rare"]:
                row = np.searchsorted(nodes, handle)
                columns["problem"][row], columns["segments"][row] = problem, segments
        waits = [np.empty((0, 3), np.int64)]
        for group in records(run, "sync/read_waits", nodes):
            reason = REASONS.index(group["reason"]) if group["reason"] in REASONS else -1
            waits.append(np.array([group["sources"], group["targets"], [reason] * len(group["sources"])]).T)
        return cls(nodes, columns, np.concatenate(waits))

    @classmethod
    def of(cls, draft: Draft, plan: Plan, schedule: Schedule) -> Self:
        columns, rows = _blank(len(draft)), draft.rows(plan.handle)
        for name in (*TIMES, "dependent_roles"):
            columns[name][rows] = _number(getattr(schedule, name))
        columns["dependent_work_hours"][rows] = _number(schedule.dependent_work, HOUR)
        columns["late_hours"][rows] = _number(schedule.late, HOUR)
        columns["labels"][rows] = CRITICAL * schedule.critical + LATE * (schedule.late < NEVER)
        columns["labels"][rows[list(schedule.problems)]] = PROBLEM
        via = np.full(len(draft), -1)
        via[rows] = schedule.critical_path_via
        columns["critical_path_via"] = objects([*plan.ids, None])[via]
        columns["problem"][rows[list(schedule.problems)]] = objects(schedule.problems.values())
        columns["segments"][rows[list(schedule.segments)]] = objects(schedule.segments.values())

        waiting, interrupting = (
            np.flatnonzero(schedule.waits_for >= 0),
            np.flatnonzero(schedule.interrupts >= 0),
        )
        source = np.concatenate([waiting, schedule.interrupts[interrupting]])
        target = np.concatenate([schedule.waits_for[waiting], interrupting])
        reason = np.concatenate([schedule.reason[waiting], np.full(len(interrupting), INTERRUPTION)])
        return cls(draft.handle, columns, np.column_stack([plan.handle[source], plan.handle[target], reason]))

    def updated(self, nodes: Ints, fresh: "Results") -> "Results":
        """The results of these nodes: from `fresh` where it has them, else as they are here."""
        if not len(fresh.handle) and np.array_equal(nodes, self.handle):
            return self
        is_fresh = find(fresh.handle, nodes) >= 0
        kept = find(self.handle, nodes[~is_fresh])
        columns = _blank(len(nodes))
        for name, column in columns.items():
            column[is_fresh], column[~is_fresh] = fresh.columns[name], self.columns[name][kept]
        waits = self.waits[find(nodes[~is_fresh], self.waits[:, 0]) >= 0]
        return Results(nodes, columns, np.concatenate([waits, fresh.waits]))

    def select(self, keep: Flags) -> "Results":
        handle, columns = self.handle[keep], {name: column[keep] for name, column in self.columns.items()}
        return Results(handle, columns, self.waits[np.isin(self.waits[:, 0], handle)])

    def differs(self, other: "Results", name: str) -> Flags:
        mine, theirs = self.columns[name], other.columns[name]
        different: Flags = mine != theirs if name in OTHERS else mine.view(np.int64) != theirs.view(np.int64)
        return different

    @cached_property
    def waits_fingerprints(self) -> Ints:
        prints = combine(*self.waits.T)
        return totals(find(self.handle, self.waits[:, 0]), prints, len(self.handle))

    @cached_property
    def fingerprints(self) -> Ints:
        numbers = (self.columns[name].view(np.int64) for name in NUMBERS)
        others = fingerprints.of_rows(self.columns[name] for name in OTHERS)
        return combine(self.handle, *numbers, others, self.waits_fingerprints)


def _blank(rows: int) -> dict[str, NDArray[Any]]:
    numbers = {name: np.full(rows, 0.0 if name == "labels" else np.nan) for name in NUMBERS}
    return numbers | {name: np.empty(rows, object) for name in OTHERS}


def _number(column: Ints, unit: int = 1) -> Floats:
    return np.where(column < NEVER, column / unit, np.nan)
