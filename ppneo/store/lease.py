"""The right to write results, which one process holds at a time."""

import os
import secrets
import socket
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, nullcontext, suppress

from ppneo.store.bookmarks import last_transaction
from ppneo.store.database import WRITE_SECONDS, Database, Result, Run
from ppneo.store.errors import BlockedError, NotWriterError, StoreError
from ppneo.threads import every

LEASE_SECONDS = 15
RENEW_SECONDS = 4
PATIENCE_SECONDS = 0.4


class Lease:
    def __init__(self, database: Database, command: str) -> None:
        self.database = database
        self.name = f"ppneo {command} on {socket.gethostname()}, pid {os.getpid()} ({secrets.token_hex(3)})"
        self.held = False
        self._commits = 0
        self._counting, self._turn = threading.Lock(), threading.Lock()

    def take(self) -> bool:
        """Take the lease if it is free. Looking at one that is not commits nothing."""
        self.held = False
        if all(row["holder"] == self.name for row in self.database.read("sync/read_lease")):
            with suppress(NotWriterError):
                self._write(lambda _: None, "sync/take_lease", LEASE_SECONDS)
                self.held = True
        return self.held

    def write(self, work: Callable[[Run], Result], patience: float | None = PATIENCE_SECONDS) -> Result:
        """Do the work in a transaction that commits only while the lease is ours."""
        if not self.held:
            raise _lost()
        return self._write(work, "sync/renew_lease", LEASE_SECONDS, patience)

    def renew(self) -> bool:
        with suppress(StoreError):
            return self.write(lambda _: True, patience=None)
        return False

    def release(self) -> None:
        if self.held:
            self.held = False
            with suppress(StoreError), self.database.without_retries():
                self._write(lambda _: None, "sync/renew_lease", 0)

    def foreign_commits(self) -> Hashable:
        """A value that changes whenever somebody else commits. In doubt it changes for our own commits too."""
        with self._counting:
            bookmark = self.database.bookmark()
            found = last_transaction(bookmark)
            return bookmark if found is None else (found[0], found[1] - self._commits)

    @contextmanager
    def holding(self) -> Iterator[None]:
        """Hold the lease for a while. A dead holder's is waited out; a living holder is an error."""
        first_seen, frozen_locks_end = None, time.monotonic() + WRITE_SECONDS

        def taken() -> bool:
            try:
                return self.take()
            except BlockedError:
                if time.monotonic() > frozen_locks_end:
                    raise
                return False

        while not taken():
            for seen in self.database.read("sync/read_lease"):
                if first_seen not in (None, seen):
                    raise NotWriterError(
                        f"{seen['holder']} is keeping this schedule; let it do the work, or stop it first."
                    )
                first_seen = seen
            time.sleep(0.25)
        try:
            with every(RENEW_SECONDS, self.renew):
                yield
        finally:
            self.release()

    def _write(self, work: Callable[[Run], Result], fence: str, seconds: int, patience: float | None = 2) -> Result:
        @contextmanager
        def fenced(run: Run) -> Iterator[None]:
            # The fence locks the lease until the commit. Our own writes queue here, where patience does not run out.
            with self._turn if patience else nullcontext():
                if not run(fence, holder=self.name, seconds=seconds):
                    self.held = False
                    raise _lost()
                # It always changes the lease, so each of our commits uses up exactly one transaction number.
                with self._counting:
                    yield
                    self._commits += 1

        return self.database.write(work, patience=patience, committing=fenced)


def _lost() -> NotWriterError:
    return NotWriterError("The lease to write ran out, so nothing more was written; the next sync finishes the work.")
