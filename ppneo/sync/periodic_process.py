"""`ppneo serve --forecast-every` and `--improve-every`. Each run has a process of its own: `chore_process.py`.

On a thread it would take the interpreter's lock, the cores and memory from the service's passes.
"""

import logging
import math
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO, NamedTuple, cast

from ppneo.errors import PpneoError
from ppneo.store.database import Database
from ppneo.store.schedules import read_schedules

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 5.0
"""How long a stop waits for a write that is under way."""

log = logging.getLogger(__name__)


class Chore(NamedTuple):
    do: Callable[[Database], str]
    """It is sent to the process, so it must be fit to pickle."""
    not_done: str
    """What the log says before the reason, if it fails."""


class PeriodicProcess:
    """`is_wanted` says whether the service is the writer, and is not stopping."""

    def __init__(self, database: Database, chore: Chore, interval: float, is_wanted: Callable[[], bool]) -> None:
        self._database, self._chore = database, chore
        self._interval, self._is_wanted = interval, is_wanted
        self._ended_at = -math.inf
        self._made_for: object = None

    def run_if_due(self) -> None:
        """Due at once, and then an interval after the last ended, unless no plan has changed and now has not moved."""
        if not self._is_wanted() or time.monotonic() < self._ended_at + self._interval:
            return
        try:
            schedules = read_schedules(self._database.read).values()
            versions = {(schedule.plan_fingerprint, schedule.as_of) for schedule in schedules}
            if not versions or versions == self._made_for:
                return
            log.info("%s", self._run_process())
            self._made_for = versions
        except (PpneoError, OSError) as error:
            if self._is_wanted():
                log.warning("%s: %s", self._chore.not_done, error)
        self._ended_at = time.monotonic()

    def _run_process(self) -> str:
        """Returns the last line that it printed. The end of its input stops it, so it does not outlive the service."""
        command = [sys.executable, "-P", "-m", "ppneo.sync.chore_process"]
        with (
            TemporaryFile() as output,
            subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=output, stderr=output) as process,
        ):
            with cast(IO[bytes], process.stdin) as request:
                pickle.dump((self._database.address, self._chore.do), request)
                while process.poll() is None and self._is_wanted():
                    time.sleep(_POLL_SECONDS)
            with suppress(subprocess.TimeoutExpired):
                process.wait(_GRACE_SECONDS)
            process.kill()
            process.wait()
            output.seek(0)
            last_line = output.read().decode(errors="replace").strip().rpartition("\n")[2]
        if process.returncode:
            raise PpneoError(last_line or f"its process ended with code {process.returncode}.")
        return last_line
