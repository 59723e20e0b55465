"""Finds edits that left no mark, by reading the plan and comparing fingerprints. It writes no results."""

import logging
import threading
import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

import numpy as np

from ppneo.arrays import Ints, find, totals
from ppneo.plan.draft import Draft
from ppneo.store import fingerprints, plans
from ppneo.store.graph_format import check_format
from ppneo.store.ownership import LeftAlone
from ppneo.store.schedules import Header, read_headers
from ppneo.store.survey import survey
from ppneo.sync.backlog import BATCH_NODES, Backlog, Sighting
from ppneo.sync.grouping import packed
from ppneo.sync.one_pass import stray_tasks
from ppneo.sync.settler import Settler

SHARE = 0.8
"""Of the time, in the long run."""
BURST_SECONDS = 5.0
"""What a sweeper that has rested may use on top of its share."""
_BATCH_NODES = 5000
_LONGEST_PAUSE_SECONDS = 2

log = logging.getLogger(__name__)


class Sweeper:
    def __init__(self, settler: Settler, backlog: Backlog, stopping: threading.Event) -> None:
        self._settler, self._backlog, self._stopping = settler, backlog, stopping
        self._database = settler.lease.database
        self._swept: Hashable = None
        self._credit, self._credited_at = BURST_SECONDS, time.monotonic()
        self._unhurried = threading.Event()
        self._unhurried.set()
        self._left_alone = LeftAlone()
        self.sweeps = 0
        self.seconds = 0.0

    def again(self) -> None:
        """Have the next sweep happen, whether or not anything is committed before it."""
        self._swept = None

    def sweep_unless(self, commits: Hashable) -> bool:
        """Sweep, unless the last sweep began after these same commits."""
        if commits == self._swept:
            return False
        self._swept = commits
        try:
            self._sweep()
        except BaseException:
            self.again()
            raise
        self.sweeps += 1
        return True

    def _sweep(self) -> None:
        with self._paced():
            self._survey()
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

    def _survey(self) -> None:
        """Look at the whole graph again, and log the nodes that are left alone whenever the first few differ."""
        check_format(self._database)
        self._settler.survey = found = survey(self._database.read)
        if found.left_alone.examples != self._left_alone.examples:
            for complaint in found.left_alone.complaints():
                log.warning("%s", complaint)
        self._left_alone = found.left_alone

    def _compare(self, keys: list[str], headers: dict[str, Header]) -> None:
        with self._paced():
            nodes = plans.members(self._database.read, keys)
        place = {key: at for at, key in enumerate(keys)}
        prints, component = np.zeros(len(nodes), np.int64), np.full(len(nodes), -1)
        for start in range(0, len(nodes), _BATCH_NODES):
            if self._stopping.is_set():
                return
            with self._paced():
                draft, found = self._read(nodes[start : start + _BATCH_NODES])
                rows = np.searchsorted(nodes, draft.handle)
                prints[rows], component[rows] = found, [place.get(key, -1) for key in draft.column("component")]
        sums = totals(component, prints, len(keys) + 1) + self._settler.options.fingerprint
        found_components = set(np.unique(component).tolist())
        for at, key in enumerate(keys):
            is_foreign_key = key not in headers and at not in found_components
            if not is_foreign_key and not _is_scheduled(headers.get(key), sums[at]):
                self._backlog.suspect(key, Sighting(nodes[component == at], prints[component == at]))

    def confirmed(self, sightings: dict[str, Sighting]) -> list[str]:
        """Those that still need a pass. A sweep also sees marked edits, which may have been written since."""
        headers, salt = read_headers(self._database.read, sightings), self._settler.options.fingerprint
        return [
            key
            for key, seen in sightings.items()
            if not _is_scheduled(headers.get(key), np.append(seen.prints, salt).sum())
            and not self._is_in_memory(key, seen, headers.get(key))
        ]

    def _is_in_memory(self, key: str, seen: Sighting, header: Header | None) -> bool:
        """Whether the nodes that the sweep saw otherwise than we hold them are by now as we hold them."""
        settled, _ = self._settler.warm.largest([key]) or (None, None)
        if settled is None or settled.headers != {key: header}:
            return False
        held = np.append(settled.prints, 0)
        rows = settled.draft.rows(seen.handles)
        unseen = settled.draft.handle[find(seen.handles, settled.draft.handle) < 0]
        doubtful = np.union1d(seen.handles[held[rows] != seen.prints], unseen)
        draft, prints = self._read(doubtful[: _BATCH_NODES + 1])
        now = np.append(np.where(draft.column("component") == key, prints, 1), 0)[draft.rows(doubtful)]
        return 0 < len(doubtful) <= _BATCH_NODES and np.array_equal(now, held[settled.draft.rows(doubtful)])

    def _read(self, nodes: Ints) -> tuple[Draft, Ints]:
        draft = plans.read_draft(self._database.read, nodes)
        calendars = plans.read_calendars(self._database.read, draft)
        return draft, fingerprints.of_plan(draft, calendars, self._settler.survey.repeated)

    @contextmanager
    def giving_way(self) -> Iterator[None]:
        """Sweeps pause meanwhile, though never for good."""
        self._unhurried.clear()
        try:
            yield
        finally:
            self._unhurried.set()

    @contextmanager
    def _paced(self) -> Iterator[None]:
        """Earn credit at SHARE of the time that passes, spend it on work, and rest while in debt."""
        self._earn()
        self._stopping.wait(max(-self._credit / SHARE, 0))
        self._unhurried.wait(_LONGEST_PAUSE_SECONDS)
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


def _is_scheduled(header: Header | None, fingerprint: int) -> bool:
    return header is not None and not header.writing and header.plan == fingerprint
