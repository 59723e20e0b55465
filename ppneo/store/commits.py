"""Tells whether anybody else has committed, from the transaction number in a bookmark. Community has no change feed."""

import threading
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from ppneo.store.bookmarks import Transaction, last_transaction
from ppneo.store.database import Database


class Commits:
    """Counts our own commits, to take them off the database's. Any thread may use it, and none waits for a commit."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._counting = threading.Lock()
        self._begun = self._ended = self._succeeded = 0
        self._looking = threading.Lock()
        self._readable = ""
        """The last bookmark whose commits are known to be readable."""
        self._quiet = 0
        self._seen: Transaction | None = None
        """The last transaction at the last look, with our own commits taken off its number."""

    @contextmanager
    def own(self) -> Iterator[None]:
        """Surrounds a commit that changes something, and so uses up exactly one transaction number."""
        with self._counting:
            self._begun += 1
        has_succeeded = False
        try:
            yield
            has_succeeded = True
        finally:
            with self._counting:
                self._ended += 1
                self._succeeded += has_succeeded

    def of_others(self) -> Hashable | None:
        """A value that changes whenever somebody else commits, unless quietly. In doubt, it changes for any commit.

        Every commit that it stands for can be read, so whoever looks for an edit after a change will find it.
        None while a commit of ours is under way, since the bookmark may or may not count that.
        """
        with self._looking:
            with self._counting:
                ended, own = self._ended, self._succeeded
            bookmark = self._database.bookmark()
            if self._begun != ended:
                return None
            if bookmark != self._readable:
                self._database.wait_for(bookmark)
                self._readable = bookmark
            last = last_transaction(bookmark)
            if last is None:
                return bookmark
            seen = last._replace(number=last.number - own)
            if seen != self._seen:
                self._quiet = self._quiet_commits_up_to(seen)
                self._seen = seen
            return seen.database, seen.number - self._quiet

    def _quiet_commits_up_to(self, seen: Transaction) -> int:
        """The count is read after the bookmark, and may be ahead of it. What it is ahead by waits for the next look."""
        counted: int = self._database.read("sync/read_quiet_commits")[0]["commits"]
        if self._seen is None or self._seen.database != seen.database or seen.number < self._seen.number:
            return counted
        return min(counted, self._quiet + seen.number - self._seen.number)
