"""The page's hold on Neo4j, which may be down at the start and may come back at another address."""

import threading
import time

import xxhash

from ppneo.api.opening import open_database
from ppneo.errors import PpneoError
from ppneo.store import pages
from ppneo.store.database import Database
from ppneo.store.errors import RefusedError, UnreachableError
from ppneo.store.graph_format import check_format

_RETRY_SECONDS = 1.0
"""Enough to get past a deadlock. An outage is for the page to report, and not for a request to sit out."""
_PULSE_SECONDS = 0.1
"""However many pages are open, Neo4j is asked for news no more often than this."""


class LiveGraph:
    """The database for each request, and its pulse, by which open pages know when to read again."""

    def __init__(self) -> None:
        self._opening, self._asking = threading.Lock(), threading.Lock()
        self._database: Database | None = None
        self._pulse: pages.Pulse | None = None
        self._asked_at = 0.0

    def database(self) -> Database:
        with self._opening:
            if self._database is None:
                self._database = _opened()
            return self._database

    def pulse(self) -> pages.Pulse:
        with self._asking:
            if self._pulse is None or time.monotonic() > self._asked_at + _PULSE_SECONDS:
                self._pulse = None
                try:
                    self._pulse = pages.pulse(self.database())
                except (UnreachableError, RefusedError):
                    self.close()  # The local server may get another port when it starts again.
                    raise
                self._asked_at = time.monotonic()
            return self._pulse

    def close(self) -> None:
        with self._opening:
            if self._database is not None:
                self._database.close()
            self._database = None


def version_of(*parts: object) -> str:
    """A short text that changes with any of the parts."""
    return xxhash.xxh64_hexdigest(repr(parts).encode())


def _opened() -> Database:
    try:
        database = open_database()
    except PpneoError as error:
        raise UnreachableError(str(error)) from error
    database.retry_seconds = _RETRY_SECONDS
    try:
        check_format(database)
    except PpneoError:
        database.close()
        raise
    return database
