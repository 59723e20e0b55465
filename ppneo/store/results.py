"""Results in the form that they are stored in, so that stored and computed ones compare column by column."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from neo4j import Record
from numpy.typing import NDArray

from ppneo.arrays import Flags, Ints, find, totals
from ppneo.plan.draft import Draft, is_set, objects
from ppneo.plan.hashing import combine
from ppneo.plan.plan import Plan
from ppneo.plan.properties import Result, ResultType
from ppneo.plan.schedule import Reason, Schedule
from ppneo.plan.times import NEVER
from ppneo.store import fingerprints
from ppneo.store.batches import records
from ppneo.store.database import Run
from ppneo.store.declared_cypher import LABEL_BITS, PROPERTY_RESULTS
from ppneo.threads import once

LABELS = "labels"
"""The column that holds the labels of each job, as the bits of `LABEL_BITS`."""
REASONS = [*(reason.name.lower() for reason in Reason), "interruption"]
INTERRUPTION = REASONS.index("interruption")
_UNKNOWN_REASON = -1

Columns = dict[str, NDArray[Any]]


class Waits(NamedTuple):
    """WAITS_FOR and INTERRUPTED_BY relationships: the handles of their ends, and their places in `REASONS`."""

    source: Ints
    target: Ints
    reason: Ints

    @classmethod
    def joined(cls, *parts: "Waits") -> "Waits":
        if not parts:
            return cls(*np.empty((3, 0), np.int64))
        return cls(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))

    def where(self, keep: Flags) -> "Waits":
        return Waits(self.source[keep], self.target[keep], self.reason[keep])


@dataclass(frozen=True)
class Results:
    """A row for each node, by ascending handle. Numbers are floats, with NaN for none; anything else is None then."""

    handle: Ints
    columns: Columns
    """One for each result that is a property, and `LABELS`."""
    waits: Waits

    @classmethod
    def blank(cls, nodes: Ints) -> Self:
        """Those of nodes to which nothing has been written."""
        return cls(nodes, _blank(len(nodes)), Waits.joined())

    @classmethod
    def read(cls, run: Run, nodes: Ints) -> Self:
        """What is stored on these nodes."""
        columns, was_written = _blank(len(nodes)), np.zeros(len(nodes), np.bool_)
        for batch in records(run, "sync/read_results", nodes):
            rows = np.searchsorted(nodes, batch["handles"])
            was_written[rows] = True
            columns[LABELS][rows] = batch[LABELS]
            for result in PROPERTY_RESULTS:
                _fill_from_graph(columns[result.name], result, batch[result.name], rows, nodes)
        waits = Waits.joined(*map(_stored_waits, records(run, "sync/read_waits", nodes[was_written])))
        return cls(nodes, columns, waits)

    @classmethod
    def of(cls, draft: Draft, plan: Plan, schedule: Schedule) -> Self:
        """What should be stored on the draft's nodes."""
        columns, rows = _blank(len(draft)), draft.rows(plan.handle)
        columns[LABELS][rows] = sum(bit * schedule[label] for label, bit in LABEL_BITS.items())
        for result in PROPERTY_RESULTS:
            _fill_from_schedule(columns[result.name], result, schedule[result.name], rows, plan)
        return cls(draft.handle, columns, _computed_waits(plan, schedule))

    def updated(self, nodes: Ints, fresh: "Results") -> "Results":
        """The results of these nodes: from `fresh` where it has them, and else as they are here."""
        if not len(fresh.handle) and np.array_equal(nodes, self.handle):
            return self
        is_fresh = find(fresh.handle, nodes) >= 0
        kept_nodes = nodes[~is_fresh]
        kept_rows = find(self.handle, kept_nodes)
        columns = _blank(len(nodes))
        for name, column in columns.items():
            column[is_fresh] = fresh.columns[name]
            column[~is_fresh] = self.columns[name][kept_rows]
        kept_waits = self.waits.where(find(kept_nodes, self.waits.source) >= 0)
        return Results(nodes, columns, Waits.joined(kept_waits, fresh.waits))

    def select(self, keep: Flags) -> "Results":
        handle = self.handle[keep]
        columns = {name: column[keep] for name, column in self.columns.items()}
        return Results(handle, columns, self.waits.where(np.isin(self.waits.source, handle)))

    def is_blank(self) -> Flags:
        """Whether each node lacks every result that is a property."""
        is_blank = np.ones(len(self.handle), np.bool_)
        # Numbers are quick to look at, and leave few rows for the others.
        for result in sorted(PROPERTY_RESULTS, key=lambda result: not result.type.is_number):
            values = self.columns[result.name][is_blank]
            is_blank[is_blank] = np.isnan(values) if result.type.is_number else ~is_set(values)
        return is_blank

    def differs(self, other: "Results", name: str) -> Flags:
        """Whether each node has another value in one column. Both must be about the same nodes."""
        mine, theirs = self.columns[name], other.columns[name]
        if mine.dtype != object:
            # As bits, NaN equals NaN.
            mine, theirs = mine.view(np.int64), theirs.view(np.int64)
        different: Flags = mine != theirs
        return different

    @once
    def waits_fingerprints(self) -> Ints:
        """For each node, a number that stands for the waits that leave it; 0 for none."""
        return totals(find(self.handle, self.waits.source), combine(*self.waits), len(self.handle))

    @once
    def fingerprints(self) -> Ints:
        """For each node, a number that stands for all its results."""
        numbers = [column.view(np.int64) for column in self.columns.values() if column.dtype != object]
        others = fingerprints.of_rows(column for column in self.columns.values() if column.dtype == object)
        return combine(self.handle, *numbers, others, self.waits_fingerprints)


def _blank(rows: int) -> Columns:
    columns: Columns = {
        result.name: np.full(rows, np.nan) if result.type.is_number else np.empty(rows, object)
        for result in PROPERTY_RESULTS
    }
    return columns | {LABELS: np.zeros(rows)}


def _fill_from_graph(column: NDArray[Any], result: Result, values: list[Any], rows: Ints, nodes: Ints) -> None:
    """`declared_cypher.py` says in which form each type of result arrives."""
    if result.type.is_number:
        column[rows] = values
    elif result.type is ResultType.JOB:
        ids = objects(values)
        is_set = np.not_equal(ids, True)
        column[rows[is_set]] = ids[is_set]
    else:
        for handle, value in values:
            column[np.searchsorted(nodes, handle)] = value


def _fill_from_schedule(column: NDArray[Any], result: Result, values: Any, rows: Ints, plan: Plan) -> None:
    if result.type.is_number:
        column[rows] = np.where(values < NEVER, values / result.type.unit, np.nan)
    elif result.type is ResultType.JOB:
        column[rows] = objects([*plan.ids, None])[values]
    else:
        column[rows[list(values)]] = objects(values.values())


def _stored_waits(group: Record) -> Waits:
    reason = REASONS.index(group["reason"]) if group["reason"] in REASONS else _UNKNOWN_REASON
    sources = np.array(group["sources"], np.int64)
    return Waits(sources, np.array(group["targets"], np.int64), np.full(len(sources), reason))


def _computed_waits(plan: Plan, schedule: Schedule) -> Waits:
    waiting = np.flatnonzero(schedule.waits_for >= 0)
    waits_for = Waits(plan.handle[waiting], plan.handle[schedule.waits_for[waiting]], schedule.reason[waiting])
    interrupted, interrupting = schedule.interruptions
    interrupted_by = Waits(plan.handle[interrupted], plan.handle[interrupting], np.full(len(interrupted), INTERRUPTION))
    return Waits.joined(waits_for, interrupted_by)
