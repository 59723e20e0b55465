"""What separates the stored results from the computed ones, and the statements that close the gap."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Flags, Ints, Objects
from ppneo.plan.draft import Draft
from ppneo.store.database import Run
from ppneo.store.results import REASONS, Results

# Results that tend to change together share a statement.
_WRITES = {
    "sync/write_dates": ("start", "finish", "segments"),
    "sync/write_slack": ("latest_finish",),
    "sync/write_urgency": ("due", "dependent_work_hours", "dependent_roles"),
    "sync/write_path": ("earliest_finish", "critical_path_via"),
    "sync/write_marks": ("labels", "late_hours", "problem"),
}


class Differences:
    def __init__(self, draft: Draft, stored: Results, wanted: Results, keys: Objects) -> None:
        self._draft, self._wanted = draft, wanted
        self._columns = wanted.columns | {"component": keys}
        self._stale = {
            name: np.logical_or.reduce([wanted.differs(stored, column) for column in columns])
            for name, columns in _WRITES.items()
        }
        self._stale["sync/write_component"] = keys != draft.column("component")
        stored_waits = stored.waits_fingerprints()
        self._new_waits = stored_waits != wanted.waits_fingerprints()
        self._stale["sync/delete_waits"] = self._new_waits & (stored_waits != 0)
        self.changed: Flags = np.logical_or.reduce([*self._stale.values(), self._new_waits])
        self.moved: Flags = self._stale["sync/write_dates"]

    def write(self, run: Run, rows: Ints) -> None:
        for name, columns in (_WRITES | {"sync/write_component": ("component",), "sync/delete_waits": ()}).items():
            if len(stale := rows[self._stale[name][rows]]):
                handles, ids = self._identify(stale)
                values = {column: _plain(column, self._columns[column][stale]) for column in columns}
                run(name, handles=handles, ids=ids, **values)

        waits = self._wanted.waits
        source, target, reason = waits[np.isin(waits[:, 0], self._draft.handle[rows[self._new_waits[rows]]])].T
        if len(source):
            handles, ids = self._identify(self._draft.rows(source))
            others, other_ids = self._identify(self._draft.rows(target))
            reasons = np.array(REASONS, object)[reason].tolist()
            run(
                "sync/write_waits", handles=handles, ids=ids, other_handles=others, other_ids=other_ids, reasons=reasons
            )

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
