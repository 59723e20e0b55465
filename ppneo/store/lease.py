"""The right to write results, which one command holds at a time, for all its threads and ranks.

The lease is a node with a holder and an expiry. Every write ends by locking one of several *commit locks*, which are
nodes too, and then checking the lease. Whoever takes the lease over must lock them all. So the holder's commits run
side by side, and a writer that has lost the lease, say after a long pause, commits nothing.
"""

import os
import secrets
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import Any, NamedTuple, Self

from ppneo.store.commits import Commits
from ppneo.store.database import WRITE_SECONDS, Database, Result, Run
from ppneo.store.errors import BlockedError, NotWriterError, StoreError
from ppneo.threads import every

LEASE_SECONDS = 15
RENEW_SECONDS = 4
PATIENCE_SECONDS = 0.4
"""How long a write waits for somebody's lock."""
COMMITS_AT_ONCE = 4
"""For each process."""
_PATIENCE_FOR_THE_LEASE_SECONDS = 2
_POLL_SECONDS = 0.25


class Permit(NamedTuple):
    """Lets another process write under the holder's lease, with commit locks of its own."""

    holder: str
    commit_locks: list[str]


class Lease:
    """This process's claim on the lease. Any thread may write through it."""

    def __init__(self, database: Database, command: str, ranks: int = 1) -> None:
        self.database = database
        self.name = f"ppneo {command} on {socket.gethostname()}, pid {os.getpid()} ({secrets.token_hex(3)})"
        self.held = False
        self.commits = Commits(database)
        self._commit_locks = [f"commit lock {number}" for number in range(ranks * COMMITS_AT_ONCE)]
        self._free_commit_locks = _queue_of(self.permit(0).commit_locks)

    def permit(self, rank: int) -> Permit:
        """Rank 0 gets the holder's own commit locks, so the holder must not write meanwhile."""
        first = rank * COMMITS_AT_ONCE
        return Permit(self.name, self._commit_locks[first : first + COMMITS_AT_ONCE])

    @classmethod
    def by_permit(cls, database: Database, permit: Permit) -> Self:
        """Only for `write`: the holder renews and releases the lease."""
        lease = cls(database, "sync")
        lease.name, lease.held, lease._free_commit_locks = permit.holder, True, _queue_of(permit.commit_locks)
        return lease

    def take(self) -> bool:
        """Take the lease if it is free. Looking at one that is not commits nothing."""
        self.held = False
        is_free = all(row["holder"] == self.name for row in self.database.read("sync/read_lease"))
        if is_free:
            with suppress(NotWriterError):
                self._change("sync/take_lease", LEASE_SECONDS, commit_locks=self._commit_locks)
                self.held = True
        return self.held

    def write(self, work: Callable[[Run], Result], patience: float | None = PATIENCE_SECONDS) -> Result:
        """Do the work in a transaction that commits only while the lease is ours."""

        @contextmanager
        def with_a_commit_lock(run: Run) -> Iterator[None]:
            # Our own writes queue here for one, where their patience cannot run out.
            name = self._free_commit_locks.get()
            try:
                with self._claimed(run, "sync/check_lease", commit_lock=name):
                    yield
            finally:
                self._free_commit_locks.put(name)

        if not self.held:
            raise _lost()
        return self.database.write(work, patience=patience, results_only=True, committing=with_a_commit_lock)

    def renew(self) -> bool:
        """Whether the lease is still ours, and now for longer."""
        if self.held:
            with suppress(StoreError):
                self._change("sync/renew_lease", LEASE_SECONDS, patience=None)
                return True
        return False

    def release(self) -> None:
        if self.held:
            self.held = False
            with suppress(StoreError), self.database.without_retries():
                self._change("sync/renew_lease", 0)

    @contextmanager
    def holding(self) -> Iterator[None]:
        """Hold the lease for as long as the block lasts."""
        self._wait_for_it()
        try:
            with every(RENEW_SECONDS, self.renew):
                yield
        finally:
            self.release()

    def _wait_for_it(self) -> None:
        """A dead holder's lease is waited out. One that is renewed meanwhile has a living holder, which is an error."""
        frozen_holders_locks_end = time.monotonic() + WRITE_SECONDS
        first_seen = None
        while True:
            try:
                if self.take():
                    return
            except BlockedError:
                if time.monotonic() > frozen_holders_locks_end:
                    raise
            for seen in self.database.read("sync/read_lease"):
                if first_seen not in (None, seen):
                    raise NotWriterError(
                        f"{seen['holder']} is keeping this schedule; let it do the work, or stop it first."
                    )
                first_seen = seen
            time.sleep(_POLL_SECONDS)

    def _change(
        self, claim: str, seconds: int, patience: float | None = _PATIENCE_FOR_THE_LEASE_SECONDS, **parameters: Any
    ) -> None:
        """A transaction of its own, which lets the lease last until `seconds` from now."""
        self.database.write(
            lambda _: None,
            patience=patience,
            results_only=True,
            committing=lambda run: self._claimed(run, claim, seconds=seconds, **parameters),
        )

    @contextmanager
    def _claimed(self, run: Run, claim: str, **parameters: Any) -> Iterator[None]:
        """Surrounds a commit. `claim` is a statement that always writes, and gives a row only if the lease is ours."""
        if not run(claim, holder=self.name, **parameters):
            self.held = False
            raise _lost()
        with self.commits.own():
            yield


def _queue_of(names: list[str]) -> SimpleQueue[str]:
    queue: SimpleQueue[str] = SimpleQueue()
    for name in names:
        queue.put(name)
    return queue


def _lost() -> NotWriterError:
    return NotWriterError("The lease to write ran out, so nothing more was written; the next sync finishes the work.")
