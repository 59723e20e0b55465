"""Writes a forecast onto its jobs, with a private node that says what it was made from and whether it is whole.

It takes no lease and changes nothing that a sync reads, so it works beside a running service.
"""

import logging
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import Ints
from ppneo.errors import PpneoError
from ppneo.forecasting.forecast import Forecast
from ppneo.plan.plan import Plan
from ppneo.plan.properties import FORECAST_NAMES
from ppneo.store.batches import records
from ppneo.store.database import Database, Run
from ppneo.store.errors import BlockedError, TooLargeError
from ppneo.store.lease import PATIENCE_SECONDS
from ppneo.threads import progress

LOCKED_SECONDS = 10.0
"""For how long a transaction that meets somebody's lock is tried again. It holds none of its own in between."""
_PAUSE_SECONDS = 0.5

log = logging.getLogger(__name__)


class Origin(NamedTuple):
    """What a forecast was made from. `cypher/fragments/forecast_state.cypher` compares it with the graph."""

    read_at: int
    """The server's time, in milliseconds since 1970."""
    plans: list[int]
    """The fingerprint that a sync would give each component."""


def read_names(read: Run, nodes: Ints) -> dict[int, str]:
    """By handle."""
    return dict(pair for batch in records(read, "forecast/read_names", nodes) for pair in batch["names"])


class ForecastWriter:
    """`ids` goes by job, and has None for one without an id in text."""

    def __init__(
        self, database: Database, plan: Plan, ids: list[str | None], forecast: Forecast, origin: Origin
    ) -> None:
        self._database, self._plan, self._ids = database, plan, ids
        self._forecast, self._origin = forecast, origin
        self._token = secrets.token_hex(8)
        self._jobs = self._jobs_to_write()
        self._written = 0

    def write(self, most_at_once: int) -> None:
        """In one transaction if the jobs fit in one. Otherwise Ctrl-C takes effect only once the last is written."""
        with progress("Writing the forecast") as set_stage:
            if len(self._jobs) <= most_at_once:
                try:
                    return self._commit(len(self._jobs))
                except TooLargeError:
                    most_at_once = max(len(self._jobs) // 2, 1)
            try:
                self._write_the_rest(most_at_once, set_stage)
            except KeyboardInterrupt:
                log.warning("Finishing the write first. Another Ctrl-C leaves the stored forecast incomplete.")
                self._write_the_rest(most_at_once, set_stage)
                raise

    def _jobs_to_write(self) -> Ints:
        """Those with a forecast and those that hold an old one, in the order in which a sync locks them."""
        handle, is_wanted = self._plan.handle, ~np.isnan(self._forecast.criticality)
        for batch in records(self._database.read, "forecast/read_holders", handle[~is_wanted], names=FORECAST_NAMES):
            is_wanted |= np.isin(handle, batch["handles"])
        jobs = np.flatnonzero(is_wanted)
        return jobs[np.argsort(handle[jobs])]

    def _write_the_rest(self, most_at_once: int, set_stage: Callable[[str], None]) -> None:
        while left := len(self._jobs) - self._written:
            set_stage(f"Writing the forecast: {self._written / len(self._jobs):.0%}")
            count = min(left, most_at_once)
            try:
                self._commit(count)
            except TooLargeError:
                if count == 1:
                    raise
                most_at_once = count // 2

    def _commit(self, count: int) -> None:
        """Write the next few jobs in one transaction."""
        jobs = self._jobs[self._written : self._written + count]
        is_first, is_last = self._written == 0, self._written + count == len(self._jobs)
        parameters = self._parameters(jobs)

        def work(run: Run) -> None:
            if is_first:
                run("forecast/begin_write", writer=self._token, as_of=self._forecast.now, **self._origin._asdict())
            if not run("forecast/continue_write", writer=self._token, is_last=is_last):
                raise PpneoError("Another forecast has begun to be written, and takes the place of this one.")
            run("forecast/write_jobs", **parameters)

        self._write_past_locks(work)
        self._written += count

    def _parameters(self, jobs: Ints) -> dict[str, Any]:
        handles, ids = self._plan.handle[jobs].tolist(), [self._ids[job] for job in jobs]
        return {"handles": handles, "ids": ids, **self._forecast.values(jobs)}

    def _write_past_locks(self, work: Callable[[Run], None]) -> None:
        give_up_at = time.monotonic() + LOCKED_SECONDS
        while time.monotonic() < give_up_at:
            with suppress(BlockedError):
                return self._database.write_quietly(work, patience=PATIENCE_SECONDS)
            time.sleep(_PAUSE_SECONDS)
        outcome = "The stored forecast is incomplete" if self._written else "Nothing was written"
        raise PpneoError(f"An open transaction locks a job; commit it or roll it back, and forecast again. {outcome}.")
