"""Writes the differences of whole components, so that readers can tell when they are done.

A group is written in three steps: its Schedule nodes get `writing`, its nodes get their results, and its Schedule nodes
are completed. Readers can see part of a commit while Neo4j applies it, so `writing` surrounds even a single one, and a
job is labelled as ours in a commit before that of its first results.
"""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from ppneo import settings
from ppneo.arrays import Flags, Ints
from ppneo.store.batches import in_batches
from ppneo.store.database import Run
from ppneo.store.differences import Differences
from ppneo.store.errors import BlockedError, ConflictError, StoppedError, TooLargeError
from ppneo.store.lease import PATIENCE_SECONDS, Lease
from ppneo.store.schedules import ScheduleNode
from ppneo.sync.write_groups import WriteGroup

_ROWS_A_SECOND = 10_000
_MOST_PATIENCE_SECONDS = 1.0

_WriteRows = Callable[[Run, Ints], None]


class Writer:
    """Writes one task's differences. `written` tells afterwards which rows of the draft it got to."""

    def __init__(
        self,
        lease: Lease,
        differences: Differences,
        old: Mapping[str, ScheduleNode],
        stopping: threading.Event,
        set_stage: Callable[[str], None],
    ) -> None:
        self._lease, self._differences, self._old = lease, differences, old
        self._stopping, self._set_stage = stopping, set_stage
        self.written = np.zeros_like(differences.changed)
        self._is_claimed = ~differences.gets_first_results
        self._has_right_waits = ~differences.has_other_waits

    def write(self, groups: list[WriteGroup], attempts: int) -> list[list[WriteGroup]]:
        """Write around somebody's locks by halving, until that has failed `attempts` times. Returns what is left."""
        stalled = []
        to_try = [groups] if groups else []
        while to_try and attempts and not self._stopping.is_set():
            tried = to_try.pop()
            try:
                self._write_groups(tried)
            except (BlockedError, ConflictError, TooLargeError):
                attempts -= 1
                if len(tried) == 1:
                    stalled.append(tried)
                else:
                    middle = len(tried) // 2
                    to_try += [tried[middle:], tried[:middle]]
        left = stalled + to_try
        self._abandon([group for some in left for group in some])
        if to_try and self._stopping.is_set():
            raise StoppedError
        return left

    def _write_groups(self, groups: list[WriteGroup]) -> None:
        changing = sorted(key for group in groups if len(group.changed_rows) for key in group.keys)
        if changing:
            self._lease.write(lambda run: run("sync/begin_write", keys=changing))
            self._claim(np.concatenate([group.changed_rows for group in groups]))
            most = settings.batch_size()
            self._write_small([group.changed_rows for group in groups if len(group.changed_rows) <= most])
            for group in groups:
                if len(group.changed_rows) > most:
                    self._write_large(group.changed_rows)
        schedules = [schedule for group in groups for schedule in group.schedules]
        keys = {key for group in groups for key in group.keys}
        retired = sorted(keys - {schedule.key for schedule in schedules})
        rows = [schedule._asdict() for schedule in schedules]
        self._lease.write(lambda run: run("sync/finish_write", schedules=rows, retired=retired, read=list(keys)))

    def _claim(self, rows: Ints) -> None:
        self._commit(self._unless_stopping(self._differences.claim), rows[~self._is_claimed[rows]], self._is_claimed)

    def _write_small(self, rows_of_each_group: list[Ints]) -> None:
        """Each group goes into one transaction, with others, unless the server has no room for that."""
        unwritten = [rows[~self.written[rows]] for rows in rows_of_each_group]
        group_ends = np.cumsum([len(rows) for rows in unwritten])

        def between_groups(start: int, stop: int) -> int:
            ends = group_ends[(group_ends > start) & (group_ends <= stop)]
            return int(ends[-1]) if len(ends) else stop

        def nodes_and_waits(run: Run, rows: Ints) -> None:
            self._differences.write_nodes(run, rows)
            self._differences.write_waits(run, rows)

        self._commit(nodes_and_waits, np.concatenate([np.empty(0, np.int64), *unwritten]), self.written, between_groups)

    def _write_large(self, rows: Ints) -> None:
        """One connection writes the nodes in order. A second adds the waits among those that the first has passed.

        So the two never want the same lock.
        """
        needing_waits = rows[~self._has_right_waits[rows]]
        furthest_locked = np.minimum(self._differences.furthest_locked()[needing_waits], rows[-1])
        second_connection, linking, last_passed = ThreadPoolExecutor(1), [], -1
        try:
            for start in range(0, len(rows), settings.batch_size()):
                self._set_stage(f"Writing the schedule: {start / len(rows):.0%}")
                part = rows[start : start + settings.batch_size()]
                self._commit(
                    self._unless_stopping(self._differences.write_nodes), part[~self.written[part]], self.written
                )
                now_free = needing_waits[(furthest_locked > last_passed) & (furthest_locked <= part[-1])]
                write_waits = self._unless_stopping(self._differences.write_waits)
                linking.append(second_connection.submit(self._commit, write_waits, now_free, self._has_right_waits))
                last_passed = part[-1]
            for started in linking:
                started.result()
        finally:
            second_connection.shutdown(cancel_futures=True)

    def _commit(
        self, write: _WriteRows, rows: Ints, is_done: Flags, cut: Callable[[int, int], int] = lambda _, stop: stop
    ) -> None:
        """Write these rows in as many transactions as it takes, and tick them off in `is_done`."""

        def commit(part: slice) -> Ints:
            self._lease.write(lambda run: write(run, rows[part]), _patience(part.stop - part.start))
            return rows[part]

        for committed in in_batches(len(rows), commit, cut):
            is_done[committed] = True

    def _unless_stopping(self, write: _WriteRows) -> _WriteRows:
        """A large component takes minutes to write, so a stop may leave it half done."""

        def checked(run: Run, rows: Ints) -> None:
            if self._stopping.is_set():
                raise StoppedError
            write(run, rows)

        return checked

    def _abandon(self, groups: list[WriteGroup]) -> None:
        """Take `writing` off the schedules that were whole before, and to which nothing was written after all."""
        untouched = [group for group in groups if not self.written[group.changed_rows].any()]
        still_whole = [key for group in untouched for key in group.old_keys if not self._old[key].writing]
        if still_whole:
            with suppress(BlockedError):
                self._lease.write(lambda run: run("sync/abandon_write", keys=still_whole))


def _patience(rows: int) -> float:
    """Looking for a lock costs the server time, so a long transaction is looked at less often."""
    return min(max(rows / _ROWS_A_SECOND, PATIENCE_SECONDS), _MOST_PATIENCE_SECONDS)
