"""What separates the stored results from the computed ones, and the statements that close the gap."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Flags, Ints, Objects
from ppneo.plan.draft import Draft
from ppneo.store.database import Run
from ppneo.store.declared_cypher import PROPERTY_RESULTS
from ppneo.store.results import LABELS, REASONS, Results

_DATES = ("start", "finish", "segments")
_PROPERTIES = [result.name for result in PROPERTY_RESULTS]
_LABEL_CHANGES = ["labels_to_add", "labels_to_remove"]
_FRACTIONAL = {result.name for result in PROPERTY_RESULTS if result.type.unit != 1}


class _Write(NamedTuple):
    """A statement, the compared rows that need it, and the columns that are its parameters."""

    statement: str
    is_needed: Flags
    columns: list[str]


class Differences:
    """Compares row by row. `keys` holds the component key that each compared node should have.

    `stored` and `wanted` are about the same nodes: all of the draft's, or only those that may differ. The flags, and
    the rows that the methods take, always go by the draft.
    """

    def __init__(self, draft: Draft, stored: Results, wanted: Results, keys: Objects) -> None:
        self._draft, self._stored, self._wanted = draft, stored, wanted
        self._compared = draft.rows(wanted.handle)
        self._columns = wanted.columns | {"component": keys} | _label_changes(stored, wanted)
        differs = {name: wanted.differs(stored, name) for name in wanted.columns}
        has_other_properties = _any(differs[name] for name in _PROPERTIES)
        has_other_key = keys != draft.column("component")[self._compared]
        self._writes = [
            _Write("sync/write_results", has_other_properties, [*_PROPERTIES, "component", *_LABEL_CHANGES]),
            _Write("sync/write_component", has_other_key & ~has_other_properties, ["component"]),
            _Write("sync/write_labels", differs[LABELS] & ~has_other_properties, _LABEL_CHANGES),
        ]
        has_other_waits = stored.waits_fingerprints != wanted.waits_fingerprints
        self.has_other_waits = self._by_draft(has_other_waits)
        self.changed = self._by_draft(_any([*(write.is_needed for write in self._writes), has_other_waits]))
        self.moved = self._by_draft(_any(differs[name] for name in _DATES))
        self.gets_first_results = self._by_draft(has_other_properties & stored.is_blank())

    def claim(self, run: Run, rows: Ints) -> None:
        """Label these rows as ours, which must be committed before their first results are."""
        handles, ids = self._handles_and_ids(rows)
        run("sync/claim", handles=handles, ids=ids)

    def write_nodes(self, run: Run, rows: Ints) -> None:
        """Write the properties and labels that differ, for these rows."""
        places = self._places(rows[self.changed[rows]])
        for write in self._writes:
            stale = places[write.is_needed[places]]
            if len(stale):
                handles, ids = self._handles_and_ids(self._compared[stale])
                values = {name: _parameter(name, self._columns[name][stale]) for name in write.columns}
                run(write.statement, handles=handles, ids=ids, **values)

    def write_waits(self, run: Run, rows: Ints) -> None:
        """Replace the WAITS_FOR and INTERRUPTED_BY that leave these rows, where they differ."""
        rows = rows[self.has_other_waits[rows]]
        with_old_waits = rows[self._stored.waits_fingerprints[self._places(rows)] != 0]
        if len(with_old_waits):
            handles, ids = self._handles_and_ids(with_old_waits)
            run("sync/delete_waits", handles=handles, ids=ids)
        waits = self._wanted.waits.where(np.isin(self._wanted.waits.source, self._draft.handle[rows]))
        if len(waits.source):
            handles, ids = self._handles_and_ids(self._draft.rows(waits.source))
            others, other_ids = self._handles_and_ids(self._draft.rows(waits.target))
            reasons = np.array(REASONS, object)[waits.reason].tolist()
            run(
                "sync/write_waits", handles=handles, ids=ids, other_handles=others, other_ids=other_ids, reasons=reasons
            )

    def furthest_locked(self) -> Ints:
        """For each row, the last row that writing its waits locks: itself, or the far end of an old or a new wait."""
        furthest = np.arange(len(self._draft))
        for waits in (self._stored.waits, self._wanted.waits):
            np.maximum.at(furthest, self._draft.rows(waits.source), self._draft.rows(waits.target))
        return furthest

    def _by_draft(self, of_compared: Flags) -> Flags:
        flags = np.zeros(len(self._draft), np.bool_)
        flags[self._compared] = of_compared
        return flags

    def _places(self, rows: Ints) -> Ints:
        """Where these rows of the draft stand among those that are compared."""
        return np.searchsorted(self._compared, rows)

    def _handles_and_ids(self, rows: Ints) -> tuple[list[int], list[str | None]]:
        """Neo4j reuses internal ids, so a statement finds a node by its handle and confirms it by its id."""
        return self._draft.handle[rows].tolist(), self._draft.text_ids(rows)


def _label_changes(stored: Results, wanted: Results) -> dict[str, Ints]:
    has, should_have = (results.columns[LABELS].astype(np.int64) for results in (stored, wanted))
    return dict(zip(_LABEL_CHANGES, (should_have & ~has, has & ~should_have), strict=True))


def _any(flags: Any) -> Flags:
    found: Flags = np.logical_or.reduce(list(flags))
    return found


def _parameter(name: str, column: NDArray[Any]) -> list[Any]:
    """A column as the driver takes it: None for NaN, and integers for times and counts.

    One in which nothing is set is sent empty, since Cypher reads null past the end of a list.
    """
    if column.dtype != object:
        is_absent = np.isnan(column)
        numbers = column if name in _FRACTIONAL else np.nan_to_num(column).astype(np.int64)
        column = numbers.astype(object)
        column[is_absent] = None
    values: list[Any] = column.tolist()
    return [] if values.count(None) == len(values) else values
