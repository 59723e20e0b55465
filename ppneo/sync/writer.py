"""Writes the differences of whole components, so that readers can tell when they are done."""

import threading
from collections import defaultdict
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ppneo import settings
from ppneo.arrays import Flags, Ints
from ppneo.plan.draft import Draft
from ppneo.store.database import Run, in_batches
from ppneo.store.differences import Differences
from ppneo.store.errors import BlockedError, ConflictError, StoppedError, TooLargeError
from ppneo.store.lease import PATIENCE_SECONDS, Lease
from ppneo.store.schedules import Header
from ppneo.sync.grouping import Grouping

_ROWS_A_SECOND = 10_000
_MOST_PATIENCE_SECONDS = 1.0


@dataclass
class Unit:
    """Components that must change together: the keys that they had, and the schedules that they get."""

    old_keys: set[str] = field(default_factory=set)
    headers: list[Header] = field(default_factory=list)
    changed: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    """Rows of the draft."""
    seeds: list[int] = field(default_factory=list)
    """A node of each component, to find it by."""

    @property
    def keys(self) -> set[str]:
        return self.old_keys | {header.key for header in self.headers}


def units_to_write(
    draft: Draft, grouping: Grouping, differences: Differences, new: list[Header], old: Mapping[str, Header]
) -> list[Unit]:
    units: dict[int, Unit] = defaultdict(Unit)
    _, first_rows = np.unique(grouping.component, return_index=True)
    for header, row in zip(new, first_rows.tolist(), strict=True):
        units[grouping.unit[row]].headers.append(header)
        units[grouping.unit[row]].seeds.append(int(draft.handle[row]))
    unit_of = dict(zip(draft.column("component").tolist(), grouping.unit.tolist(), strict=True))
    for place, key in enumerate(old):
        units[unit_of.get(key, -1 - place)].old_keys.add(key)

    changed = np.flatnonzero(differences.changed)
    changed = changed[np.argsort(grouping.unit[changed], kind="stable")]
    numbers, starts = np.unique(grouping.unit[changed], return_index=True)
    for number, rows in zip(numbers.tolist(), np.split(changed, starts[1:]), strict=False):
        units[number].changed = rows
    return [unit for unit in units.values() if len(unit.changed) or unit.headers != [old[key] for key in unit.old_keys]]


class Writer:
    def __init__(
        self,
        lease: Lease,
        differences: Differences,
        old: Mapping[str, Header],
        stopping: threading.Event,
        tell: Callable[[str], None],
    ) -> None:
        self._lease, self._differences, self._old = lease, differences, old
        self._stopping, self._tell = stopping, tell
        self.written = np.zeros_like(differences.changed)
        self._linked = ~differences.new_waits

    def write(self, units: list[Unit], attempts: int) -> list[list[Unit]]:
        """Write around somebody's locks by halving, until that has failed `attempts` times. Returns the rest."""
        stalled, halves = [], [units] if units else []
        while halves and attempts and not self._stopping.is_set():
            tried = halves.pop()
            try:
                self._write(tried)
            except (BlockedError, ConflictError, TooLargeError):
                attempts -= 1
                if len(tried) > 1:
                    halves += [tried[len(tried) // 2 :], tried[: len(tried) // 2]]
                else:
                    stalled.append(tried)
        self._abandon([unit for group in stalled + halves for unit in group])
        if halves and self._stopping.is_set():
            raise StoppedError
        return stalled + halves

    def _write(self, units: list[Unit]) -> None:
        """Readers can see part of a commit while Neo4j applies it, so `writing` surrounds even a single one."""
        if changing := sorted(key for unit in units if len(unit.changed) for key in unit.keys):
            self._lease.write(lambda run: run("sync/begin_write", keys=changing))
            each, most = [unit.changed for unit in units], settings.batch_size()
            self._write_whole([rows[~self.written[rows]] for rows in each if len(rows) <= most])
            for rows in each:
                if len(rows) > most:
                    self._write_in_parts(rows)
        headers = [header._asdict() for unit in units for header in unit.headers]
        read = {key for unit in units for key in unit.keys}
        retired = sorted(read - {header["key"] for header in headers})
        self._lease.write(lambda run: run("sync/finish_write", schedules=headers, retired=retired, read=[*read]))

    def _write_whole(self, of_each_unit: list[Ints]) -> None:
        """Each unit in one transaction, unless the server has no room for that."""
        rows = np.concatenate([np.empty(0, np.int64), *of_each_unit])
        ends = np.cumsum([len(rows) for rows in of_each_unit])

        def between_units(start: int, stop: int) -> int:
            fitting = ends[(ends > start) & (ends <= stop)]
            return int(fitting[-1]) if len(fitting) else stop

        def write(part: slice) -> slice:
            def work(run: Run) -> None:
                self._differences.write_nodes(run, rows[part])
                self._differences.write_waits(run, rows[part])

            self._lease.write(work, _patience(part))
            return part

        for part in in_batches(len(rows), write, between_units):
            self.written[rows[part]] = True

    def _write_in_parts(self, rows: Ints) -> None:
        """One connection writes the nodes in order. A second links up those behind it, so they never share a lock."""
        unlinked = rows[~self._linked[rows]]
        furthest = np.minimum(self._differences.furthest_locked()[unlinked], rows[-1])
        follower, linking, passed = ThreadPoolExecutor(1), [], -1
        try:
            for done in range(0, len(rows), settings.batch_size()):
                self._tell(f"Writing the schedule: {done / len(rows):.0%}")
                part = rows[done : done + settings.batch_size()]
                self._write_all(self._differences.write_nodes, part, self.written)
                behind, passed = unlinked[(furthest > passed) & (furthest <= part[-1])], part[-1]
                linking.append(follower.submit(self._write_all, self._differences.write_waits, behind, self._linked))
            for each in linking:
                each.result()
        finally:
            follower.shutdown(cancel_futures=True)

    def _write_all(self, write: Callable[[Run, Ints], None], rows: Ints, done: Flags) -> None:
        rows = rows[~done[rows]]

        def commit(part: slice) -> slice:
            if self._stopping.is_set():
                raise StoppedError
            self._lease.write(lambda run: write(run, rows[part]), _patience(part))
            return part

        for part in in_batches(len(rows), commit):
            done[rows[part]] = True

    def _abandon(self, units: list[Unit]) -> None:
        untouched = [unit for unit in units if not self.written[unit.changed].any()]
        if whole := [key for unit in untouched for key in unit.old_keys if not self._old[key].writing]:
            with suppress(BlockedError):
                self._lease.write(lambda run: run("sync/abandon_write", keys=whole))


def _patience(part: slice) -> float:
    """Looking for a lock costs the server time, so a long transaction is looked at less often."""
    return min(max(float(part.stop - part.start) / _ROWS_A_SECOND, PATIENCE_SECONDS), _MOST_PATIENCE_SECONDS)
