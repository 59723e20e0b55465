"""Keeps a forecast for the page, so that it has bands, chances and buffers without anybody asking for them.

It runs `ppneo forecast` as another process, at a low priority: a forecast keeps the cores busy, and the first one
waits for the compiler. That writes nothing. A plan that is too large for it shows the stored forecast.
"""

import json
import logging
import subprocess
import sys
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, NamedTuple

import psutil

from ppneo.store import pages
from ppneo.store.database import Database
from ppneo.sync.options import Options

MOST_JOBS = 10_000
_SHOWN = ("finish_p10", "finish_p50", "finish_p80", "finish_p90", "on_time_chance", "buffer_used", "chain_done")
_PAGES_FIRST_SECONDS = 1
"""A forecast waits this long after a sync, while the open pages read their new dates."""
_LONGEST_REST_SECONDS = 10
_LOW_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10)

log = logging.getLogger(__name__)


class Made(NamedTuple):
    """A forecast, and the state of the graph that it was made for."""

    source: object = None
    by_job: dict[str, dict[str, Any]] | None = None


class Forecasts:
    """Makes one forecast at a time, and only while a page is open."""

    def __init__(self, options: Options) -> None:
        self.latest = Made()
        self._options = options
        self._lock, self._stopping = threading.Lock(), threading.Event()
        self._thread: threading.Thread | None = None
        self._process: subprocess.Popen[bytes] | None = None

    def keep_up(self, database: Database, pulse: pages.Pulse) -> bool:
        """Start a forecast if one is due and none is under way. Returns whether `latest` is behind the schedule."""
        source = (pulse.synced_at, pulse.baselines)
        if pulse.as_of is None or source == self.latest.source:
            return False
        if pages.count_jobs(database) > MOST_JOBS:
            self.latest = Made(source)
            return False
        with self._lock:
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._make, args=(source, pulse.as_of), daemon=True)
                self._thread.start()
        return True

    def close(self) -> None:
        with self._lock:
            self._stopping.set()
            if self._process:
                self._process.kill()
        if self._thread:
            self._thread.join()

    def _make(self, source: object, as_of: int) -> None:
        self._stopping.wait(_PAGES_FIRST_SECONDS)
        began = time.monotonic()
        with self._lock:
            if self._stopping.is_set():
                return
            self._process = subprocess.Popen(self._command(as_of), stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        with suppress(psutil.Error):
            psutil.Process(self._process.pid).nice(_LOW_PRIORITY)
        output, complaint = self._process.communicate()
        try:
            self.latest = Made(source, _by_job(json.loads(output)))
        except ValueError:
            self.latest = Made(source)
            if not self._stopping.is_set():
                log.warning("The page has no forecast of its own: %s", complaint.decode(errors="replace").strip())
        # Resting for as long as it took leaves a busy team's machine to the service half of the time.
        self._stopping.wait(min(time.monotonic() - began, _LONGEST_REST_SECONDS))

    def _command(self, as_of: int) -> list[str]:
        now = self._options.now() if self._options.fixed_now else as_of
        flags = [
            "--now",
            datetime.fromtimestamp(now, UTC).isoformat(),
            f"--let-finish={self._options.let_finish_hours}",
        ]
        if not self._options.preemption:
            flags.append("--no-preemption")
        return [sys.executable, "-P", "-m", "ppneo", "forecast", "--json", *flags]


def _by_job(forecast: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """A project's row comes last and so wins, since it alone has the buffer."""
    rows = [*forecast["jobs"], *forecast["projects"]]
    return {row["id"]: {name: row.get(name) for name in _SHOWN} for row in rows if row["finish_p10"]}
