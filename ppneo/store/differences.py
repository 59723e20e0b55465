"""What separates the stored results from the computed ones, and the statements that close the gap."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Flags, Ints, Objects
from ppneo.plan.draft import Draft
from ppneo.store.database import Run
from ppneo.store.results import NUMBERS, OTHERS, REASONS, Results

_DATES = ("start", "finish", "segments")
_PROPERTIES = [name for name in (*NUMBERS, *OTHERS) if name != "labels"]


class Differences:
    def __init__(self, draft: Draft, stored: Results, wanted: Results, keys: Objects) -> None:
        self._draft, self._stored, self._wanted = draft, stored, wanted
        self._columns = wanted.columns | {"component": keys}
        differs = {name: wanted.differs(stored, name) for name in wanted.columns}
        results = np.logical_or.reduce([differs[name] for name in _PROPERTIES])
        self._statements = [
            ("sync/write_results", results, [*_PROPERTIES, "component"]),
            ("sync/write_component", (keys != draft.column("component")) & ~results, ["component"]),
            ("sync/write_labels", differs["labels"], ["labels"]),
        ]
        self.new_waits: Flags = stored.waits_fingerprints != wanted.waits_fingerprints
        self.changed: Flags = np.logical_or.reduce([*(stale for _, stale, _ in self._statements), self.new_waits])
        self.moved: Flags = np.logical_or.reduce([differs[name] for name in _DATES])

    def write_nodes(self, run: Run, rows: Ints) -> None:
        for name, is_stale, columns in self._statements:
            if len(stale := rows[is_stale[rows]]):
                handles, ids = self._identify(stale)
                values = {column: _plain(column, self._columns[column][stale]) for column in columns}
                run(name, handles=handles, ids=ids, **values)

    def write_waits(self, run: Run, rows: Ints) -> None:
        rows = rows[self.new_waits[rows]]
        if len(stale := rows[self._stored.waits_fingerprints[rows] != 0]):
            handles, ids = self._identify(stale)
            run("sync/delete_waits", handles=handles, ids=ids)
        waits = self._wanted.waits
        source, target, reason = waits[np.isin(waits[:, 0], self._draft.handle[rows])].T
        if len(source):
            handles, ids = self._identify(self._draft.rows(source))
            others, other_ids = self._identify(self._draft.rows(target))
            reasons = np.array(REASONS, object)[reason].tolist()
            run(
                "sync/write_waits", handles=handles, ids=ids, other_handles=others, other_ids=other_ids, reasons=reasons
            )

    def furthest_locked(self) -> Ints:
        """For each row the last one that writing its waits locks: itself, or the far end of an old or a new one."""
        furthest = np.arange(len(self._draft))
        for waits in (self._stored.waits, self._wanted.waits):
            np.maximum.at(furthest, self._draft.rows(waits[:, 0]), self._draft.rows(waits[:, 1]))
        return furthest

    def _identify(self, rows: Ints) -> tuple[list[int], list[str | None]]:
        ids = [id if type(id) is str else None for id in self._draft.column("id")[rows].tolist()]
        return self._draft.handle[rows].tolist(), ids


def _plain(name: str, column: NDArray[Any]) -> list[Any]:
    if column.dtype != object:
        absent = np.isnan(column)
        column = (column if name.endswith("_hours") else np.nan_to_num(column).astype(np.int64)).astype(object)
        column[absent] = None
    values: list[Any] = column.tolist()
    return values
