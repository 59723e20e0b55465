"""Keeps sweeps from taking all of the database's time, and lets marked edits go first."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

SHARE = 0.8
"""Of the time, in the long run."""
BURST_SECONDS = 5.0
"""What may be used on top of that share after a rest."""
_LONGEST_PAUSE_SECONDS = 2


class Throttle:
    """A token bucket of seconds. The sweeper's thread calls `working`, and any other may call `paused`."""

    def __init__(self, stopping: threading.Event) -> None:
        self._stopping = stopping
        self._credit_seconds, self._credited_at = BURST_SECONDS, time.monotonic()
        self._pauses, self._pauses_changed = 0, threading.Condition()
        self.seconds_worked = 0.0

    @contextmanager
    def working(self) -> Iterator[None]:
        """Rest first if the credit is used up, and then spend it on the block."""
        self._earn()
        self._stopping.wait(max(-self._credit_seconds / SHARE, 0))
        with self._pauses_changed:
            self._pauses_changed.wait_for(lambda: not self._pauses, _LONGEST_PAUSE_SECONDS)
        self._earn()
        started = time.monotonic()
        try:
            yield
        finally:
            seconds = time.monotonic() - started
            self._credit_seconds -= seconds
            self.seconds_worked += seconds

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Sweeps wait while the block lasts, though never for more than a few seconds at a time."""
        self._add_pauses(1)
        try:
            yield
        finally:
            self._add_pauses(-1)

    def _add_pauses(self, change: int) -> None:
        with self._pauses_changed:
            self._pauses += change
            self._pauses_changed.notify_all()

    def _earn(self) -> None:
        now = time.monotonic()
        self._credit_seconds = min(self._credit_seconds + (now - self._credited_at) * SHARE, BURST_SECONDS)
        self._credited_at = now
