"""The right to write results, which one process holds at a time.

The lease is a node with a holder and an expiry. Every write ends by renewing it in the same transaction, so a writer
that has lost it, say after a long pause, commits nothing.
"""

import os
import secrets
import socket
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, nullcontext, suppress

from ppneo.store.bookmarks import Transaction, last_transaction
from ppneo.store.database import WRITE_SECONDS, Database, Result, Run
from ppneo.store.errors import BlockedError, NotWriterError, StoreError
from ppneo.threads import every

LEASE_SECONDS = 15
RENEW_SECONDS = 4
PATIENCE_SECONDS = 0.4
"""How long a write waits for somebody's lock."""
_PATIENCE_FOR_THE_LEASE_SECONDS = 2
_POLL_SECONDS = 0.25


class Lease:
    """This process's claim on the lease. Any thread may write through it."""

    def __init__(self, database: Database, command: str) -> None:
        self.database = database
        self.name = f"ppneo {command} on {socket.gethostname()}, pid {os.getpid()} ({secrets.token_hex(3)})"
        self.held = False
        self._own_commits = self._quiet_commits = 0
        self._seen: Transaction | None = None
        """The last transaction at the last look, with our own commits taken off its number."""
        self._counting_commits = threading.Lock()
        self._committing = threading.Lock()

    def take(self) -> bool:
        """Take the lease if it is free. Looking at one that is not commits nothing."""
        self.held = False
        is_free = all(row["holder"] == self.name for row in self.database.read("sync/read_lease"))
        if is_free:
            with suppress(NotWriterError):
                self._write(_nothing, "sync/take_lease", LEASE_SECONDS, _PATIENCE_FOR_THE_LEASE_SECONDS)
                self.held = True
        return self.held

    def write(self, work: Callable[[Run], Result], patience: float | None = PATIENCE_SECONDS) -> Result:
        """Do the work in a transaction that commits only while the lease is ours."""
        if not self.held:
            raise _lost()
        return self._write(work, "sync/renew_lease", LEASE_SECONDS, patience)

    def renew(self) -> bool:
        """Whether the lease is still ours, and now for longer."""
        with suppress(StoreError):
            self.write(_nothing, patience=None)
            return True
        return False

    def release(self) -> None:
        if self.held:
            self.held = False
            with suppress(StoreError), self.database.without_retries():
                self._write(_nothing, "sync/renew_lease", 0, _PATIENCE_FOR_THE_LEASE_SECONDS)

    def others_commits(self) -> Hashable:
        """A value that changes whenever somebody else commits, unless quietly. In doubt, it changes for any commit."""
        with self._counting_commits:
            bookmark = self.database.bookmark()
            last = last_transaction(bookmark)
            if last is None:
                return bookmark
            seen = last._replace(number=last.number - self._own_commits)
            if seen != self._seen:
                self._quiet_commits = self._quiet_commits_up_to(seen)
                self._seen = seen
            return seen.database, seen.number - self._quiet_commits

    def _quiet_commits_up_to(self, seen: Transaction) -> int:
        """The count is read after the bookmark, and may be ahead of it. What it is ahead by waits for the next look."""
        counted: int = self.database.read("sync/read_quiet_commits")[0]["commits"]
        if self._seen is None or self._seen.database != seen.database or seen.number < self._seen.number:
            return counted
        return min(counted, self._quiet_commits + seen.number - self._seen.number)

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

    def _write(self, work: Callable[[Run], Result], claim: str, seconds: int, patience: float | None) -> Result:
        """`claim` is the statement that ends the transaction. It extends the lease to `seconds` from now, or fails."""

        @contextmanager
        def with_the_lease(run: Run) -> Iterator[None]:
            # The claim locks the lease until the commit. Our own writes queue here, where patience cannot run out.
            with self._committing if patience else nullcontext():
                if not run(claim, holder=self.name, seconds=seconds):
                    self.held = False
                    raise _lost()
                # A claim always changes the lease, so each of our commits uses up exactly one transaction number.
                with self._counting_commits:
                    yield
                    self._own_commits += 1

        return self.database.write(work, patience=patience, committing=with_the_lease)


def _nothing(_: Run) -> None:
    """The work of a transaction that is only there for the lease."""


def _lost() -> NotWriterError:
    return NotWriterError("The lease to write ran out, so nothing more was written; the next sync finishes the work.")
