"""Finds edits that left no mark, by reading the plan and comparing fingerprints. It writes no results."""

import threading
import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

import numpy as np

from ppneo.plan.hashing import totals
from ppneo.store import fingerprints, plans
from ppneo.store.schedules import Header, read_headers
from ppneo.store.schema import initialise
from ppneo.sync.backlog import BATCH_NODES, Backlog
from ppneo.sync.grouping import number, packed
from ppneo.sync.one_pass import stray_tasks
from ppneo.sync.settler import Settler

SHARE = 0.75
"""Of the time, in the long run."""
BURST_SECONDS = 5.0
"""What a sweeper that has rested may use on top of its share."""
_BATCH_NODES = 10_000


class Sweeper:
    def __init__(self, settler: Settler, backlog: Backlog, stopping: threading.Event) -> None:
        self._settler, self._backlog, self._stopping = settler, backlog, stopping
        self._database = settler.lease.database
        self._swept: Hashable = None
        self._credit, self._credited_at = BURST_SECONDS, time.monotonic()
        self.sweeps = 0
        self.seconds = 0.0

    def again(self) -> None:
        """Have the next sweep happen, whether or not anything is committed before it."""
        self._swept = None

    def sweep_unless(self, commits: Hashable) -> None:
        """Sweep, unless the last sweep began after these same commits."""
        if commits == self._swept:
            return
        self._swept = commits
        try:
            self._sweep()
        except BaseException:
            self.again()
            raise
        self.sweeps += 1

    def _sweep(self) -> None:
        with self._paced():
            self._settler.ids = initialise(self._database, build=bool(self._settler.ids.repeated))
            headers = read_headers(self._database.read)
            sizes, has_strays = plans.catalog(self._database.read)
            if has_strays:
                self._backlog.found_strays(stray_tasks(self._database.read, BATCH_NODES))
        # Components that have visibly changed go first.
        known = {key: header.nodes for key, header in headers.items() if not header.writing}
        keys = sorted(
            headers.keys() | sizes.keys(),
            key=lambda key: (known.get(key) == sizes.get(key), key),
        )
        for batch in packed(((key, sizes.get(key, 1)) for key in keys), _BATCH_NODES):
            self._compare(batch, headers)

    def _compare(self, keys: list[str], headers: dict[str, Header]) -> None:
        read, settler = self._database.read, self._settler
        with self._paced():
            nodes = plans.members(read, keys)
        found = {key: np.array([settler.options.fingerprint, 0]) for key in keys}
        for start in range(0, len(nodes), _BATCH_NODES):
            if self._stopping.is_set():
                return
            with self._paced():
                draft = plans.read_draft(read, nodes[start : start + _BATCH_NODES])
                calendars = plans.read_calendars(read, draft)
                present, place = number(draft.column("component"))
                prints = totals(fingerprints.of_plan(draft, calendars, settler.ids.repeated), place, len(present))
                for key, part in zip(present, np.column_stack([prints, np.bincount(place)]), strict=True):
                    found[key] = found.get(key, 0) + part
        for key in keys:
            fingerprint, size = found[key].tolist()
            if key not in headers or headers[key].writing or headers[key].plan != fingerprint:
                self._backlog.suspect(key, fingerprint, size)

    @contextmanager
    def _paced(self) -> Iterator[None]:
        """Earn credit at SHARE of the time that passes, spend it on work, and rest while in debt."""
        self._earn()
        self._stopping.wait(max(-self._credit / SHARE, 0))
        self._earn()
        started = time.monotonic()
        try:
            yield
        finally:
            self._credit -= time.monotonic() - started
            self.seconds += time.monotonic() - started

    def _earn(self) -> None:
        now = time.monotonic()
        self._credit = min(self._credit + (now - self._credited_at) * SHARE, BURST_SECONDS)
        self._credited_at = now
